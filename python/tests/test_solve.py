import itertools
import math
import os
import random
import sys
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import maxcut

LABELS = [1, "1", (1,), (0, ("a", 2)), frozenset([3]), 2.5, "", "a b\n", b"x", np.int64(7), object(), "\ud800"]
TRIANGLE = {("a", "b"): 1, ("b", "c"): 2, ("a", "c"): 3}


def weigh(graph, side):
    return nx.cut_size(graph, side, set(graph) - set(side), "weight")


def cuts(graph):
    return [weigh(graph, side) for size in range(len(graph) + 1) for side in itertools.combinations(graph, size)]


@pytest.mark.parametrize("family", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(3))
def test_graphs_are_answered_in_their_own_labels(family, seed):
    draw = random.Random(seed)
    labels, graph = draw.sample(LABELS, 8), family()
    graph.add_nodes_from(labels)
    for _ in range(20):
        graph.add_edge(draw.choice(labels[1:]), draw.choice(labels[1:]), weight=draw.randint(-8, 12) / 4)
    for sense, extreme in ("max", max), ("min", min):
        result = maxcut.solve(graph, sense=sense)
        assert (result.status, result.exact, result.gap) == ("optimal", True, 0)
        assert result.value == result.bound == extreme(cuts(graph)) == weigh(graph, result.side)
        assert list(result.assignment.items()) == [(v, int(v in result.side)) for v in graph]


@pytest.mark.parametrize("problem", [{}, nx.Graph(), nx.empty_graph(1), nx.empty_graph(3), np.zeros((0, 0))])
@pytest.mark.parametrize("kind", ["cut", "qubo", "ising"])
def test_empty_problems(problem, kind):
    result = maxcut.solve(problem, kind=kind)
    assert (result.status, result.value, len(result.assignment)) == ("optimal", 0, len(problem))


def test_weight_names_an_attribute():
    graph = nx.Graph([(0, 1, {"weight": 5, "length": 7}), (1, 2, {})])
    assert [maxcut.solve(graph, weight=name).value for name in ("weight", "length", None)] == [6, 8, 2]


@pytest.mark.parametrize("number", [np.int8, np.uint64, np.float16, np.float32, np.float64, Fraction, Decimal])
def test_numbers_of_any_type(number):
    result = maxcut.solve({pair: number(w) for pair, w in TRIANGLE.items()}, np.float32(9), seed=np.int64(3))
    assert (result.value, result.exact) == (5, True)


def test_floats_count_as_they_are_printed():
    assert maxcut.solve({(0, 1): 0.1, (1, 2): 0.2}).value == 0.3
    result = maxcut.solve({(0, 1): math.pi, (1, 2): math.e * 1e-7})
    assert (result.status, result.exact, result.value) == ("optimal", False, pytest.approx(math.pi + math.e * 1e-7))


def objects(weight):
    """Returns problems whose optimum is minus the weight, with it in each place that a number can have."""
    edge = {(0, 1): -weight}
    yield edge, {"sense": "min"}
    yield edge, {"kind": "qubo"}
    yield {(0, 0): weight}, {"kind": "ising"}
    yield np.array([[0, weight], [weight, 0]], object), {"kind": "cut", "sense": "max"}
    for linear, quadratic, offset in ({0: -weight, 1: 0.0}, {}, 0), ({}, edge, 0), ({}, {}, -weight):
        yield dimod.BQM(linear, quadratic, offset, "BINARY", dtype=object), {}


@pytest.mark.parametrize(
    ("weight", "exact"),
    [
        (Fraction(1, 10), True),
        (Fraction(1, 2**60), True),
        (Decimal("1.234"), True),
        (Decimal("1e30"), True),
        (10**30, True),
        (2**70, True),
        (Fraction(1, 3), False),
        (1 + Fraction(1, 3 * 10**900), False),
        (1 + Fraction(1, 10**900), False),
        (Decimal("0.10000000000000000001"), False),
        (np.longdouble(0.5), True),
        (1 + np.finfo(np.longdouble).eps, np.finfo(np.longdouble).nmant == 52),
    ],
    ids=lambda x: type(x).__name__,
)
@pytest.mark.filterwarnings("ignore:.*digits")
def test_only_numbers_that_keep_their_digits_are_exact(weight, exact):
    for problem, options in objects(weight):
        result = maxcut.solve(problem, **options)
        assert (result.status, result.exact) == ("optimal", exact)
        assert abs(result.value) == pytest.approx(float(weight), rel=1e-15, abs=0)
        if not exact and result.sense == "min":
            assert Fraction(result.bound) <= -Fraction(*weight.as_integer_ratio())


