"""Writes Python's graphs and models in formats that the program reads, with numbers in place of their labels."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

from ._libraries import model_of
from ._numbers import Number, is_a, number, text, total
from ._variables import Statement, numbered
from ._weights import unused_number, weights_of

Kind = Literal["cut", "qubo", "ising"]
Entry = tuple[int, int, Number]

# From this order on, a dense matrix takes longer as text than as a file of its own.
_LARGE = 100


def state(problem: Any, kind: Kind | None, weight: str | None, as_text: bool = True) -> Statement:
    """Unless as_text is set, the statement of a large dense matrix has an array in place of text."""
    if kind not in (None, "cut", "qubo", "ising"):
        raise ValueError(f"kind is 'cut', 'qubo' or 'ising', not {kind!r}")
    if (statement := _own_kind(problem, kind)) is not None:
        return statement
    if is_a(problem, "networkx", "Graph"):
        return _network(problem.nodes(data=True), list(problem.edges(data=True)), kind, weight)
    if is_a(problem, "rustworkx", "PyGraph") or is_a(problem, "rustworkx", "PyDiGraph"):
        nodes = zip(problem.node_indices(), problem.nodes(), strict=True)
        return _network(nodes, list(problem.weighted_edge_list()), kind, weight)
    if isinstance(problem, Mapping):
        return _keyed(problem, kind, weight)
    if len(getattr(problem, "shape", ())) == 2:
        return _matrix(problem, kind, as_text)
    if isinstance(problem, Iterable) and not isinstance(problem, bytes):
        items = list(problem)
        if all(isinstance(item, Mapping) and {"source", "target"} <= item.keys() for item in items):
            items = [(e["source"], e["target"], {k: e[k] for k in e.keys() - {"source", "target"}}) for e in items]
        if _has_couplings(items):
            return _with_fields(items, kind)
        if all(_is_row(item) for item in items):
            return _rows(items, kind, weight, as_text)
    raise TypeError(
        "the problem must be a graph, a matrix, a dict keyed by tuples, a list of edges, (h, J), a path, "
        f"or a model of dimod, Qiskit, Pyomo or PuLP, not {type(problem).__name__}"
    )


def _own_kind(problem: Any, kind: Kind | None) -> Statement | None:
    """States an object that says what its variables are, and returns None for any other."""
    own: Kind | None = None
    operator, offset = problem if isinstance(problem, tuple | list) and len(problem) == 2 else (None, 0)
    if is_a(problem, "dimod", "BinaryQuadraticModel"):
        statement = _quadratic(problem)
    elif is_a(problem, "dimod", "BinaryPolynomial"):
        own = "ising" if problem.vartype.name == "SPIN" else "qubo"
        statement = _polynomial(problem.items(), own)
    elif is_a(problem, "qiskit.quantum_info", "SparsePauliOp"):
        own, statement = "ising", _operator(problem, 0)
    elif is_a(operator, "qiskit.quantum_info", "SparsePauliOp"):
        own, statement = "ising", _operator(operator, offset)
    elif (model := model_of(problem)) is not None:
        statement = model.statement()
    else:
        return None
    if kind not in (None, own):
        raise ValueError(f"a {type(problem).__name__} has its own kind")
    return statement


def _list(items: Iterable[Number]) -> str:
    return f"[{', '.join(map(text, items))}]"


def _cut(labels: Sequence[Hashable], edges: list[Entry]) -> Statement:
    # Edges that are all listed both ways would count once for a reader of the file that `write` saves.
    lines = [f"{min(i, j) + 1} {max(i, j) + 1} {text(w)}\n" for i, j, w in edges if i != j]
    content = f"{len(labels)} {len(lines)}\n{''.join(lines)}"
    return Statement(content, {"format": "rudy", "duplicates": "sum"}, numbered(labels, 0))


def _model(labels: Sequence[Hashable], terms: list[Entry], kind: Kind, offset: Number = 0) -> Statement:
    """Writes dimod's JSON. A term on the diagonal is linear."""
    linear: list[list[Number]] = [[] for _ in labels]
    for i, j, w in terms:
        if i == j:
            linear[i].append(w)
    pairs = [term for term in terms if term[0] != term[1]]
    content = (
        '{"type": "BinaryQuadraticModel", "version": {"bqm_schema": "3.0.0"}, "use_bytes": false, '
        f'"variable_type": "{"SPIN" if kind == "ising" else "BINARY"}", "offset": {text(offset)}, '
        f'"variable_labels": {list(range(1, len(labels) + 1))}, "linear_biases": {_list(map(total, linear))}, '
        f'"quadratic_head": {[t[0] for t in pairs]}, "quadratic_tail": {[t[1] for t in pairs]}, '
        f'"quadratic_biases": {_list(t[2] for t in pairs)}}}\n'
    )
    return Statement(content, {"format": "dimod", "duplicates": "sum"}, numbered(labels, -(kind == "ising")))


