"""The functions of the package."""

from __future__ import annotations

import contextlib
import json
import math
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, Literal

from ._problem import Kind, state
from ._process import SolverError, ask, program
from ._result import Progress, Result, Sense, Solution, Verdict, progress_of, result_of, solution_of, verdict_of
from ._variables import Json, Statement, Variables, whole

File = str | os.PathLike[str]
Seconds = float | str | timedelta
# The type of the keys is left open, since a dict[str, int] is no Mapping[Hashable, int].
Values = Mapping[Any, float]
Initial = Values | Iterable[Hashable]

_READING = frozenset(["format", "duplicates", "header", "decimal", "encoding", "source", "target"])


def solve(
    problem: object,
    time_limit: Seconds | None = None,
    *,
    kind: Kind | None = None,
    sense: Sense | None = None,
    weight: str | None = "weight",
    side_size: int | Literal["half"] | None = None,
    parts: int | None = None,
    fix: Values | None = None,
    cutoff: float | None = None,
    stop_at: float | None = None,
    levels: int | None = None,
    all_optima: bool = False,
    best: int | None = None,
    count: bool = False,
    max_solutions: int | None = None,
    node_limit: int | None = None,
    gap: float | None = None,
    memory_limit: int | str | None = None,
    tolerance: float | None = None,
    feasibility_tolerance: float | None = None,
    workers: int | None = None,
    seed: int | None = None,
    initial: Initial | None = None,
    warm: bool = False,
    heuristic: bool = False,
    progress: Callable[[Progress], object] | bool | None = None,
    on_solution: Callable[[Solution], object] | None = None,
    certificate: File | None = None,
    checkpoint: File | None = None,
    checkpoint_every: Seconds | None = None,
    resume: File | None = None,
    engine: str | None = None,
    method: str | None = None,
    no_presolve: bool = False,
    statistics: bool = False,
    **reading: str | int,
) -> Result:
    """Finds a maximum cut, or the optimum of a model, and proves it.

    At a limit, and at Ctrl-C, the result is the best solution so far with a valid bound. The
    options that are not described here are the flags of `maxcut solve`. None is their default.

    Args:
        problem: A graph, a matrix, a dict keyed by tuples, a list of edges, (h, J), a path, or a model of dimod,
            Qiskit, Pyomo or PuLP. One of the last two has the solution written into its variables.
        time_limit: Seconds, or a time such as "10m".
        kind: What a graph, a matrix or a dict stands for. By default it is a cut problem.
        weight: The attribute of an edge that holds its weight, or None if every edge weighs 1.
        fix: The values that some variables must take.
        initial: A known solution, as its values or as the labels on one side.
        warm: Start from the last call that had this set, if that had as many variables.
        progress: Is called with each point of the trace. It may raise StopIteration to end the search.
            True prints the points to standard error.
        on_solution: Is called with each better solution, and may end the search in the same way.
        **reading: How to read a file: format, duplicates, header, decimal, encoding, source, target.

    Raises:
        ValueError: The problem or an option is not valid.
        SolverError: The program failed.
    """
    options: dict[str, object] = {
        "time_limit": time_limit,
        "sense": sense,
        "side_size": side_size,
        "parts": parts,
        "cutoff": cutoff,
        "stop_at": stop_at,
        "levels": levels,
        "all_optima": bool(all_optima) or None,
        "best": best,
        "count": bool(count) or None,
        "max_solutions": max_solutions,
        "node_limit": node_limit,
        "gap": gap,
        "memory_limit": memory_limit,
        "tolerance": tolerance,
        "feasibility_tolerance": feasibility_tolerance,
        "workers": workers or 0,
        "seed": seed,
        "checkpoint_every": checkpoint_every,
        "heuristic": bool(heuristic) or None,
        "engine": engine,
        "method": method,
        "no_presolve": bool(no_presolve) or None,
        "statistics": bool(statistics) or None,
    }
    request = _words(options)
    for key, path in ("certificate", certificate), ("checkpoint", checkpoint), ("resume", resume):
        if path is not None:
            request[key] = _absolute(path)
    if warm:
        request["warm"] = True
    as_text = any(path is not None for path in (certificate, checkpoint, resume))  # as `write` and `verify` state it
    with _described(request, problem, kind, weight, fix, reading, as_text) as statement:
        if initial is not None:
            request["initial"] = _start(initial, statement, fix or {})
        result = _run(request, statement, _printer() if progress is True else progress or None, on_solution)
    if statement is not None and statement.store is not None and result.values is not None:
        statement.store(result.values)
    return result


