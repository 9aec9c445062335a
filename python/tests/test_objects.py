import itertools
import json
import math
import random
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pytest
import rustworkx

import maxcut

EDGES = [(0, 1, 5), (1, 2, 7), (0, 2, 2), (2, 3, -1)]


def rustworkx_graph(payload):
    graph = rustworkx.PyGraph()
    graph.add_nodes_from("abcde")
    graph.add_edges_from([(u, v, payload(w)) for u, v, w in EDGES])
    graph.remove_node(4)
    return graph


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (EDGES, 12),
        ([list(edge) for edge in EDGES], 12),
        ([[0, 1, 5], [1, 2, 7], [0, 2, 2]], 12),
        ({(u, v) for u, v, _ in EDGES}, 3),
        ([(u, v, {"weight": w}) for u, v, w in EDGES], 12),
        ([{"source": u, "target": v, "weight": w} for u, v, w in EDGES[:3]], 12),
        (nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES]).edges, 12),
        (nx.MultiGraph([(0, 1), (0, 1)]).edges(data=True), 2),
        ([[0, 5, 2], [5, 0, 7], [2, 7, 0]], 12),
        ([[0, 5, 2, 0], [0, 0, 7, 0], [0, 0, 0, -1], [0, 0, 0, 0]], 12),
        (rustworkx_graph(float), 12),
        (rustworkx_graph(lambda w: {"weight": w}), 12),
        (rustworkx_graph(lambda w: None), 3),
    ],
)
def test_graphs_in_any_form(problem, value):
    assert maxcut.solve(problem).value == value


def test_json_of_rustworkx():
    rustworkx.node_link_json(rustworkx_graph(str), "g.json", edge_attrs=lambda w: {"weight": w})
    assert maxcut.solve("g.json").value == 12


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        (nx.path_graph(3), {"weight": "wieght"}, "no edge has the attribute 'wieght'"),
        (dimod.to_networkx_graph(dimod.BQM({}, {"ab": 2}, 0, "BINARY")), {"kind": "qubo"}, "weight='bias'"),
        (rustworkx_graph(lambda w: {"cost": w}), {}, "weight='cost'"),
        ([("ZZ", 1), ("ZI", 2)], {}, "a term, not an edge"),
        ([("ZZ", [0, 1], 1.0)], {}, "a term, not an edge"),
        ([((0, 1), 2), ((1, 2), 3)], {}, "a term, not an edge"),
        ([(0, 1, 2, 3)], {}, "neither an edge"),
        ([[0, 0, -1], [1, 1, -1], [0, 1, 2]], {"kind": "qubo"}, "small matrix"),
        ({(0, 1, 2): 1}, {}, "kind="),
        (([1, 2], np.eye(2)), {}, "to itself"),
        (([1, 2, 3], np.zeros((2, 2))), {}, "3 fields"),
        (EDGES, {"fix": {9: 1}}, "not in the problem"),
        ([("a", "b")], {"fix": {"b": 2}}, "'b'"),
        (EDGES, {"fix": {0: 0.5}}, "not an integer"),
    ],
)
def test_what_would_be_misread_is_refused(problem, options, cause):
    with pytest.raises(ValueError, match=cause):
        maxcut.solve(problem, **options)


def test_numbers_on_the_nodes_of_a_model_are_reported():
    graph = dimod.to_networkx_graph(dimod.BQM({"a": -5}, {"ab": 2}, 0, "BINARY"))
    with pytest.warns(UserWarning, match="'bias' is not used"):
        maxcut.solve(graph, kind="qubo", weight="bias")


def test_fields_and_couplings():
    h, couplings = [1, -2, 0.5], np.array([[0, 3, -1], [1, 0, 2], [0, 0, 0]])
    least = min(s @ couplings @ s + s @ h for s in np.array(list(itertools.product([-1, 1], repeat=3))))
    pairs = {(i, j): w for (i, j), w in np.ndenumerate(couplings) if w}
    for problem in (h, couplings), (h, couplings.tolist()), (dict(enumerate(h)), pairs), (np.array(h), pairs):
        assert maxcut.solve(problem).value == least
    bqm = dimod.BQM(dict(enumerate(h)), pairs, 4, "SPIN")
    assert maxcut.solve(bqm.to_ising()).value == maxcut.solve(bqm.to_qubo()).value == least + 4


