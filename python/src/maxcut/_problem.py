"""Writes Python's graphs and models in formats that the program reads, with numbers in place of their labels."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_05UP, Context, Decimal
from fractions import Fraction
from typing import Any, Literal

from ._result import Variables

Kind = Literal["cut", "qubo", "ising"]
Number = int | float | Fraction
Entry = tuple[int, int, Number]

# A number that is cut short ends in a digit other than 0 or 5, so the program sees that no float holds it.
_IN_FULL = Context(800, ROUND_05UP, traps=[])  # more digits than any float has
_RECURRING = Context(25, ROUND_05UP, traps=[])  # more than the shortest form of any has


@dataclass(frozen=True)
class Statement:
    """A problem as text, with the options that say how to read it."""

    text: str
    options: dict[str, str]
    variables: Variables


def state(problem: Any, kind: Kind | None, weight: str | None) -> Statement:
    if kind not in (None, "cut", "qubo", "ising"):
        raise ValueError(f"kind is 'cut', 'qubo' or 'ising', not {kind!r}")
    if _is_a(problem, "dimod", "QuadraticModel"):
        objective, problem = problem, sys.modules["dimod"].ConstrainedQuadraticModel()
        problem.set_objective(objective)
    if _is_a(problem, "dimod", "BinaryQuadraticModel") or _is_a(problem, "dimod", "ConstrainedQuadraticModel"):
        if kind is not None:
            raise ValueError("a model of dimod has its own kind")
        return _constrained(problem) if hasattr(problem, "constraints") else _quadratic(problem)
    if _is_a(problem, "networkx", "Graph"):
        return _network(problem, kind or "cut", weight)
    if isinstance(problem, Mapping):
        return _listed(problem, kind)
    if len(getattr(problem, "shape", ())) == 2:
        return _matrix(problem, kind)
    raise TypeError(
        "the problem must be a networkx graph, a numpy or scipy matrix, a dict {(u, v): weight}, "
        f"a dimod BQM, QM or CQM, or a path, not {type(problem).__name__}"
    )


def _is_a(thing: object, module: str, name: str) -> bool:
    """isinstance, without importing a package that the caller has not."""
    return isinstance(thing, getattr(sys.modules.get(module), name, ()))


def _number(x: Any) -> Number:
    """Returns x as one of Python's own numbers. A float stands for what it prints as."""
    if type(x) is not float:
        if type(x) is int or isinstance(x, numbers.Integral) or _is_a(x, "numpy", "bool_"):
            x = int(x)
            if abs(x) <= 2**53:
                return int(x)
        elif not isinstance(x, numbers.Real | Decimal):
            raise TypeError(f"the weight {x!r} is not a real number")
    try:
        real = float(x)
    except OverflowError:
        raise ValueError("a weight is beyond the range of a float") from None
    if not math.isfinite(real) or (real == 0 and x != 0):
        raise ValueError(f"the weight {x!r} is not a finite number in the range of a float")
    if isinstance(x, float) or (not isinstance(x, numbers.Rational | Decimal) and x == real):
        return real
    exact = _fraction(x)
    return real if exact == Fraction(repr(real)) else exact


def _text(x: Number) -> str:
    """Writes a number in full, or else so that the program sees that it has more digits than a float keeps."""
    if isinstance(x, (int, float)):
        return str(x)
    ends = pow(10, x.denominator.bit_length(), x.denominator) == 0
    return str((_IN_FULL if ends else _RECURRING).divide(x.numerator, x.denominator))


def _fraction(x: Any) -> Fraction:
    """Returns the value of a number. Of one that is no ratio, as in mpmath, it keeps twice the digits of a float."""
    if isinstance(x, numbers.Rational):
        return Fraction(int(x.numerator), int(x.denominator))
    if hasattr(x, "as_integer_ratio"):
        return Fraction(*x.as_integer_ratio())
    return Fraction(float(x)) + Fraction(float(x - float(x)))


