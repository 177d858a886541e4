"""`exact` and `best` know all that the other solvers know, and `bk87` does when it needs to."""

from itertools import chain

import networkx as nx
import numpy as np
import pytest

from tests.solvers.small_graphs import (
    atlas,
    cliques_on_hubs,
    from_networkx,
    glued_blocks,
    linked_triangles,
    random_graphs,
    solve,
)
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.bracket import tighten
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.two_matching import maximum_two_matching


def random_triangles(n, count, seed):
    corners = np.random.default_rng(seed).integers(n, size=(count, 3))
    return Graph.from_edges(n, corners[:, [0, 1, 1, 2, 2, 0]])


def mixed(count):
    kinds = (random_graphs, glued_blocks, cliques_on_hubs, linked_triangles)
    return chain(*(kind(count) for kind in kinds))


def test_the_quick_bounds_never_pass_the_optimum():
    met = 0
    for graph in chain(atlas(4, 5, 6), mixed(150)):
        bound, cover = LowerBound(graph, cut_vertex=True), pieces_of(maximum_two_matching(graph))
        tighten(graph, bound, cover, 2 * graph.n + 1, Run())
        optimum = optimum_by_subsets(graph)
        assert bound.cost <= optimum
        met += bound.cost == optimum
    assert met > 750


def test_no_approximation_algorithm_has_a_better_bound():
    for graph in chain(mixed(40), (random_triangles(300, 200, seed) for seed in range(5))):
        others = ("amp76", "amp87", "py119", "bk87")
        theirs = max(solve(name, graph).lower_bound for name in others)
        assert solve("best", graph).lower_bound >= theirs
        assert solve("exact", graph).lower_bound >= theirs


@pytest.mark.parametrize("name", ["exact", "best"])
def test_random_triangles_are_settled_without_the_programme(name):
    graph = random_triangles(3000, 2000, seed=0)
    result = solve(name, graph)
    assert result.optimal
    assert name == "best" or "paths" not in result.stages


def test_bk87_sees_at_once_that_three_cliques_on_a_vertex_need_two_paths():
    result = solve("bk87", from_networkx(nx.windmill_graph(3, 100)), time_limit=60)
    assert (result.status, result.cost, result.lower_bound) == ("ok", 300, 300)
