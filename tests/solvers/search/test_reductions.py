from itertools import chain

import networkx as nx
import numpy as np
import pytest

from tests.solvers.small_graphs import (
    assert_needs_as_many_paths,
    atlas,
    cliques_on_hubs,
    fewest_paths,
    from_networkx,
    glued_blocks,
    random_graphs,
)
from tsp12.arrays import ints, pairs
from tsp12.generators.registry import generate
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.search.reduced_graph import ReducedGraph
from tsp12.solvers.search.reductions import drop_bypassed_edges, reduced, trim_leaf_blocks


def hub_bound(graph):
    core = ReducedGraph(graph)
    core.add_hub_bound(pairs([]), Run())
    return core


@pytest.mark.parametrize("rule", [drop_bypassed_edges, trim_leaf_blocks, reduced])
def test_each_rule_keeps_the_fewest_paths(rule):
    graphs = [atlas(3, 4, 5, 6, 7), random_graphs(400, (5, 13)), glued_blocks(500, most=12)]
    changed = 0
    for graph in chain(*graphs, cliques_on_hubs(200, most=12)):
        smaller = rule(graph).graph
        assert_needs_as_many_paths(graph, smaller)
        changed += smaller.m < graph.m
    assert changed > 500


def test_trimming_solves_a_tree_outright():
    paths = trim_leaf_blocks(generate("tree", n=2001).graph).graph
    assert paths.degrees().max() == 2
    assert paths.m == paths.n - (components(paths).max() + 1)


def test_the_hub_bound_holds_in_each_component_and_can_beat_the_two_matching():
    gains = 0
    for graph in chain(random_graphs(200), glued_blocks(200, most=14), cliques_on_hubs(600)):
        core, plain = hub_bound(graph), ReducedGraph(graph)
        plain.maximum_two_matching(pairs([]), Run())
        for component, needed in enumerate(core.bound.paths):
            part = graph.subgraph(ints(np.flatnonzero(core.bound.component == component)))
            assert needed <= fewest_paths(part)
        assert (core.bound.paths >= plain.bound.paths).all()
        gains += core.bound.paths.sum() > plain.bound.paths.sum()
    assert gains > 20


def test_the_hub_bound_counts_cliques_that_hang_on_the_same_hubs():
    parts = nx.disjoint_union_all([nx.complete_graph(5)] * 6 + [nx.empty_graph(4)])
    graph = from_networkx(nx.full_join(parts, nx.empty_graph(3), rename=("a", "b")))
    assert hub_bound(graph).bound.paths.tolist() == [10 - 3]


def test_a_triangle_keeps_a_path():
    assert reduced(Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])).graph.m == 2
