"""The caller's variables, and the program's names for them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Variables:
    """The variables of a problem."""

    labels: Mapping[str, Hashable]
    """The caller's label for each name that the program uses, in the caller's order."""
    lows: Mapping[Hashable, int]
    """For each label that the program answers for, -1 if it is a spin and otherwise 0."""
    others: Mapping[str, Hashable] = field(default_factory=dict)
    """The labels of the other names that a message may quote: constraints and continuous variables."""
    spins_are_bits: bool = False
    """The program has 0 where a spin is -1."""
    cases: Mapping[Hashable, Sequence[str]] = field(default_factory=dict)
    """For each variable that is a choice, the name of a bit for each of its values."""
    add_auxiliaries: Callable[[dict[str, int]], None] | None = None
    """Enters the values of the program's variables that the caller has not stated."""
    add_continuous: Callable[[dict[Hashable, int]], dict[Hashable, float]] | None = None
    """Returns an assignment with the values of the variables that the program has eliminated."""

    @cached_property
    def _names(self) -> dict[Hashable, str]:
        return {label: name for name, label in self.labels.items()}

    def in_order(self) -> list[Hashable]:
        """Returns the label of each variable of the program. A choice has one for each of its bits."""
        names = {**self.labels, **{name: label for name, label in self.others.items() if name[0] == "x"}}
        return [names[name] for name in sorted(names, key=lambda name: (len(name), name))]

    def relabel(self, message: str) -> str:
        """Puts the caller's labels in place of the names that a message of the program quotes."""
        known = {**self.labels, **self.others}
        return re.sub(r'"(\w+)"', lambda name: repr(known[name[1]]) if name[1] in known else name[0], message)

    def side(self, solution: Json) -> frozenset[Hashable]:
        if self.cases:
            return frozenset(label for label, case in self.assignment(solution).items() if case)
        return frozenset(self.labels[name] for name in solution["side"] if name in self.labels)

    def assignment(self, solution: Json) -> dict[Hashable, int]:
        given = solution.get("values") or dict.fromkeys(solution["side"], 1)
        if self.cases:
            return {label: [name in given for name in names].index(True) for label, names in self.cases.items()}
        return {label: given.get(name) or self.lows[label] for name, label in self.labels.items()}

    def values(self, assignment: dict[Hashable, int]) -> dict[Hashable, float]:
        return dict(assignment) if self.add_continuous is None else self.add_continuous(assignment)

    def named(self, values: Mapping[Hashable, float], keyword: str) -> dict[str, int]:
        """Returns some values as the program takes them."""
        named = {}
        for label, value in values.items():
            if label not in self.lows:
                raise ValueError(f"{keyword} has {label!r}, which is not in the problem or is continuous")
            case, bits = whole(label, value, keyword), self.cases.get(label)
            is_bit = self.spins_are_bits and self.lows[label] == -1
            if (bits is not None and not 0 <= case < len(bits)) or (is_bit and abs(case) != 1):
                raise ValueError(f"{keyword} gives {label!r} the value {value!r}, which it cannot take")
            if bits is not None:
                named.update({name: int(k == case) for k, name in enumerate(bits)})
            else:
                named[self._names[label]] = max(case, 0) if is_bit else case
        return named

    def start(self, values: Mapping[Hashable, float]) -> dict[str, int]:
        """Returns a value for every variable of the program. One that is not given is 0, or -1 for a spin."""
        stated = {
            label: value or self.lows.get(label, 0)
            for label, value in values.items()
            if label in self.lows or label not in self.others.values()
        }
        named = self.named({**self.lows, **stated}, "initial")
        if self.add_auxiliaries is not None:
            self.add_auxiliaries(named)
        return named


def whole(label: Hashable, value: float, keyword: str) -> int:
    if isinstance(value, str) or value % 1 != 0:
        raise ValueError(f"{keyword} gives {label!r} the value {value!r}, which is not an integer")
    return int(value)


def numbered(labels: Iterable[Hashable], low: int) -> Variables:
    """Returns variables that the program knows by their numbers from 1."""
    lows = dict.fromkeys(labels, low)
    return Variables({str(i): label for i, label in enumerate(lows, 1)}, lows)


@dataclass(frozen=True)
class Statement:
    """A problem as a file, with the options that say how to read it."""

    text: str
    options: dict[str, str]
    variables: Variables
    array: Any = None
    """A numpy array that is passed in place of the text."""
    store: Callable[[Mapping[Hashable, float]], None] | None = None
    """Writes values back into the caller's model."""