def _polynomial(terms: Iterable[tuple[Iterable[Hashable], object]], kind: Kind) -> Statement:
    """Writes JSON that is keyed by tuples. A variable that recurs in a term is multiplied by itself."""
    index: dict[Hashable, int] = {}
    parts: dict[tuple[int, ...], list[Number]] = {(): [0]}
    for labels, coefficient in terms:
        if isinstance(
            labels, frozenset
        ):  # whose order may change from one run to the next, which a certificate's may not
            labels = sorted(labels, key=repr)
        key = tuple(sorted(index.setdefault(label, len(index) + 1) for label in labels))
        parts.setdefault(key, []).append(number(coefficient))
    members = ",\n".join(f'"{key}": {text(total(coefficients))}' for key, coefficients in parts.items())
    options = {"format": f"{kind}-list", "duplicates": "sum"}
    return Statement(f"{{{members}}}\n", options, numbered(index, -(kind == "ising")))


def _real(x: Any) -> Any:
    if isinstance(x, numbers.Complex) and x.imag != 0:
        raise ValueError(f"the coefficient {x} is not real")
    return x.real if isinstance(x, numbers.Complex) else x


def _operator(operator: Any, offset: object) -> Statement:
    """States a sum of products of Z, whose spins are the qubits."""
    if operator.paulis.x.any():
        raise ValueError("the operator has an X or a Y, so it is not an Ising model")
    terms: list[tuple[list[int], object]] = [([qubit], 0) for qubit in range(operator.num_qubits)]
    for z, phase, c in zip(operator.paulis.z, operator.paulis.phase.tolist(), operator.coeffs.tolist(), strict=True):
        terms.append((z.nonzero()[0].tolist(), _real(c * (-1j) ** phase if phase else c)))
    return _polynomial([*terms, ([], _real(offset))], "ising")


def _network(
    nodes: Iterable[tuple[Hashable, Any]], edges: list[Any], kind: Kind | None, weight: str | None
) -> Statement:
    payloads = dict(nodes)
    index = {label: i for i, label in enumerate(payloads)}
    weights = weights_of([edge[2] for edge in edges], weight)
    entries = [(index[edge[0]], index[edge[1]], w) for edge, w in zip(edges, weights, strict=True)]
    if kind is None or kind == "cut":
        return _cut(list(index), entries)
    if (name := unused_number(payloads.values())) is not None:
        warnings.warn(f"the nodes' attribute {name} is not used; a linear term is a loop", stacklevel=5)
    return _model(list(index), entries, kind)


def _keyed(weights: Mapping[Any, Any], kind: Kind | None, weight: str | None) -> Statement:
    for key in weights.keys():  # noqa: SIM118 (a sparse array of scipy would give its rows)
        if not isinstance(key, tuple | frozenset):
            raise TypeError(f"the keys of the dict must be pairs (u, v) or other tuples, but one is {key!r}")
    if is_a(weights, "networkx.classes.reportviews", "OutEdgeView"):
        return _listed([(*key[:2], data) for key, data in weights.items()], kind, weight)
    if all(isinstance(key, tuple) and len(key) == 2 for key, _ in weights.items()):
        return _listed([(*key, number(w)) for key, w in weights.items()], kind, "weight")
    if kind is None or kind == "cut":
        raise ValueError("the keys of the dict are terms of a polynomial; give kind='qubo' or 'ising'")
    return _polynomial(weights.items(), kind)