def _total(parts: Sequence[Number]) -> Number:
    """Adds numbers as they are printed."""
    if len(parts) == 1:
        return parts[0]
    return _number(sum(Fraction(str(part)) for part in parts))


def _list(items: Iterable[Number]) -> str:
    return f"[{', '.join(map(_text, items))}]"


def _variables(labels: Iterable[Hashable], low: int) -> Variables:
    lows = dict.fromkeys(labels, low)
    return Variables({str(i): label for i, label in enumerate(lows, 1)}, lows)


def _cut(labels: Sequence[Hashable], edges: list[Entry]) -> Statement:
    # Edges that are all listed both ways would count once for a reader of the file that `write` saves.
    lines = [f"{min(i, j) + 1} {max(i, j) + 1} {_text(w)}\n" for i, j, w in edges if i != j]
    text = f"{len(labels)} {len(lines)}\n{''.join(lines)}"
    return Statement(text, {"format": "rudy", "duplicates": "sum"}, _variables(labels, 0))


def _model(labels: Sequence[Hashable], terms: list[Entry], kind: Kind, offset: Number = 0) -> Statement:
    """Writes dimod's JSON. A term on the diagonal is linear."""
    linear: list[list[Number]] = [[] for _ in labels]
    for i, j, w in terms:
        if i == j:
            linear[i].append(w)
    pairs = [term for term in terms if term[0] != term[1]]
    text = (
        '{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false, '
        f'"variable_type": "{"SPIN" if kind == "ising" else "BINARY"}", "offset": {_text(offset)}, '
        f'"variable_labels": {list(range(1, len(labels) + 1))}, "linear_biases": {_list(map(_total, linear))}, '
        f'"quadratic_head": {[t[0] for t in pairs]}, "quadratic_tail": {[t[1] for t in pairs]}, '
        f'"quadratic_biases": {_list(t[2] for t in pairs)}}}\n'
    )
    return Statement(text, {"format": "dimod", "duplicates": "sum"}, _variables(labels, -(kind == "ising")))


def _network(graph: Any, kind: Kind, weight: str | None) -> Statement:
    index = {label: i for i, label in enumerate(graph)}
    edges = graph.edges(data=weight, default=1) if weight is not None else ((u, v, 1) for u, v in graph.edges())
    entries = [(index[u], index[v], _number(w)) for u, v, w in edges]
    return _cut(list(index), entries) if kind == "cut" else _model(list(index), entries, kind)


def _listed(weights: Mapping[Any, Any], kind: Kind | None) -> Statement:
    index: dict[Hashable, int] = {}
    entries = []
    for pair, w in weights.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"the keys of the dict must be pairs (u, v), but one is {pair!r}")
        entries.append((index.setdefault(pair[0], len(index)), index.setdefault(pair[1], len(index)), _number(w)))
    if kind is None and any(i == j for i, j, _ in entries):
        raise ValueError("the dict has a key (u, u); give kind='qubo' or 'ising', or 'cut' to drop such loops")
    if kind is None or kind == "cut":
        return _cut(list(index), _one_way(entries) or entries)
    return _model(list(index), entries, kind)


def _one_way(entries: list[Entry]) -> list[Entry] | None:
    """Returns each edge once if all are listed both ways with equal weights."""
    upper = [(i, j, w) for i, j, w in entries if i < j]
    return upper if set(upper) == {(j, i, w) for i, j, w in entries if i > j} else None