def bound(
    problem: object,
    time_limit: Seconds | None = None,
    *,
    kind: Kind | None = None,
    sense: Sense | None = None,
    weight: str | None = "weight",
    side_size: int | Literal["half"] | None = None,
    parts: int | None = None,
    fix: Values | None = None,
    relaxation: Literal["tight", "basic"] | None = None,
    vectors: bool = True,
    tolerance: float | None = None,
    feasibility_tolerance: float | None = None,
    workers: int | None = None,
    seed: int | None = None,
    engine: str | None = None,
    method: str | None = None,
    **reading: str | int,
) -> Result:
    """Returns the semidefinite bound and a rounded solution, without branching, as `maxcut bound` does.

    The result has the `vectors` of the relaxation if the problem is quadratic and has no constraints.
    """
    options: dict[str, object] = {
        "time_limit": time_limit,
        "sense": sense,
        "side_size": side_size,
        "parts": parts,
        "relaxation": relaxation,
        "tolerance": tolerance,
        "feasibility_tolerance": feasibility_tolerance,
        "workers": workers or 0,
        "seed": seed,
        "engine": engine,
        "method": method,
    }
    request = _words(options) | {"bound": True, "vectors": bool(vectors)}
    with _described(request, problem, kind, weight, fix, reading, as_text=False) as statement:
        return _run(request, statement, None, None)


def _run(
    request: Json,
    statement: Statement | None,
    progress: Callable[[Progress], object] | None,
    on_solution: Callable[[Solution], object] | None,
) -> Result:
    variables = None if statement is None else statement.variables
    if variables is None and on_solution is not None:  # a file's are otherwise known only at the end
        reading = {key: request[key] for key in request.keys() & {"file", "weight", "parts", *_READING}}
        variables = _variables_of(_checked(ask(reading | {"variables": True, "time_limit": 1e-9}, None)))

    def report(line: Json) -> None:
        if progress is not None and "progress" in line:
            progress(progress_of(line["progress"]))
        if on_solution is not None and variables is not None and "incumbent" in line:
            on_solution(solution_of(line["incumbent"], variables))

    request.update(trace=True, progress=progress is not None, variables=statement is None)
    if on_solution is not None:
        request["incumbents"] = True
    answer = ask(request, report)
    _relabel(answer, statement)
    _checked(answer)
    for warning in answer.get("warnings", ()):
        if statement is None or "--duplicates" not in warning:  # repeats in Python's objects are meant to add up
            warnings.warn(warning, stacklevel=3)
    result = result_of(answer, variables or _variables_of(answer))
    if "message" in answer:
        error = SolverError(answer["message"])
        error.result = result
        raise error
    return result


def _checked(answer: Json) -> Json:
    if answer["status"] == "error":
        raise (SolverError if answer.get("failed") else ValueError)(answer["message"])
    return answer


def _variables_of(answer: Json) -> Variables:
    """Returns those of a file."""
    names = answer["variables"]
    return Variables({name: name for name in names}, dict.fromkeys(names, -(answer["kind"] == "ising")))


def _printer() -> Callable[[Progress], None]:
    """Returns a callback that prints a point each second, and one that closes the gap."""
    due = 0.0

    def show(point: Progress) -> None:
        nonlocal due
        if point.seconds >= due or point.gap == 0:
            print(point, file=sys.stderr, flush=True)
            due = point.seconds + 1

    return show


def verify(
    problem: object,
    certificate: File,
    *,
    kind: Kind | None = None,
    sense: Sense | None = None,
    weight: str | None = "weight",
    side_size: int | Literal["half"] | None = None,
    parts: int | None = None,
    fix: Values | None = None,
    cutoff: float | None = None,
    tolerance: float | None = None,
    feasibility_tolerance: float | None = None,
    **reading: str | int,
) -> Verdict:
    """Checks in exact arithmetic a certificate that `solve` wrote for the same problem and options."""
    options: Json = {
        "sense": sense,
        "side_size": side_size,
        "parts": parts,
        "cutoff": cutoff,
        "tolerance": tolerance,
        "feasibility_tolerance": feasibility_tolerance,
    }
    with _described(options, problem, kind, weight, fix, reading, as_text=True) as statement:
        file, text = options.pop("file", "-"), options.pop("problem", "")
    if fix:
        options["fix"] = json.dumps(options["fix"])
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items() if value is not None]
    command = [program(), "verify", "--json", "--quiet", *flags, *map(_native, (file, _absolute(certificate)))]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", errors="replace", check=False)
    answer = json.loads(done.stdout) if done.stdout else {"message": done.stderr.strip()}
    _relabel(answer, statement)
    if not done.stdout:
        raise (ValueError if done.returncode == 2 else SolverError)(answer["message"])
    return verdict_of(answer)