@pytest.mark.parametrize(("kind", "low"), [("qubo", 0), ("ising", -1)])
@pytest.mark.parametrize("seed", range(4))
def test_polynomials_against_enumeration(kind, low, seed):
    draw, labels = random.Random(seed), ["a", 7, (0, 1), None, 2.5, "b"]
    terms = {tuple(draw.choices(labels, k=draw.randrange(6))): draw.randint(-9, 9) / 4 for _ in range(15)}
    terms |= {(label,): 1 for label in labels}

    def energy(values):
        return sum(c * math.prod(map(values.get, key)) for key, c in terms.items())

    every = sorted(energy(dict(zip(labels, x, strict=True))) for x in itertools.product([low, 1], repeat=6))
    listed = maxcut.solve(terms, kind=kind, best=64).solutions
    assert [s.value for s in listed] == [energy(s.values) for s in listed] == every
    fixed = maxcut.solve(terms, kind=kind, fix={"a": low}, sense="max", certificate="proof")
    assert fixed.value == max(s.value for s in listed if s.values["a"] == low)
    assert maxcut.verify(terms, "proof", kind=kind, fix={"a": low}, sense="max").status == "optimal"
    maxcut.solve(terms, kind=kind, certificate="proof")
    maxcut.write(terms, f"{kind}.json", kind=kind)
    assert maxcut.verify(f"{kind}.json", "proof").value == every[0]


def test_parts():
    graph = nx.complete_graph("abcd")
    result = maxcut.solve(graph, parts=3, fix={"a": 2}, initial={"b": 1}, count=True, all_optima=True)
    assert (result.value, result.count, result.values["a"], len(set(result.solutions))) == (5, 12, 2, 12)
    for solution in result.solutions:
        assert sum(solution.values[u] != solution.values[v] for u, v in graph.edges) == 5
    maxcut.solve(graph, parts=3, certificate="proof")
    assert maxcut.verify(graph, "proof", parts=3).value == 5


def test_integers_in_a_file():
    Path("m.lp").write_text("Maximize\n 2 x + y\nSubject To\n x + y <= 4\nBounds\n -3 <= y <= 3\nGeneral\n x y\nEnd\n")
    assert maxcut.solve("m.lp", initial={"x": 2, "y": -2}).values == {"x": 7, "y": -3}
    assert maxcut.solve("m.lp", fix={"y": 0}).values == {"x": 4, "y": 0}


@pytest.mark.parametrize("kind", ["cut", "qubo", "ising"])
@pytest.mark.parametrize("dtype", [bool, np.int8, np.float32, float])
def test_a_large_matrix_is_the_same_problem_as_its_text(kind, dtype):
    draw = np.random.default_rng(1)
    band = sum(np.diag(draw.integers(-9, 9, 120 - abs(k)) / 2, k) for k in (-2, 0, 1)).astype(dtype)
    for matrix in [np.tril(band), np.triu(band) + np.triu(band, 1).T] if kind == "cut" else [band.T, band + band.T]:
        as_array, as_text = (maxcut.solve(matrix, kind=kind, certificate=name) for name in (None, "proof"))
        assert (as_array.status, as_array.exact, as_array.value) == ("optimal", True, as_text.value)
        assert maxcut.solve(matrix, kind=kind, fix=as_array.values).value == as_text.value


def test_a_large_matrix_is_checked():
    matrix = np.tri(120, k=-1)
    for place, value, cause in ((0, 0), 1, "diagonal"), ((0, 1), 2, "symmetric"), ((1, 0), np.nan, "finite"):
        changed = matrix.copy()
        changed[place] = value
        with pytest.raises(ValueError, match=cause):
            maxcut.solve(changed)


def test_showing_a_result(capsys):
    result = maxcut.solve(nx.gnp_random_graph(40, 0.5, seed=1), progress=True, best=2)
    assert f"value {result.value:g}" in capsys.readouterr().err.splitlines()[-1]
    plain = json.loads(json.dumps(result.to_dict()))
    assert (set(plain["side"]), plain["solutions"][0]["value"]) == (result.side, result.value)
    assert plain["trace"][-1]["bound"] == result.bound
    picture = ET.fromstring(result.plot()._repr_svg_())
    value, bound = (picture.find(f"*[@id='{name}']").get("d") for name in ("value", "bound"))
    assert value.rsplit("V")[-1] == bound.rsplit("V")[-1]  # the two meet


def test_no_library_is_imported_unasked():
    names = "numpy", "dimod", "qiskit", "pyomo", "pulp"
    code = f"import sys, maxcut; maxcut.solve([[0, 2], [2, 0]]); print(*sys.modules.keys() & {names})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
