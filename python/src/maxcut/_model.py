"""The one model into which those of all libraries are put, and its LP file."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

from ._numbers import Number, number, printed, text
from ._variables import Statement, Variables

Domain = Literal["bit", "spin", "integer", "continuous"]
Term = tuple[tuple[int, ...], Number]
"""Some variables, which may recur, and the coefficient of their product."""

_INFINITE = 1e20  # as a bound, in LP files and in Qiskit


@dataclass(frozen=True)
class Variable:
    label: Hashable
    domain: Domain
    low: Number = -math.inf
    high: Number = math.inf


@dataclass(frozen=True)
class Row:
    label: Hashable
    terms: list[Term]
    low: Number = -math.inf
    high: Number = math.inf


def limit(x: object, side: int) -> Number:
    """Returns a lower bound if side is -1 and an upper one if it is 1. None is infinite."""
    return side * math.inf if x is None or x == side * math.inf else number(x)


def compared(label: Hashable, terms: list[Term], relation: str, bound: object) -> Row:
    """Returns a row whose relation is "<=", ">=" or "=="."""
    return Row(
        label, terms, limit(None if relation == "<=" else bound, -1), limit(None if relation == ">=" else bound, 1)
    )


def times(left: Iterable[Term], right: list[Term]) -> list[Term]:
    return [(u + v, printed(a) * printed(b)) for u, a in left for v, b in right]


def _value(terms: Iterable[Term], value: Callable[[int], Number]) -> Number:
    return sum(printed(c) * math.prod(map(value, variables)) for variables, c in terms)


@dataclass
class Model:
    """A polynomial under polynomial constraints. Variables are known by their places."""

    variables: list[Variable] = field(default_factory=list)
    objective: list[Term] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    maximize: bool = False
    store: Callable[[Mapping[Hashable, float]], None] | None = None
    cases: dict[Hashable, range] = field(default_factory=dict)
    """The bits of each choice. A model that has choices has nothing else."""
    _indicators: dict[int, list[Term]] = field(default_factory=dict)
    """The auxiliary bits, each with the sum that is positive where it is 1."""
    _products: dict[tuple[int, ...], int] = field(default_factory=dict)
    """The auxiliary variable that equals each product."""

    def add(self, variable: Variable) -> int:
        self.variables.append(variable)
        return len(self.variables) - 1

    def add_choice(self, label: Hashable, size: int) -> None:
        self.cases[label] = range(len(self.variables), len(self.variables) + size)
        self.variables += [Variable(label, "bit")] * size
        self.rows.append(Row(label, [((v,), 1) for v in self.cases[label]], 1, 1))

    def add_soft(self, row: Row, weight: Number, squared: bool) -> None:
        """Charges the weight times the amount by which a row is missed, or times its square."""
        for v in {v for variables, _ in row.terms for v in variables if self.variables[v].domain == "continuous"}:
            raise ValueError(f"the variable {self.variables[v].label!r} is continuous, and in a soft constraint")
        for sign, bound in (1, row.high), (-1, row.low):
            if abs(bound) == math.inf:
                continue
            excess = times([*row.terms, ((), -bound)], [((), sign)])
            cost = times(times(excess, excess) if squared else excess, [((), weight)])
            if squared and row.low == row.high:
                self.objective += cost
                return
            self.objective += times(cost, [((self._indicator(row.label, excess),), 1)])

    def _indicator(self, label: Hashable, excess: list[Term]) -> int:
        """Returns a new bit that is 1 just where a sum is positive, and so at least the unit of its coefficients."""
        bit = self.add(Variable(label, "bit"))
        self._indicators[bit] = excess
        unit = Fraction(1, math.lcm(*(printed(c).denominator for _, c in excess)))
        charged = times(excess, [((bit,), 1)])
        self.rows.append(Row(label, [*charged, ((bit,), -unit)], low=0))
        self.rows.append(Row(label, [*charged, *times(excess, [((), -1)])], low=0))
        return bit

    def _product(self, factors: tuple[int, ...]) -> int:
        """Returns a variable that equals a product. The solver turns one of bits back into its term."""
        if len(factors) == 1:
            return factors[0]
        if factors not in self._products:
            pair = self._halves(factors)
            label = tuple(self.variables[v].label for v in factors)
            bits = all(self.variables[v].domain in ("bit", "spin") for v in pair)
            self._products[factors] = y = self.add(Variable(label, "bit" if bits else "integer"))
            self.rows.append(Row(label, [((y,), 1), (pair, -1)], 0, 0))
        return self._products[factors]

    def _halves(self, factors: tuple[int, ...]) -> tuple[int, ...]:
        middle = len(factors) // 2
        return self._product(factors[:middle]), self._product(factors[middle:])

    def _quadratic(self, terms: list[Term]) -> list[Term]:
        """Returns terms of at most two variables, none of them a spin s, which becomes 2x - 1 for the bit x."""
        quadratic: list[Term] = []
        for variables, coefficient in terms:
            parts: list[Term] = [((), coefficient)]  # left for the reader to add, which it does exactly
            for v in variables:
                if self.variables[v].domain == "spin":
                    parts = [((*u, v), 2 * c) for u, c in parts] + [(u, -c) for u, c in parts]
                else:
                    parts = [((*u, v), c) for u, c in parts]
            for factors, c in parts:
                if len(factors) > 2:
                    factors = self._distinct(factors)
                if c:
                    quadratic.append((self._halves(factors) if len(factors) > 2 else factors, c))
        return quadratic

    def _distinct(self, factors: tuple[int, ...]) -> tuple[int, ...]:
        """Returns the factors in order, and each bit among them once."""
        powers = Counter(sorted(factors))
        for v in powers:
            if self.variables[v].domain == "continuous":
                raise ValueError(f"the variable {self.variables[v].label!r} is continuous, and in a product")
            if self.variables[v].domain != "integer":
                powers[v] = 1
        return tuple(powers.elements())

    def statement(self) -> Statement:
        """Writes an LP file. The model is finished by that."""
        sums = [_expression(self._quadratic(row.terms), 1) for row in list(self.rows)]
        objective = _expression(self._quadratic(self.objective), 2)
        sums += [
            _expression(row.terms, 1) for row in self.rows[len(sums) :]
        ]  # those that define products, in bits already
        names = [f"x{v + 1}" for v in range(len(self.variables))]
        parts = ["Maximize" if self.maximize else "Minimize", "\nobj:\n", *(f"+0 {name}\n" for name in names)]
        parts += objective, "Subject To\n"
        for k, (row, terms) in enumerate(zip(self.rows, sums, strict=True), 1):
            sides = [("=", row.low)] if row.low == row.high else [(">=", row.low), ("<=", row.high)]
            parts += (f"c{k}:\n{terms}{relation} {text(x)}\n" for relation, x in sides if abs(x) != math.inf)
        sections: dict[str, list[str]] = {"Bounds": [], "General": [], "Binary": []}
        for name, x in zip(names, self.variables, strict=True):
            if x.domain in ("integer", "continuous"):
                sections["Bounds"].append(f"{text(x.low)} <= {name} <= {text(x.high)}\n")
            if x.domain != "continuous":
                sections["General" if x.domain == "integer" else "Binary"].append(f"{name}\n")
        parts += (f"{heading}\n{''.join(lines)}" for heading, lines in sections.items() if lines)
        store, self.store = self.store, None  # a result keeps the model, and must be able to be pickled
        return Statement("".join(parts) + "End\n", {"format": "lp"}, self._variables(names), store=store)

    @property
    def _stated(self) -> list[Variable]:
        """The caller's variables, which come before the auxiliary ones."""
        return self.variables[: min([*self._indicators, *self._products.values(), len(self.variables)])]

    def _variables(self, names: list[str]) -> Variables:
        own = {name: x for name, x in zip(names, self._stated, strict=False) if x.domain != "continuous"}
        others = {f"c{k}": row.label for k, row in enumerate(self.rows, 1)}
        others |= {name: x.label for name, x in zip(names, self.variables, strict=True) if name not in own}
        return Variables(
            labels={name: x.label for name, x in own.items()},
            lows={x.label: -(x.domain == "spin") for x in own.values()},
            others=others,
            spins_are_bits=True,
            cases={label: [names[v] for v in bits] for label, bits in self.cases.items()},
            add_auxiliaries=self._add_auxiliaries,
            add_continuous=self._add_continuous if self._continuous else None,
        )

    def _add_auxiliaries(self, named: dict[str, int]) -> None:
        def value(v: int) -> int:
            return named[f"x{v + 1}"] or -(self.variables[v].domain == "spin")

        for v, excess in self._indicators.items():
            named[f"x{v + 1}"] = int(_value(excess, value) > 0)
        for factors, v in self._products.items():
            named[f"x{v + 1}"] = math.prod(named[f"x{u + 1}"] for u in factors)

    @cached_property
    def _continuous(self) -> dict[int, list[Row]]:
        """The rows of each continuous variable."""
        rows: dict[int, list[Row]] = {v: [] for v, x in enumerate(self.variables) if x.domain == "continuous"}
        for row in self.rows if rows else ():
            for v in rows.keys() & {v for variables, c in row.terms if c for v in variables}:
                rows[v].append(row)
        return rows

    def _add_continuous(self, assignment: dict[Hashable, int]) -> dict[Hashable, float]:
        """Gives each continuous variable its best value, or the one nearest 0, that leaves the later ones room."""
        known: dict[int, Number] = {
            v: assignment[x.label] for v, x in enumerate(self._stated) if v not in self._continuous
        }
        for v, rows in self._continuous.items():
            x = self.variables[v]
            for row in rows:
                if row.low == row.high and {u for u, c in row.terms if u and c} == {(v,)}:
                    known[v] = self._room(v, row, {})[0]
            if x.low == x.high:
                known[v] = printed(x.low)
        costs = dict.fromkeys(self._continuous.keys() - known.keys(), Fraction())
        for variables, c in self.objective:
            if len(rest := [v for v in variables if v in costs]) == 1:
                cost = _value([(tuple(v for v in variables if v not in costs), c)], lambda v: known.get(v, 0))
                costs[rest[0]] += printed(-cost if self.maximize else cost)
        for v in sorted(costs, key=lambda v: (costs[v] == 0, v)):
            rooms = [_range(self.variables[v]), *(self._room(v, row, known) for row in self._continuous[v])]
            low, high = max(room[0] for room in rooms), min(room[1] for room in rooms)
            known[v] = low if costs[v] > 0 else high if costs[v] < 0 else max(low, min(high, 0))
        return assignment | {self.variables[v].label: float(known[v]) for v in self._continuous}

    def _room(self, v: int, row: Row, known: Mapping[int, Number]) -> list[Number]:
        """Returns the interval that a row leaves a variable. Those that are not known are linear in it."""
        low, high = _range(row)
        slopes: defaultdict[int, Number] = defaultdict(Fraction)
        for variables, c in row.terms:
            share = _value([(tuple(u for u in variables if u in known), c)], known.__getitem__)
            if free := [u for u in variables if u not in known]:
                slopes[free[0]] += share
            else:
                low, high = low - share, high - share
        for u, slope in slopes.items():
            if u != v and slope:
                least, most = sorted(slope * x for x in _range(self.variables[u]))
                low, high = low - most, high - least
        return sorted([low / slopes[v], high / slopes[v]]) if slopes[v] else [-math.inf, math.inf]


def _range(of: Variable | Row) -> list[Number]:
    bounds: list[Number] = [of.low, of.high]
    infinite = _INFINITE if isinstance(of, Variable) else math.inf
    return [math.copysign(math.inf, x) if not -infinite < x < infinite else printed(x) for x in bounds]


def _expression(terms: list[Term], scale: int) -> str:
    """Writes terms of at most two variables. LP has the products of the objective doubled."""
    lines: list[list[str]] = [[], [], []]
    for variables, c in terms:
        digits = text(c * scale if len(variables) == 2 else c)
        factors = " * ".join(f"x{v + 1}" for v in variables)
        lines[len(variables)].append(f"{'' if digits[0] == '-' else '+'}{digits} {factors}\n")
    constants, linear, products = map("".join, lines)
    if products:
        products = f"+ [\n{products}]{' / 2' if scale == 2 else ''}\n"
    return linear + products + constants or "+0\n"
