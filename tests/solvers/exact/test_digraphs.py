"""`exact` on digraphs: each shortcut against brute force, with its proof checked."""

import json
from itertools import chain
from pathlib import Path

import pytest

import tsp12
from benchmarks.pieced import partly_directed, pieced
from tests.solvers.exact.schedules import without
from tests.solvers.exact.test_bracket import mixed
from tests.solvers.small_graphs import random_graphs
from tsp12.certificate import proved_bound
from tsp12.solvers.base import Run
from tsp12.solvers.exact.directed import solve_digraph
from tsp12.solvers.exact.schedule import DEFAULT
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.tour import tour_cost

SLOW = (Path(__file__).parents[2] / "data" / "two-way-pieces.d6").read_text().split()


def proved(digraph, schedule=DEFAULT):
    """The optimum, and the keys of its proof."""
    solution = solve_digraph(digraph, Run(wants_proof=True), schedule)
    proof = json.loads(json.dumps(solution.proof()))
    bound = proved_bound(digraph.n, digraph.arcs.tolist(), proof, directed=True)
    assert bound == solution.lower_bound == tour_cost(digraph, solution.tour)
    return bound, set(proof)


@pytest.mark.parametrize(("line", "paths"), list(enumerate([2, 3, 2, 2, 1, 3])))
def test_protrusions_behind_two_way_edges_are_seen(tmp_path, line, paths):
    (file := tmp_path / "one.d6").write_text(SLOW[line])
    digraph = tsp12.read(file).digraph
    assert proved(digraph) == (digraph.n + paths, {"underlying"})


@pytest.mark.parametrize("part", ["underlying", "apex"])
def test_each_shortcut_agrees_with_brute_force(part):
    """With no search and no quick bounds, so that they are needed."""
    others = {"underlying", "apex"} - {part}
    schedule = without(*others, "local_search", "quick_bounds")
    used = set()
    for seed, graph in enumerate(chain(mixed(12), random_graphs(30))):
        digraph = partly_directed(graph, [0.1, 0.4][seed % 2], seed)
        optimum, keys = proved(digraph, schedule)
        assert optimum == optimum_by_subsets(digraph)
        used |= keys
    assert part in used


def test_other_graphs_prove_no_more_than_is_true_of_the_digraph():
    """A directed path of four vertices. With the apex it has a cycle, so no hub can refute one."""
    arcs = [[0, 1], [1, 2], [2, 3]]
    for key, size in (("underlying", 4), ("apex", 15)):
        steps = ({part: [["hubs", [v]]]} for part in ("paths", "cycle") for v in range(size))
        bounds = {proved_bound(4, arcs, {key: each}, directed=True) for each in steps}
        assert max(bounds) == (5 if key == "underlying" else 4)


@pytest.mark.parametrize("seed", range(3))
def test_one_way_edges_among_snarks_agree_with_sat(seed):
    digraph = partly_directed(pieced("petersen-linked", 4, seed), 0.2, seed)
    assert proved(digraph)[0] == tsp12.solve(tsp12.Instance(digraph), "sat").lower_bound


def test_with_no_time_the_bound_is_that_of_pez43():
    instance = tsp12.generate("directed-gnp", n=300, degree=2, two_way=0.8)
    theirs = tsp12.solve(instance, "pez43").lower_bound
    assert tsp12.solve(instance, "exact", time_limit=1e-9).lower_bound >= theirs > 300
