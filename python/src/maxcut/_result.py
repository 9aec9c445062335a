"""What the solver returns, in the caller's own labels."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

Json = dict[str, Any]
Sense = Literal["min", "max"]
Status = Literal["optimal", "infeasible", "gap_limit", "time_limit", "node_limit", "memory_limit", "interrupted"]


@dataclass(frozen=True)
class Variables:
    """The variables of a problem."""

    labels: Mapping[str, Hashable]
    """The caller's label for each name that the program uses, in the caller's order."""
    lows: Mapping[Hashable, int]
    """The value of each variable when it is not 1."""
    rows: Mapping[str, Hashable] = field(default_factory=dict)
    """The caller's label for each name of a constraint."""

    def relabel(self, message: str) -> str:
        """Puts the caller's labels in place of the constraints that a message of the program quotes."""
        return re.sub(r'"(\w+)"', lambda name: repr(self.rows[name[1]]) if name[1] in self.rows else name[0], message)

    def side(self, names: list[str]) -> frozenset[Hashable]:
        return frozenset(map(self.labels.__getitem__, names))

    def assignment(self, side: frozenset[Hashable]) -> dict[Hashable, int]:
        return {label: 1 if label in side else low for label, low in self.lows.items()}


@dataclass(frozen=True)
class Progress:
    """A search at one moment. The value and the gap are None while no feasible solution is known."""

    seconds: float
    value: float | None
    bound: float | None
    gap: float | None
    nodes: int
    open: int


@dataclass(frozen=True)
class Solution:
    """One of the solutions that `all_optima` or `best` lists."""

    value: float
    side: frozenset[Hashable]
    _variables: Variables = field(repr=False, compare=False)

    @cached_property
    def assignment(self) -> dict[Hashable, int]:
        return self._variables.assignment(self.side)


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. Value, gap, side and assignment are None if no feasible solution is known."""

    status: Status
    value: float | None
    bound: float | None
    """No solution is better. It is None for an infeasible problem."""
    gap: float | None
    side: frozenset[Hashable] | None
    """The vertices on one side of the cut, the bits at 1, or the spins at +1."""
    assignment: dict[Hashable, int] | None = field(repr=False)
    """0 or 1 for each vertex or bit, and -1 or 1 for each spin."""
    exact: bool
    """False if numbers had to be rounded, so that "optimal" holds to the tolerance."""
    sense: Sense
    nodes: int
    seconds: float
    trace: list[Progress] = field(repr=False)
    solutions: list[Solution] | None = field(repr=False)
    """With `all_optima` or `best`, the solutions, best first."""
    count: int | None = field(repr=False)
    """With `count`, the number of optima."""
    complete: bool | None = field(repr=False)
    """With any of these three, False if a limit cut the list or the count short."""
    statistics: dict[str, int] | None = field(default=None, repr=False)
    """With `statistics`, counts of work. The keys may change."""


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if the certificate holds, and only then has numbers."""

    valid: bool
    status: Literal["optimal", "infeasible", "bounded", "rejected"]
    value: float | None
    bound: float | None
    exact: bool | None
    reason: str | None
    """Why the certificate was rejected."""

    def __bool__(self) -> bool:
        return self.valid


def _real(members: Json, key: str) -> float | None:
    return None if members.get(key) is None else float(members[key])


def progress_of(point: Json) -> Progress:
    value, bound, gap = (_real(point, key) for key in ("value", "bound", "gap"))
    return Progress(float(point["seconds"]), value, bound, gap, point["nodes"], point["open"])


def verdict_of(answer: Json) -> Verdict:
    value, bound = _real(answer, "value"), _real(answer, "bound")
    return Verdict(answer["valid"], answer["status"], value, bound, answer.get("exact"), answer.get("reason"))


def result_of(answer: Json, variables: Variables) -> Result:
    side = None if answer["side"] is None else variables.side(answer["side"])
    solutions = answer.get("solutions")
    if solutions is not None:
        solutions = [Solution(float(s["value"]), variables.side(s["side"]), variables) for s in solutions]
    return Result(
        status=answer["status"],
        value=_real(answer, "value"),
        bound=_real(answer, "bound"),
        gap=_real(answer, "gap"),
        side=side,
        assignment=None if side is None else variables.assignment(side),
        exact=answer["exact"],
        sense=answer["sense"],
        nodes=answer["nodes"],
        statistics=answer.get("statistics"),
        seconds=float(answer["seconds"]),
        trace=[progress_of(point) for point in answer.get("trace", ())],
        solutions=solutions,
        # int refuses a string of more than 4,300 digits.
        count=None if answer.get("count") is None else int(Decimal(answer["count"])),
        complete=answer.get("complete"),
    )
