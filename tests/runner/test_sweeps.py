import json
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import tsp12
from tsp12.cli.sweep import command
from tsp12.errors import CheckError, InputError
from tsp12.formats import graph6
from tsp12.graph import Graph
from tsp12.solvers import gap
from tsp12.solvers.base import Run
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.subtour_lp import subtour_lp

ATLAS = [each for each in nx.graph_atlas_g() if 2 <= len(each) <= 7]
NET = Graph.from_edges(6, [(0, 1), (1, 2), (2, 0), (0, 3), (1, 4), (2, 5)])


def lines(graphs, write=nx.to_graph6_bytes):
    return b"".join(write(each, header=False) for each in graphs)


def sweep(stream, *words):
    done = CliRunner().invoke(command, ["--json", *words], stream, catch_exceptions=False)
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]


def test_the_largest_gaps_are_the_known_ones_and_their_witnesses_replay():
    rows = sweep(lines(ATLAS), "--gap")
    assert [(row["n"], row["graphs"], row["gap"]) for row in rows] == [
        (3, 4, "1/1"),
        (4, 11, "1/1"),
        (5, 34, "1/1"),
        (6, 156, "16/15"),
        (7, 1044, "16/15"),
    ]
    for row in rows:
        graph = graph6.decode(row["witness"].encode())
        assert optimum_by_subsets(graph) / subtour_lp(graph, Run()) == pytest.approx(row["ratio"])


def test_the_form_of_the_lines_and_the_cores_change_nothing():
    graphs = [each for each in ATLAS if len(each) == 6 and each.size() == 6]
    plain = sweep(lines(graphs), "--gap", "--cores", "1")
    assert sweep(b">>graph6<<" + lines(graphs).replace(b"\n", b"\r\n\n")[:-3], "--gap") == plain
    [sparse] = sweep(lines(graphs, nx.to_sparse6_bytes), "--gap")
    assert (sparse["gap"], sparse["graphs"]) == ("16/15", len(graphs))


def test_a_graph_too_large_for_the_cheap_bounds_is_measured_too():
    [row] = sweep(graph6.encode(tsp12.generate("subtour-gap", n=45).graph), "--gap")
    assert (row["gap"], row["optimum"], row["lp"]) == ("10/9", 50, "45")


def test_the_cheap_bound_is_the_best_over_all_sets_and_below_the_lp():
    graphs = [each for each in ATLAS if len(each) == 7][::23]
    masks = [[sum(1 << w for w in each[v]) for v in range(7)] for each in graphs]
    found = gap.optima_and_bounds(np.array(masks, np.int32))
    for each, (optimum, bound) in zip(graphs, found, strict=True):
        kept = (part for size in range(2, 8) for part in combinations(each, size))
        counts = [(nx.number_connected_components(each.subgraph(p)), 7 - len(p)) for p in kept]
        assert bound == 7 + max([0, *(count - gone for count, gone in counts if count > 1)])
        graph = Graph.from_edges(7, list(each.edges))
        assert bound <= gap.exact_subtour_lp(graph) <= optimum == optimum_by_subsets(graph)


@pytest.mark.parametrize(
    ("x", "is_solution"),
    [
        ([1, 1, 2, 1, 2, 2], True),
        ([2, 2, 0, 2, 0, 0], False),  # the triangle
        ([0, 0, 3, 0, 0, 0], False),  # one edge above 1
        ([2, 2, 2, 0, 0, 0], False),  # three edges at a vertex
    ],
)
def test_a_solution_is_held_to_every_constraint(x, is_solution):
    assert gap._is_solution(NET, np.array(x), 2) == is_solution


def test_a_value_that_rounding_spoils_is_refused(monkeypatch):
    assert gap.exact_subtour_lp(NET, Fraction(15, 2)) is None
    monkeypatch.setattr(gap, "_DENOMINATOR", 1)
    with pytest.raises(CheckError, match="could not be proved"):
        gap.exact_subtour_lp(NET)


@pytest.mark.parametrize(
    ("stream", "words", "cause"),
    [
        (b"ECqg\nECq!\n", ["--gap"], "line 2: bad graph6 byte"),
        (b"ECqg\nECqh\n", ["--gap"], "line 2: the last byte has a bit set"),
        (b"ECqg\nFCqg\n", ["--gap"], "line 2: the line is cut short"),
        (b"&BP_\n", ["--gap"], "only undirected"),
        (b"", ["--gap"], "no graph of 3 or more vertices"),
        (b"ECqg\n", ["--gap", "--seeds", "3"], "runs no solver"),
        (b"&BP_\nECqg\n", ["--cores", "1"], "line 2 .ECqg.: sweep graphs and digraphs apart"),
    ],
)
def test_bad_input_is_refused_with_its_line(stream, words, cause):
    with pytest.raises(InputError, match=cause):
        sweep(stream, *words)


@pytest.mark.skipif(not shutil.which("nauty-directg"), reason="needs nauty")
def test_digraphs_are_swept_with_the_directed_solvers():
    stream = subprocess.check_output("nauty-geng -q 3 | nauty-directg -q", shell=True)
    rows = sweep(stream, "--cores", "1")
    assert [(row["solver"], row["runs"]) for row in rows] == [
        (solver, 3 * 16) for solver in ("pez43", "cyclecover", "greedy", "paluch54")
    ]
    for row in rows:
        witness = tsp12.Instance(graph6.decode(row["witness"].encode()))
        result = tsp12.solve(witness, row["solver"], ties="random", seed=row["seed"])
        assert (result.cost, tsp12.solve(witness, "cpsat").cost) == (row["cost"], row["optimum"])
