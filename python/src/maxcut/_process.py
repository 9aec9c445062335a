"""Conversations with `maxcut batch`. Each call has a process to itself, which then waits for the next."""

from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import IO

from ._result import Result
from ._variables import Json


class SolverError(RuntimeError):
    """The program could not be run, or failed. `result` is what it had found by then, or None."""

    result: Result | None = None


def program() -> str:
    own = Path(__file__).with_name("bin") / ("maxcut.exe" if os.name == "nt" else "maxcut")
    path = os.environ.get("MAXCUT_PROGRAM") or str(own)
    if not os.path.isfile(path):
        raise SolverError(f"there is no program at {path}; install the package with pip, or set MAXCUT_PROGRAM")
    return path


class _Process:
    def __init__(self) -> None:
        self.errors = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (it lives as long as the process)
        # In a group of its own, the process does not get the terminal's Ctrl-C, which would end it.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP
        try:
            self.child = subprocess.Popen(
                [program(), "batch", "--workers", "1", "--quiet"],
                bufsize=0,  # a buffer has a lock, which neither a signal handler nor a forked child could take
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.errors,
                start_new_session=True,
                creationflags=flags,
            )
        except (OSError, SolverError) as error:
            self.errors.close()
            raise SolverError(f"maxcut could not be started: {error}") from error
        assert self.child.stdin is not None
        assert isinstance(self.child.stdout, io.RawIOBase)
        self.requests: IO[bytes] = self.child.stdin
        self.pipe: io.RawIOBase = self.child.stdout
        self.answers: io.BufferedReader = io.BufferedReader(self.pipe, 1 << 16)
        # An exception from a signal handler may come at any point, so a process that is dropped ends too.
        self.end: weakref.finalize[..., _Process] = weakref.finalize(
            self, _end, self.child, self.requests, self.pipe, self.errors
        )
        self.end.atexit = False  # a search that is still running then saves its checkpoint
        _running.add(self)

    def send(self, line: bytes) -> None:
        rest = memoryview(line)
        with contextlib.suppress(OSError):  # receive reports a process that has ended
            while rest:
                rest = rest[self.requests.write(rest) :]

    def receive(self) -> Json:
        line = self.answers.readline()
        if not line.endswith(b"\n"):
            status = self.child.wait()
            self.errors.seek(0)
            last_words = self.errors.read(2000).decode(errors="replace").strip()
            cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise SolverError(f"maxcut {cause}{': ' if last_words else ''}{last_words}")
        answer: Json = json.loads(line)
        return answer

    def close(self) -> None:
        """Closes the pipes, at which the process ends by itself."""
        self.end.detach()
        _running.discard(self)
        for file in self.requests, self.pipe, self.errors:
            file.close()

    def kill(self) -> None:
        _end(self.child)
        self.close()


def _end(child: subprocess.Popen[bytes], *files: IO[bytes] | io.RawIOBase) -> None:
    child.kill()
    child.wait()
    for file in files:
        file.close()


# Both are changed only by single operations, which are atomic, so there is no lock for a fork to inherit.
_running: weakref.WeakSet[_Process] = weakref.WeakSet()
_idle: list[_Process] = []


def _take() -> _Process:
    while True:
        try:
            process = _idle.pop()
        except IndexError:
            return _Process()
        if process.child.poll() is None:
            return process
        process.close()


@atexit.register
def _end_idle() -> None:
    with contextlib.suppress(IndexError):
        while True:
            _idle.pop().kill()


def _disown() -> None:
    """Leaves the processes to the parent after a fork."""
    _idle.clear()
    for process in list(_running):
        process.child.returncode = 0
        process.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


class _Conversation:
    """One request. The first Ctrl-C interrupts it, and the second gives up on it."""

    def __init__(self, process: _Process) -> None:
        self.process = process
        self.sent = False
        self.signalled = False
        self.failure: BaseException | None = None  # of the callback

    def interrupt(self) -> None:
        self.process.send(b'{"interrupt": true}\n')

    # A KeyboardInterrupt could come between reading the answer and keeping it, so none is raised at first.
    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if self.signalled or not self.sent:
            raise KeyboardInterrupt
        self.signalled = True
        self.interrupt()

    def hold(self, request: bytes, progress: Callable[[Json], object] | None) -> Json:
        self.process.send(request)
        self.sent = True
        while "status" not in (answer := self.process.receive()):
            if progress is None:
                continue
            try:
                progress(answer)
            except BaseException as error:
                if self.signalled and isinstance(error, KeyboardInterrupt):
                    raise
                if not isinstance(error, StopIteration | KeyboardInterrupt):
                    self.failure = error
                progress = None
                self.interrupt()
        return answer


def ask(request: Json, progress: Callable[[Json], object] | None) -> Json:
    """Sends a request, passes on each line of progress or of a solution, and returns its answer."""
    line = json.dumps(request).encode() + b"\n"
    handles_signal = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    conversation = _Conversation(_take())
    try:
        if handles_signal:
            signal.signal(signal.SIGINT, conversation.on_signal)
        answer = conversation.hold(line, progress)
    except BaseException:
        conversation.process.kill()
        raise
    finally:
        if handles_signal:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    _idle.append(conversation.process)
    if conversation.failure is not None:
        raise conversation.failure
    if conversation.signalled and answer["status"] != "interrupted":
        raise KeyboardInterrupt  # it came too late to stop the search, so it is meant for the caller's loop
    return answer
