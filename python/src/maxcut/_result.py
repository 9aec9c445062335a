"""What the solver returns, in the caller's own labels."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import asdict, dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from typing import Literal

from ._plot import Plot
from ._variables import Json, Variables

Sense = Literal["min", "max"]
Status = Literal[
    "optimal",
    "infeasible",
    "bounded",
    "cutoff",
    "target",
    "gap_limit",
    "time_limit",
    "node_limit",
    "memory_limit",
    "interrupted",
]


@dataclass(frozen=True)
class Progress:
    """A search at one moment. The value and the gap are None while no feasible solution is known."""

    seconds: float
    value: float | None
    bound: float | None
    gap: float | None
    nodes: int
    open: int

    def __str__(self) -> str:
        value, bound = ("-" if x is None else f"{x:.10g}" for x in (self.value, self.bound))
        gap = "-" if self.gap is None else f"{self.gap:.2%}"
        return f"{self.seconds:8.2f} s  value {value}  bound {bound}  gap {gap}  nodes {self.nodes}  open {self.open}"


@dataclass(frozen=True)
class Solution:
    """One of the solutions that `all_optima` or `best` lists, or that `on_solution` is given."""

    value: float
    side: frozenset[Hashable]
    _variables: Variables = field(repr=False, compare=False)
    _members: Json = field(repr=False, compare=False)

    @cached_property
    def assignment(self) -> dict[Hashable, int]:
        return self._variables.assignment(self._members)

    @cached_property
    def values(self) -> dict[Hashable, float]:
        return self._variables.values(self.assignment)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solution) and (self.value, self.assignment) == (other.value, other.assignment)


@dataclass(frozen=True)
class Level:
    """One of the best values, and the number of solutions that have it."""

    value: float
    count: int


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. Value, gap, side and assignment are None if no feasible solution is known."""

    status: Status
    value: float | None
    bound: float | None
    """No solution is better. It is None for an infeasible problem."""
    gap: float | None
    side: frozenset[Hashable] | None
    """The vertices on one side of the cut, the spins at +1, or the other variables that are not 0."""
    assignment: dict[Hashable, int] | None = field(repr=False)
    """0 or 1 for each vertex or bit, -1 or 1 for each spin, and otherwise an integer, a part or a case."""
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
    """With any of these three or `levels`, False if a limit cut the list or the count short."""
    statistics: dict[str, int] | None = field(default=None, repr=False)
    """With `statistics`, counts of work. The keys may change."""
    values: dict[Hashable, float] | None = field(default=None, repr=False)
    """The assignment, and a value for each continuous variable of a model that is no file."""
    levels: list[Level] | None = field(default=None, repr=False)
    """With `levels`, the best values, best first."""
    vectors: list[list[float]] | None = field(default=None, repr=False)
    """From `bound`, a unit vector for each variable in order, and then one for the value 1 if the model needs it."""

    def to_dict(self) -> dict[str, object]:
        """Returns the result in dicts and lists, without what was not asked for. The labels stay as they are."""
        plain = {f.name: getattr(self, f.name) for f in fields(self)}
        plain["side"] = None if self.side is None else [v for v in self.assignment or () if v in self.side]
        plain["trace"] = [asdict(point) for point in self.trace]
        if self.solutions is not None:
            plain["solutions"] = [{"value": s.value, "values": s.values} for s in self.solutions]
        if self.levels is not None:
            plain["levels"] = [asdict(level) for level in self.levels]
        optional = "solutions", "count", "complete", "statistics", "levels", "vectors"
        return {name: value for name, value in plain.items() if value is not None or name not in optional}

    def plot(self) -> Plot:
        """Returns a picture of the value and the bound over time, which a notebook shows."""
        return Plot(
            {"value": [(p.seconds, p.value) for p in self.trace], "bound": [(p.seconds, p.bound) for p in self.trace]}
        )


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if the certificate holds, and only then has numbers."""

    valid: bool
    status: Literal["optimal", "infeasible", "cutoff", "bounded", "rejected"]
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


def solution_of(members: Json, variables: Variables) -> Solution:
    return Solution(float(members["value"]), variables.side(members), variables, members)


def _count(digits: str) -> int:
    return int(Decimal(digits))  # int alone refuses a string of more than 4,300 digits


def result_of(answer: Json, variables: Variables) -> Result:
    best = None if answer["side"] is None else solution_of(answer, variables)
    solutions, levels = answer.get("solutions"), answer.get("levels")
    return Result(
        status=answer["status"],
        value=_real(answer, "value"),
        bound=_real(answer, "bound"),
        gap=_real(answer, "gap"),
        side=None if best is None else best.side,
        assignment=None if best is None else best.assignment,
        values=None if best is None else best.values,
        exact=answer["exact"],
        sense=answer["sense"],
        nodes=answer["nodes"],
        statistics=answer.get("statistics"),
        seconds=float(answer["seconds"]),
        trace=[progress_of(point) for point in answer.get("trace", ())],
        solutions=None if solutions is None else [solution_of(s, variables) for s in solutions],
        levels=None if levels is None else [Level(float(level["value"]), _count(level["count"])) for level in levels],
        vectors=answer.get("vectors"),
        count=None if answer.get("count") is None else _count(answer["count"]),
        complete=answer.get("complete"),
    )
