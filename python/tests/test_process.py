import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest

import maxcut
from maxcut import _process

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def cycle_value(n):
    return maxcut.solve(nx.cycle_graph(n)).value


def pids():
    return {process.child.pid for process in _process._running}


def once(action):
    """Returns a callback that acts at the first point."""
    pending = [action]
    return lambda point: pending and pending.pop()()


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60, **options)


def test_a_process_is_used_again():
    cycle_value(5)
    before = pids()
    assert [cycle_value(n) for n in (5, 6, 7)] == [4, 6, 6]
    assert pids() == before


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cycle_value, range(3, 80))) == [n - n % 2 for n in range(3, 80)]


def test_a_callback_may_solve():
    inner = []
    assert maxcut.solve(nx.cycle_graph(5), progress=lambda point: inner.append(cycle_value(8))).value == 4
    assert inner == [8]


def test_a_callback_that_fails_keeps_the_checkpoint(hard):
    with pytest.raises(ZeroDivisionError):
        maxcut.solve(hard, checkpoint="run", progress=lambda point: 1 / 0)
    assert maxcut.solve(hard, 1e-9, resume="run").status == "time_limit"


@posix
def test_a_forked_child_has_its_own_process():
    cycle_value(5)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(pids) == set()
        assert pool.map(cycle_value, [5, 6]) == [4, 6]
    assert cycle_value(7) == 6


@posix
def test_a_dead_process_is_reported_and_replaced(hard):
    def kill_all():
        for process in list(_process._running):
            process.child.kill()
            process.child.wait()

    with pytest.raises(maxcut.SolverError, match="killed by signal 9"):
        maxcut.solve(hard, progress=once(kill_all))
    assert cycle_value(5) == 4
    kill_all()
    assert cycle_value(6) == 6


@posix
def test_a_failure_of_the_program_is_not_blamed_on_the_input():
    Path("failing").write_text("""#!/bin/sh\nread line; echo '{"status": "error", "message": "m", "failed": true}'\n""")
    Path("failing").chmod(0o700)
    done = python("import maxcut; maxcut.solve({})", env={**os.environ, "MAXCUT_PROGRAM": os.path.abspath("failing")})
    assert done.stderr.endswith("SolverError: m\n")


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def test_ctrl_c_gives_the_best_so_far(hard):
    result = maxcut.solve(hard, progress=once(ctrl_c))
    assert result.status == "interrupted"
    assert result.bound > result.value == nx.cut_size(hard, result.side)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert cycle_value(5) == 4


def test_ctrl_c_that_stops_no_search_is_passed_on(hard):
    with pytest.raises(KeyboardInterrupt):
        maxcut.solve(nx.cycle_graph(5), progress=once(ctrl_c))
    with pytest.raises(KeyboardInterrupt):
        maxcut.solve(hard, progress=once(lambda: (ctrl_c(), ctrl_c())))
    assert cycle_value(6) == 6


def test_ctrl_c_at_any_line_strands_no_process():
    def interrupt_at(step):
        steps = itertools.count()

        def trace(frame, event, argument):
            if event == "line" and next(steps) == step:
                raise KeyboardInterrupt
            return trace if frame.f_code.co_name in ("ask", "_take", "hold") else None

        return trace

    for step in itertools.count():
        cycle_value(5)
        child = _process._idle[-1].child
        sys.settrace(interrupt_at(step))
        try:
            maxcut.solve({(0, 1): 1})
            break
        except KeyboardInterrupt:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        finally:
            sys.settrace(None)
        assert child.poll() is not None or child is _process._idle[-1].child
    assert step > 15


@posix
def test_a_search_ends_with_python(hard):
    maxcut.write(hard, "g.mc")
    # The wrapper keeps the writing end of the pipe open for as long as the program runs.
    os.mkfifo("alive")
    Path("wrapper").write_text(f'#!/bin/sh\nexec "{_process.program()}" "$@" 9>alive\n')
    Path("wrapper").chmod(0o700)
    code = (
        "import maxcut, os, threading\n"
        "threading.Thread(target=maxcut.solve, args=('g.mc', 50), kwargs={'checkpoint': 'run', 'workers': 1}).start()\n"
        "while not os.path.exists('run'): threading.Event().wait(0.01)\n"
        "os._exit(0)"
    )
    with ThreadPoolExecutor(1) as pool:
        ended = pool.submit(Path("alive").read_bytes)
        assert python(code, env={**os.environ, "MAXCUT_PROGRAM": os.path.abspath("wrapper")}).returncode == 0
        assert ended.result(timeout=30) == b""


def test_nothing_else_is_needed():
    code = (
        "import sys; sys.modules.update(dimod=None, networkx=None, numpy=None, scipy=None)\n"
        "from maxcut import *\n"
        "print(solve({(0, 1): 2}).value)"
    )
    done = python(code, env={**os.environ, "PATH": "", "PYTHONDEVMODE": "1"})
    assert (done.stdout, done.stderr) == ("2.0\n", "")


def test_the_command_comes_with_the_package():
    assert b"maxcut version" in subprocess.check_output([sys.executable, "-m", "maxcut", "--version"])