def _matrix(matrix: Any, kind: Kind | None) -> Statement:
    import numpy

    n, columns = matrix.shape
    if n != columns:
        raise ValueError(f"the matrix must be square, not {n} by {columns}")
    labels: Sequence[Hashable] = range(n)
    if _is_a(matrix, "pandas", "DataFrame"):
        labels = list(matrix.index)
        if labels != list(matrix.columns) or len(set(labels)) < n:
            raise ValueError("the rows and the columns of the table must have the same distinct labels")
    if hasattr(matrix, "tocoo"):
        matrix = matrix.tocoo(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, cols, values = matrix.row, matrix.col, matrix.data
    else:
        matrix = numpy.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
        rows, cols = (matrix != 0).nonzero()
        values = matrix[rows, cols]
    entries = list(zip(rows.tolist(), cols.tolist(), map(_number, values.tolist()), strict=True))
    if kind is not None and kind != "cut":
        return _model(labels, entries, kind)
    if kind is None and (rows == cols).any():
        raise ValueError("the matrix has a diagonal; give kind='qubo' or 'ising', or 'cut' to drop the diagonal")
    edges = entries if (rows <= cols).all() or (rows >= cols).all() else _one_way(entries)
    if edges is None:
        raise ValueError("the matrix is neither symmetric nor triangular; give kind='qubo', or pass A + A.T")
    return _cut(labels, edges)


def _quadratic(bqm: Any) -> Statement:
    labels = list(bqm.variables)
    terms = [(i, i, _number(bqm.get_linear(v))) for i, v in enumerate(labels)]
    if bqm.dtype.hasobject:  # vectors would round its numbers to a common type
        index = {label: i for i, label in enumerate(labels)}
        terms += ((index[u], index[v], _number(w)) for u, v, w in bqm.iter_quadratic())
    else:
        heads, tails, biases = bqm.to_numpy_vectors(labels).quadratic
        terms += zip(heads.tolist(), tails.tolist(), map(_number, biases.tolist()), strict=True)
    return _model(labels, terms, "ising" if bqm.vartype.name == "SPIN" else "qubo", _number(bqm.offset))


def _constrained(cqm: Any) -> Statement:
    """Writes an LP file."""
    lows = {}
    for v in cqm.variables:
        vartype = cqm.vartype(v).name
        if vartype == "REAL" or (vartype == "INTEGER" and (cqm.lower_bound(v), cqm.upper_bound(v)) != (0, 1)):
            raise ValueError(f"the variable {v!r} is {vartype.lower()}, but only bits and spins can be solved for")
        lows[v] = -(vartype == "SPIN")
    if cqm.num_soft_constraints():
        raise ValueError("the model has soft constraints; make them hard, or add their penalties to the objective")
    names = {v: f"x{i}" for i, v in enumerate(lows, 1)}

    def expression(model: Any, scale: int) -> str:
        # A spin is 2x - 1. The terms of its products are left for the reader to add, which it does exactly.
        linear, products, constants = [], [], [_number(model.offset)]
        for v, bias in model.iter_linear():
            linear.append((_number(bias) * (1 - lows[v]), v))
            constants.append(_number(bias) * lows[v])
        for u, v, bias in model.iter_quadratic():
            w = _number(bias)
            products.append(f"{w * scale * (1 - lows[u]) * (1 - lows[v]):+} {names[u]} * {names[v]}\n")
            linear += (w * (1 - lows[u]) * lows[v], u), (w * lows[u] * (1 - lows[v]), v)
            constants.append(w * lows[u] * lows[v])
        text = "".join(f"{w:+} {names[v]}\n" for w, v in linear if w)
        if products:
            text += f"+ [\n{''.join(products)}]{' / 2' if scale == 2 else ''}\n"
        return text + "".join(f"{c:+}\n" for c in constants if c) or "+0\n"

    parts = ["Minimize\nobj:\n", *(f"+0 {name}\n" for name in names.values()), expression(cqm.objective, 2)]
    parts.append("Subject To\n")
    rows = {f"c{k}": label for k, label in enumerate(cqm.constraints, 1)}
    for name, row in zip(rows, cqm.constraints.values(), strict=True):
        parts.append(f"{name}:\n{expression(row.lhs, 1)}{row.sense.value.replace('==', '=')} {_number(row.rhs)}\n")
    parts += "Binary\n", *(f"{name}\n" for name in names.values()), "End\n"
    return Statement("".join(parts), {"format": "lp"}, Variables({name: v for v, name in names.items()}, lows, rows))