def _listed(edges: Sequence[Sequence[Any]], kind: Kind | None, weight: str | None) -> Statement:
    """States edges (u, v), which a key and a weight or a dict of attributes may follow."""
    index: dict[Hashable, int] = {}
    weights = weights_of([edge[-1] if len(edge) > 2 else None for edge in edges], weight)
    entries = [
        (index.setdefault(edge[0], len(index)), index.setdefault(edge[1], len(index)), w)
        for edge, w in zip(edges, weights, strict=True)
    ]
    if kind is None and any(i == j for i, j, _ in entries):
        raise ValueError("there is a pair (u, u); give kind='qubo' or 'ising', or 'cut' to drop such loops")
    if kind is None or kind == "cut":
        return _cut(list(index), _one_way(entries) or entries)
    return _model(list(index), entries, kind)


def _is_row(item: object) -> bool:
    return isinstance(item, tuple | list) or len(getattr(item, "shape", ())) == 1


def _is_matrix(item: Any) -> bool:
    return len(getattr(item, "shape", ())) == 2 or (
        isinstance(item, list) and len(item) > 0 and all(_is_row(row) and len(row) == len(item) for row in item)
    )


def _has_couplings(items: list[Any]) -> bool:
    """Reports whether the items are (h, J), (h, J, offset) or (Q, offset)."""
    if len(items) not in (2, 3):
        return False
    return isinstance(items[0], Mapping) or isinstance(items[1], Mapping) or _is_matrix(items[1])


def _with_fields(items: list[Any], kind: Kind | None) -> Statement:
    if len(items) == 2 and isinstance(items[1], numbers.Number):
        items, kind = [{}, *items], kind or "qubo"
    h, couplings, offset = [*items, 0][:3]
    fields = dict(h) if isinstance(h, Mapping) else dict(enumerate(h))
    if _is_matrix(couplings):
        labels, entries = _entries(couplings)
        if len(fields) != len(labels) and not isinstance(h, Mapping):
            raise ValueError(f"h has {len(fields)} fields, but J has {len(labels)} rows")
        fields = dict.fromkeys(labels, 0) | fields
        couplings = {(labels[i], labels[j]): w for i, j, w in entries}
    if kind == "cut" or not isinstance(couplings, Mapping) or not all(isinstance(key, tuple) for key in couplings):
        raise ValueError("(h, J) and (Q, offset) are models, whose J or Q is a matrix or a dict keyed by tuples")
    if kind != "qubo" and any(len(set(key)) < len(key) for key in couplings):
        raise ValueError("J couples a spin to itself; put a field in h")
    terms = [*(((label,), x) for label, x in fields.items()), *couplings.items(), ((), offset)]
    return _polynomial(terms, kind or "ising")


def _rows(rows: list[Any], kind: Kind | None, weight: str | None, as_text: bool) -> Statement:
    """States a list of edges, or a matrix as nested lists."""
    square = _is_matrix(rows) and all(isinstance(x, numbers.Number) for row in rows for x in row)
    if square and len(rows) in (2, 3):
        ends = [tuple(row[:2]) for row in rows]
        may_be_edges = all(isinstance(v, numbers.Integral) and int(v) >= 0 for pair in ends for v in pair)
        if all(isinstance(row, tuple) for row in rows):
            square = False
        elif may_be_edges and kind in ("qubo", "ising"):
            raise ValueError("the lists may be a small matrix or terms; pass a numpy array, or tuples")
        elif may_be_edges:
            square = len({frozenset(pair) for pair in ends if pair[0] != pair[1]}) < len(rows)
    if square:
        return _matrix(rows, kind, as_text)
    for row in rows:
        if len(row) not in (2, 3) and not (len(row) == 4 and isinstance(row[3], Mapping)):
            raise ValueError(f"{row!r:.80} is neither an edge nor a row of a square matrix")
        is_pauli = isinstance(row[0], str) and not row[0].strip("IXYZ") and not isinstance(row[1], str)
        is_item = isinstance(row[1], numbers.Number) and isinstance(row[0], tuple | list) and len(row) == 2
        is_coefficient = isinstance(row[1], float) and not isinstance(row[0], float)
        if is_pauli or is_item or is_coefficient or isinstance(row[1], list):
            raise ValueError(f"{row!r:.80} seems to be a term, not an edge; pass a dict or a SparsePauliOp")
    return _listed(rows, kind, weight)


def _one_way(entries: list[Entry]) -> list[Entry] | None:
    """Returns each edge once if all are listed both ways with equal weights."""
    upper = [(i, j, w) for i, j, w in entries if i < j]
    return upper if set(upper) == {(j, i, w) for i, j, w in entries if i > j} else None


