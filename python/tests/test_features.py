import inspect
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import maxcut

RING = nx.cycle_graph("abcde")


def test_cutoffs_and_targets(hard):
    assert maxcut.solve(RING, cutoff=3).value == 4
    assert maxcut.solve(RING, cutoff=4.5, certificate="proof").status == "cutoff"
    assert maxcut.verify(RING, "proof", cutoff=4.5).valid
    reached = maxcut.solve(hard, stop_at=5000)
    assert (reached.status, reached.value >= 5000) == ("target", True)


def test_each_better_solution_is_reported(hard):
    found = []

    def keep(solution):
        found.append(solution)
        raise StopIteration

    assert maxcut.solve(hard, on_solution=keep).status == "interrupted"
    assert found[0].value == nx.cut_size(hard, found[0].side)
    Path("spins.pauli").write_text("ZZZ 1\nIIZ 1\nIZI -1\n")
    assert maxcut.solve("spins.pauli", on_solution=found.append).values == found[-1].values == {"0": -1, "1": 1, "2": 1}


def test_warm_starts(hard):
    first = maxcut.solve(hard, gap=0.2, warm=True)
    assert maxcut.solve(hard, 1e-9, warm=True).value >= first.value > maxcut.solve(hard, 1e-9).value


def test_bounds_and_their_vectors():
    root = maxcut.bound(nx.relabel_nodes(nx.cycle_graph(5), {0: "z"}), relaxation="basic")
    vectors = np.array(root.vectors)
    relaxed = sum(1 - vectors[i] @ vectors[i - 1] for i in range(5)) / 2
    assert (root.status, root.value, relaxed) == ("bounded", 4, pytest.approx(4.5225, abs=0.01))
    assert 4 <= root.bound < 4.53
    assert maxcut.bound(RING, vectors=False).vectors is None


def test_levels():
    result = maxcut.solve(RING, levels=2)
    assert (result.levels, result.complete) == ([maxcut.Level(4, 5), maxcut.Level(2, 10)], True)
    assert result.to_dict()["levels"][1] == {"value": 2, "count": 10}


def test_heuristic(hard):
    assert maxcut.solve(hard, heuristic=True, stop_at=5000).status == "target"
    with pytest.raises(ValueError, match="heuristic"):
        maxcut.solve(hard, heuristic=True)


def test_each_flag_is_a_keyword():
    usage = subprocess.run([sys.executable, "-m", "maxcut", "solve", "--help"], capture_output=True, text=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE)}
    reading = {"format", "duplicates", "header", "decimal", "encoding", "source", "target"}
    assert (
        flags - inspect.signature(maxcut.solve).parameters.keys() - {"help"}
        == {"json", "output", "quiet", "trace", "plot"} | reading
    )