def write(problem: object, path: File, *, kind: Kind | None = None, weight: str | None = "weight") -> list[Hashable]:
    """Writes a problem as `solve` states it, so that `maxcut verify` can check its certificate without Python.

    A graph is written in the rudy format, a matrix or a BQM as dimod's JSON, a polynomial as JSON keyed by
    tuples, and any other model as an LP file. The variables are numbered from 1, in the order of the labels
    that are returned.
    """
    statement = state(problem, kind, weight)
    Path(path).write_text(statement.text, "utf-8")
    return statement.variables.in_order()


@contextlib.contextmanager
def _described(
    request: Json,
    problem: object,
    kind: Kind | None,
    weight: str | None,
    fix: Values | None,
    reading: Mapping[str, str | int],
    as_text: bool,
) -> Iterator[Statement | None]:
    """Enters a problem in a request, and yields its statement unless it is a file."""
    is_file = isinstance(problem, str | os.PathLike)
    for key in reading:
        if key not in _READING or not is_file:
            raise TypeError(f"unexpected keyword argument {key!r}{', which is for files' if key in _READING else ''}")
    if isinstance(problem, str | os.PathLike):
        if kind is not None:
            raise ValueError("a file takes format, such as format='qubo-matrix', in place of kind")
        os.stat(problem)  # raises what Python's users expect of a missing file
        request.update(reading, file=_absolute(problem))
        if weight != "weight":
            request["weight"] = "none" if weight is None else weight
        if fix:
            request["fix"] = {str(label): whole(label, value, "fix") for label, value in fix.items()}
        yield None
        return
    statement = state(problem, kind, weight, as_text)
    request.update(statement.options)
    if fix:
        request["fix"] = statement.variables.named(fix, "fix")
    if statement.array is None:
        request["problem"] = statement.text
        yield statement
        return
    import numpy

    with tempfile.TemporaryDirectory() as folder:
        request["file"] = _absolute(Path(folder, "problem.npy"))
        numpy.save(Path(folder, "problem.npy"), statement.array)
        yield statement


def _relabel(answer: Json, statement: Statement | None) -> None:
    if statement is not None:
        answer["warnings"] = [statement.variables.relabel(warning) for warning in answer.get("warnings", ())]
        for key in answer.keys() & {"message", "reason"}:
            answer[key] = statement.variables.relabel(answer[key])


def _absolute(path: File) -> str:
    """Writes a path for a request: as UTF-8 with escapes for other bytes, whatever Python's locale is.

    The process keeps the folder in which it was started, so it is given no relative path.
    """
    return os.fsencode(Path(path).absolute()).decode("utf-8", "surrogateescape")


def _native(path: str) -> str:
    """Turns a path of a request into one for a command line."""
    return os.fsdecode(path.encode("utf-8", "surrogateescape"))


def _words(options: Mapping[str, object]) -> Json:
    return {key: _word(key, value) for key, value in options.items() if value is not None}


def _word(key: str, value: object) -> str:
    """Writes a value as it would be typed after a flag."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if key.endswith("_limit") and value == math.inf:
        value = 0
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _start(initial: Initial, statement: Statement | None, fixed: Values) -> dict[str, int] | list[str]:
    """Returns the values of the program's variables, or for bits and spins in a file the names of those at 1."""
    if isinstance(initial, str):
        raise TypeError("initial must be an assignment or a collection of labels, not a string")
    values = {**fixed, **(initial if isinstance(initial, Mapping) else dict.fromkeys(initial, 1))}
    if statement is not None:
        return statement.variables.start(values)
    named = {str(label): whole(label, value, "initial") for label, value in values.items()}
    if any(set(named.values()) <= {low, 1} for low in (0, -1)):
        return [name for name, value in named.items() if value == 1]
    return named