def _entries(matrix: Any) -> tuple[Sequence[Hashable], list[Entry]]:
    """Returns the labels of a square matrix, and its entries that are not 0."""
    if isinstance(matrix, list):
        cells = ((i, j, number(x)) for i, row in enumerate(matrix) for j, x in enumerate(row))
        return range(len(matrix)), [cell for cell in cells if cell[2]]
    import numpy

    labels = _labels(matrix)
    if hasattr(matrix, "tocoo"):
        matrix = matrix.tocoo(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, cols, values = matrix.row, matrix.col, matrix.data
    else:
        matrix = numpy.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
        rows, cols = (matrix != 0).nonzero()
        values = matrix[rows, cols]
    return labels, list(zip(rows.tolist(), cols.tolist(), map(number, values.tolist()), strict=True))


def _labels(matrix: Any) -> Sequence[Hashable]:
    n, columns = matrix.shape
    if n != columns:
        raise ValueError(f"the matrix must be square, not {n} by {columns}")
    if not is_a(matrix, "pandas", "DataFrame"):
        return range(n)
    labels = list(matrix.index)
    if labels != list(matrix.columns) or len(set(labels)) < n:
        raise ValueError("the rows and the columns of the table must have the same distinct labels")
    return labels


_DIAGONAL = "the matrix has a diagonal; give kind='qubo' or 'ising', or 'cut' to drop the diagonal"
_ASYMMETRIC = "the matrix is neither symmetric nor triangular; give kind='qubo', or pass A + A.T"


def _matrix(matrix: Any, kind: Kind | None, as_text: bool) -> Statement:
    dense = is_a(matrix, "numpy", "ndarray") or is_a(matrix, "pandas", "DataFrame")
    if dense and not as_text and len(matrix) >= _LARGE and (statement := _large(matrix, kind)) is not None:
        return statement
    labels, entries = _entries(matrix)
    if kind is not None and kind != "cut":
        return _model(labels, entries, kind)
    if kind is None and any(i == j for i, j, _ in entries):
        raise ValueError(_DIAGONAL)
    triangular = all(i <= j for i, j, _ in entries) or all(i >= j for i, j, _ in entries)
    edges = entries if triangular else _one_way(entries)
    if edges is None:
        raise ValueError(_ASYMMETRIC)
    return _cut(labels, edges)


def _large(matrix: Any, kind: Kind | None) -> Statement | None:
    """States a dense matrix as an array, or returns None if its numbers are not plain."""
    import numpy

    variables = numbered(_labels(matrix), -(kind == "ising"))
    array = numpy.asarray(matrix.filled(0) if hasattr(matrix, "filled") else matrix)
    if array.dtype.kind not in "biuf" or array.itemsize > 8 or not numpy.isfinite(array).all():
        return None
    symmetric = numpy.array_equal(array, array.T)
    if kind is not None and kind != "cut":
        if symmetric and max(float(array.max()), -float(array.min())) < 2**53:  # half as many terms, with no rounding
            diagonal, array = array.diagonal(), numpy.triu(array, 1).astype(float, copy=False)
            array *= 2
            numpy.fill_diagonal(array, diagonal)
        return Statement("", {"format": "qubo-matrix" if kind == "qubo" else "ising-list"}, variables, array)
    if kind is None and array.diagonal().any():
        raise ValueError(_DIAGONAL)
    upper = numpy.triu(array, 1)
    if not symmetric and not upper.any():
        upper = numpy.triu(array.T, 1)
    elif not symmetric and numpy.tril(array, -1).any():
        raise ValueError(_ASYMMETRIC)
    return Statement("", {"format": "matrix"}, variables, upper)


def _quadratic(bqm: Any) -> Statement:
    labels = list(bqm.variables)
    terms = [(i, i, number(bqm.get_linear(v))) for i, v in enumerate(labels)]
    if bqm.dtype.hasobject:  # vectors would round its numbers to a common type
        index = {label: i for i, label in enumerate(labels)}
        terms += ((index[u], index[v], number(w)) for u, v, w in bqm.iter_quadratic())
    else:
        heads, tails, biases = bqm.to_numpy_vectors(labels).quadratic
        terms += zip(heads.tolist(), tails.tolist(), map(number, biases.tolist()), strict=True)
    return _model(labels, terms, "ising" if bqm.vartype.name == "SPIN" else "qubo", number(bqm.offset))