def test_numbers_that_would_lose_too_much_are_refused():
    for weight in 2**53 + 1, Decimal(2**53 + 1), Fraction(10**20, 3), Decimal("1e-999999"), Fraction(10**400):
        for problem, options in objects(weight):
            with pytest.raises(ValueError, match="float"):
                maxcut.solve(problem, **options)


def test_loops_add_up_as_they_are_printed():
    graph = nx.MultiGraph([(0, 0, {"weight": -0.1}), (0, 0, {"weight": Decimal("-0.2")})])
    result = maxcut.solve(graph, kind="qubo")
    assert (result.value, result.exact) == (-0.3, True)
    graph = nx.MultiGraph([(0, 0, {"weight": Fraction(-1, 3)}), (0, 0, {"weight": Fraction(-2, 3)})])
    result = maxcut.solve(graph, kind="qubo")
    assert (result.value, result.exact) == (-1, True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs names that are not Unicode")
def test_names_of_files_need_not_be_utf8():
    name = os.fsdecode(b"caf\xe9")
    maxcut.write(TRIANGLE, name + ".mc")
    assert maxcut.solve(name + ".mc", certificate=name + ".proof", checkpoint=name).value == 5
    assert {b"caf\xe9", b"caf\xe9.proof"} <= set(os.listdir(b"."))
    assert maxcut.solve(name + ".mc", resume=name).value == 5
    assert maxcut.verify(name + ".mc", name + ".proof")


def test_messages_name_a_constraint_by_its_label():
    x, y, z = dimod.Binaries("xyz")
    cqm = dimod.ConstrainedQuadraticModel()
    cqm.add_constraint(x + y >= 1, label="c2")
    cqm.add_constraint(x / 3 + y / 3 + z / 3 == 1, label=("budget", 1))
    with pytest.warns(UserWarning, match=r"constraint \('budget', 1\) has"):
        maxcut.solve(cqm)


def test_dicts_listed_both_ways():
    assert maxcut.solve({(0, 1): 2, (1, 0): 2}).value == 2
    assert maxcut.solve({(0, 1): 2, (1, 0): 3}).value == 5
    assert maxcut.solve({(0, 1): -2, (1, 0): -2}, kind="qubo").value == -4


@pytest.mark.parametrize("form", [np.array, np.triu, np.tril, scipy.sparse.csr_matrix, scipy.sparse.dok_array])
def test_matrices(form):
    upper = np.triu(np.random.default_rng(1).integers(-3, 6, (7, 7)), 1)
    graph = nx.from_numpy_array(upper + upper.T)
    result = maxcut.solve(form(upper + upper.T))
    assert result.value == max(cuts(graph)) == weigh(graph, result.side)


def test_matrices_of_other_kinds():
    q = np.random.default_rng(2).integers(-5, 5, (6, 6))
    assert maxcut.solve(q, kind="qubo").value == min(x @ q @ x for x in np.array(list(np.ndindex((2,) * 6))))
    assert maxcut.solve(~np.eye(4, dtype=bool)).value == 4
    assert maxcut.solve(np.ones((4, 4)), kind="cut").value == 4
    assert maxcut.solve(pd.DataFrame([[0, 2], [2, 0]], ["a", "b"], ["a", "b"])).side in ({"a"}, {"b"})


def test_files():
    Path("links.csv").write_text("from,to,weight,length\nBern,Oslo,2,5\nOslo,Riga,3,5\nRiga,Riga,1,1\n")
    with pytest.warns(UserWarning, match="loop"):
        result = maxcut.solve(Path("links.csv"), weight="length", initial=["Oslo"])
    assert (result.value, result.assignment) == (10, {"Bern": 0, "Oslo": 1, "Riga": 0})
    Path("spins.txt").write_text("a a 1\na b 1\n")
    assert maxcut.solve("spins.txt", format="ising-list").assignment == {"a": -1, "b": 1}


@pytest.mark.parametrize(
    ("problem", "options", "error", "cause"),
    [
        ([1, 2], {}, TypeError, "not list"),
        ({"a": 1}, {}, TypeError, "pairs"),
        ({(0, 1): "3"}, {}, TypeError, "real number"),
        ({(0, 1): np.complex128(1)}, {}, TypeError, "real number"),
        ({(0, 1): math.nan}, {}, ValueError, "finite"),
        ({(0, 1): 2**53 + 1}, {}, ValueError, "exactly"),
        ({(0, 0): 1}, {}, ValueError, "kind="),
        (np.ones((2, 2)), {}, ValueError, "diagonal"),
        (np.ones((2, 3)), {}, ValueError, "square"),
        (np.array([[0, 1], [2, 0]]), {}, ValueError, "symmetric"),
        ("missing.mc", {}, FileNotFoundError, "missing.mc"),
        (TRIANGLE, {"kind": "QUBO"}, ValueError, "kind is"),
        (TRIANGLE, {"time_limit": -1}, ValueError, "time_limit"),
        (TRIANGLE, {"timelimit": 1}, TypeError, "timelimit"),
        (TRIANGLE, {"initial": ["z"]}, ValueError, "not in the problem"),
        (TRIANGLE, {"best": 0}, ValueError, "at least 1"),
        (TRIANGLE, {"best": 2, "certificate": "proof"}, ValueError, "one optimum"),
        (TRIANGLE, {"certificate": "no/folder"}, ValueError, "certificate"),
    ],
)
def test_bad_input(problem, options, error, cause):
    with pytest.raises(error, match=cause):
        maxcut.solve(problem, **options)
    assert maxcut.solve(TRIANGLE, math.inf).value == 5


def test_limits_checkpoints_and_initial_solutions(hard):
    points = []
    first = maxcut.solve(hard, gap=0.2, workers=1, checkpoint="run", progress=points.append)
    assert (first.status, first.trace, points[-1].value) == ("gap_limit", points, first.value)
    for options in {"resume": "run"}, {"initial": first.side}, {"initial": first.assignment}:
        later = maxcut.solve(hard, timedelta(microseconds=1), **options)
        assert later.status == "time_limit"
        assert later.bound > later.value == nx.cut_size(hard, later.side) >= first.value


def test_side_size():
    star = nx.star_graph(5)
    assert maxcut.solve(star, side_size="half", certificate="proof").value == 3
    assert maxcut.verify(star, "proof", side_size="half").status == "optimal"
    assert not maxcut.verify(star, "proof")
    assert maxcut.solve(star, side_size=1).side == {0}
    assert maxcut.solve(star, side_size=2, sense="min", count=True).count == 10
    with pytest.raises(ValueError, match="7 of 6"):
        maxcut.solve(star, side_size=7)


@pytest.mark.parametrize("seed", range(5))
def test_lists_and_counts_against_enumeration(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(8, 0.3, seed), dict(enumerate(LABELS)))
    values = sorted(cuts(graph), reverse=True)[::2]  # a cut and its mirror image are one
    optima = maxcut.solve(graph, all_optima=True, count=True)
    distinct = {frozenset([solution.side, frozenset(graph) - solution.side]) for solution in optima.solutions}
    assert optima.count == len(optima.solutions) == len(distinct) == values.count(values[0])
    best = maxcut.solve(graph, best=40)
    assert [s.value for s in best.solutions] == [weigh(graph, s.side) for s in best.solutions] == values[:40]
    assert (optima.complete, best.complete, best.count) == (True, True, None)


def test_lists_that_are_cut_short(hard):
    capped = maxcut.solve(nx.empty_graph(20000), all_optima=True, count=True, max_solutions=2)
    assert (len(capped.solutions), capped.complete, capped.count == 2**19999) == (2, False, True)
    stopped = maxcut.solve(hard, best=3, time_limit=1e-9)
    assert stopped.complete is False


@pytest.mark.parametrize(
    ("problem", "name"),
    [
        (nx.petersen_graph(), "g.mc"),
        (nx.DiGraph(nx.petersen_graph()), "g.mc"),
        (dimod.generators.ran_r(3, 9, seed=1), "m.json"),
        (dimod.Binary("x") * dimod.Spin("s") - 3 * dimod.Binary("x"), "m.lp"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*summed")
def test_certificates(problem, name):
    result = maxcut.solve(problem, certificate="proof")
    assert maxcut.write(problem, name) == list(result.assignment)
    for stated in problem, name:
        verdict = maxcut.verify(stated, "proof")
        assert (bool(verdict), verdict.status, verdict.value) == (True, "optimal", result.value)
    verdict = maxcut.verify(TRIANGLE, "proof")
    assert (bool(verdict), verdict.status, bool(verdict.reason)) == (False, "rejected", True)
    with pytest.raises(ValueError, match="missing"):
        maxcut.verify(problem, "missing")
