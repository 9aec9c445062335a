"""The functions of the package."""

from __future__ import annotations

import json
import math
import os
import subprocess
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Literal

from ._problem import Kind, state
from ._process import SolverError, ask, program
from ._result import Json, Progress, Result, Sense, Variables, Verdict, progress_of, result_of, verdict_of

File = str | os.PathLike[str]
Seconds = float | str | timedelta
Initial = Mapping[Hashable, int] | Iterable[Hashable]

_READING = frozenset(["format", "duplicates", "header", "decimal", "encoding", "source", "target"])


def solve(
    problem: object,
    time_limit: Seconds | None = None,
    *,
    kind: Kind | None = None,
    sense: Sense | None = None,
    weight: str | None = "weight",
    side_size: int | Literal["half"] | None = None,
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
    progress: Callable[[Progress], object] | None = None,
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
    """Finds a maximum cut, or the optimum of a QUBO or an Ising model, and proves it.

    At a limit, and at Ctrl-C, the result is the best solution so far with a valid bound. The
    options that are not described here are the flags of `maxcut solve`. None is their default.

    Args:
        problem: A networkx graph, a numpy or scipy matrix, a dict {(u, v): weight}, a model of dimod, or a path.
        time_limit: Seconds, or a time such as "10m".
        kind: What a graph, a matrix or a dict stands for. By default it is a cut problem.
        weight: The attribute of an edge that holds its weight, or None if every edge weighs 1.
        initial: A known solution, as an assignment or as the labels on one side.
        progress: Is called with each point of the trace. It may raise StopIteration to end the search.
        **reading: How to read a file: format, duplicates, header, decimal, encoding, source, target.

    Raises:
        ValueError: The problem or an option is not valid.
        SolverError: The program failed.
    """
    options: dict[str, object] = {
        "time_limit": time_limit,
        "sense": sense,
        "side_size": side_size,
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
        "engine": engine,
        "method": method,
        "no_presolve": bool(no_presolve) or None,
        "statistics": bool(statistics) or None,
    }
    request: Json = {key: _word(key, value) for key, value in options.items() if value is not None}
    for key, path in ("certificate", certificate), ("checkpoint", checkpoint), ("resume", resume):
        if path is not None:
            request[key] = _absolute(path)
    variables = _describe(request, problem, kind, weight, reading)
    request.update(trace=True, progress=progress is not None, variables=variables is None)
    if initial is not None:
        request["initial"] = _names(initial, variables)

    answer = ask(request, None if progress is None else lambda point: progress(progress_of(point)))
    _relabel(answer, variables)
    if answer["status"] == "error":
        raise (SolverError if answer.get("failed") else ValueError)(answer["message"])
    for warning in answer.get("warnings", ()):
        if variables is None or "--duplicates" not in warning:  # repeats in Python's objects are meant to add up
            warnings.warn(warning, stacklevel=2)
    if variables is None:
        names = answer["variables"]
        variables = Variables({name: name for name in names}, dict.fromkeys(names, -(answer["kind"] == "ising")))
    result = result_of(answer, variables)
    if "message" in answer:
        error = SolverError(answer["message"])
        error.result = result
        raise error
    return result


def verify(
    problem: object,
    certificate: File,
    *,
    kind: Kind | None = None,
    sense: Sense | None = None,
    weight: str | None = "weight",
    side_size: int | Literal["half"] | None = None,
    tolerance: float | None = None,
    feasibility_tolerance: float | None = None,
    **reading: str | int,
) -> Verdict:
    """Checks in exact arithmetic a certificate that `solve` wrote for the same problem and options."""
    options: Json = {
        "sense": sense,
        "side_size": side_size,
        "tolerance": tolerance,
        "feasibility_tolerance": feasibility_tolerance,
    }
    variables = _describe(options, problem, kind, weight, reading)
    file, text = options.pop("file", "-"), options.pop("problem", "")
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in options.items() if value is not None]
    command = [program(), "verify", "--json", "--quiet", *flags, *map(_native, (file, _absolute(certificate)))]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", errors="replace", check=False)
    answer = json.loads(done.stdout) if done.stdout else {"message": done.stderr.strip()}
    _relabel(answer, variables)
    if not done.stdout:
        raise (ValueError if done.returncode == 2 else SolverError)(answer["message"])
    return verdict_of(answer)


def write(problem: object, path: File, *, kind: Kind | None = None, weight: str | None = "weight") -> list[Hashable]:
    """Writes a problem as `solve` states it, so that `maxcut verify` can check its certificate without Python.

    A graph is written in the rudy format, a model as dimod's JSON, and a CQM or QM as an LP file. The
    variables are numbered from 1, in the order of the labels that are returned.
    """
    statement = state(problem, kind, weight)
    Path(path).write_text(statement.text, "utf-8")
    return list(statement.variables.lows)


def _describe(
    request: Json, problem: object, kind: Kind | None, weight: str | None, reading: Mapping[str, str | int]
) -> Variables | None:
    """Enters a problem in a request, and returns its variables unless it is a file."""
    is_file = isinstance(problem, str | os.PathLike)
    for key in reading:
        if key not in _READING or not is_file:
            raise TypeError(f"unexpected keyword argument {key!r}{', which is for files' if key in _READING else ''}")
    if not isinstance(problem, str | os.PathLike):
        statement = state(problem, kind, weight)
        request.update(statement.options, problem=statement.text)
        return statement.variables
    if kind is not None:
        raise ValueError("a file takes format, such as format='qubo-matrix', in place of kind")
    os.stat(problem)  # raises what Python's users expect of a missing file
    request.update(reading, file=_absolute(problem))
    if weight != "weight":
        request["weight"] = "none" if weight is None else weight
    return None


def _relabel(answer: Json, variables: Variables | None) -> None:
    if variables is not None:
        answer["warnings"] = [variables.relabel(warning) for warning in answer.get("warnings", ())]
        for key in answer.keys() & {"message", "reason"}:
            answer[key] = variables.relabel(answer[key])


def _absolute(path: File) -> str:
    """Writes a path for a request: as UTF-8 with escapes for other bytes, whatever Python's locale is.

    The process keeps the folder in which it was started, so it is given no relative path.
    """
    return os.fsencode(Path(path).absolute()).decode("utf-8", "surrogateescape")


def _native(path: str) -> str:
    """Turns a path of a request into one for a command line."""
    return os.fsdecode(path.encode("utf-8", "surrogateescape"))


def _word(key: str, value: object) -> str:
    """Writes a value as it would be typed after a flag."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if key.endswith("_limit") and value == math.inf:
        value = 0
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _names(initial: Initial, variables: Variables | None) -> list[str]:
    """Returns the program's names for the variables that are 1."""
    if isinstance(initial, str):
        raise TypeError("initial must be an assignment or a collection of labels, not a string")
    values = dict(initial) if isinstance(initial, Mapping) else dict.fromkeys(initial, 1)
    for label, value in values.items():
        if value not in (-1, 0, 1):
            raise ValueError(f"initial gives {label!r} the value {value!r}, which is not 0, 1 or -1")
        if variables is not None and label not in variables.lows:
            raise ValueError(f"initial has {label!r}, which is not in the problem")
    if variables is None:
        return [str(label) for label, value in values.items() if value == 1]
    return [name for name, label in variables.labels.items() if values.get(label) == 1]
