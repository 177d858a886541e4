from contextlib import closing, suppress
from itertools import chain, islice, pairwise

import networkx as nx
import numpy as np
import pytest

from tests.solvers.exact.cycles.brute_force import edge_set, open_cases
from tests.solvers.exact.cycles.test_search import assert_among, decide, finish
from tests.solvers.exact.schedules import without
from tests.solvers.small_graphs import from_networkx
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.gadgets.assembly import GadgetSearch
from tsp12.solvers.exact.cycles.gadgets.finder import GadgetFinder
from tsp12.solvers.exact.cycles.gadgets.symmetry import automorphisms, orbits_of
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.cycles.search import CycleSearch
from tsp12.solvers.exact.cycles.splitting import split


def result(steps):
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def inflated(base, seed=0):
    """Each vertex of a cubic graph becomes a cube less a corner, which has three ways through."""
    cube = nx.convert_node_labels_to_integers(nx.hypercube_graph(3))
    ports, inside = list(cube[7]), np.array(cube.subgraph(range(7)).edges)
    edges = [edge for v in base for edge in (7 * v + inside).tolist()]
    for u, v in base.edges:
        edges.append([7 * a + ports[list(base[a]).index(b)] for a, b in ((u, v), (v, u))])
    name = np.random.default_rng(seed).permutation(7 * len(base))
    return Graph.from_edges(len(name), name[edges]), name.reshape(-1, 7).tolist()


def is_cycle(graph, edges):
    cover = nx.Graph(edges.tolist())
    is_cover = dict(cover.degree) == dict.fromkeys(range(graph.n), 2)
    return is_cover and nx.is_connected(cover) and graph.has_edges(edges).all()


def test_gadgets_are_found_however_they_are_numbered():
    graph, blocks = inflated(nx.random_regular_graph(3, 40, seed=0))
    gadgets = result(GadgetFinder(ResidualGraph.whole(graph)).partition())
    assert sorted(v for gadget in gadgets for v in gadget.vertices) == list(range(graph.n))
    block_of = {v: set(block) for block in blocks for v in block}
    assert all(block_of[v] <= set(each.vertices) for each in gadgets for v in each.vertices)


def test_a_random_graph_has_no_gadgets():
    residual = ResidualGraph.whole(from_networkx(nx.random_regular_graph(6, 200, seed=0)))
    gadgets = GadgetSearch(residual, np.random.default_rng(0))
    assert len(list(gadgets.find())) <= 1000
    assert not gadgets.has_gadgets


@pytest.mark.parametrize(
    ("base", "exists"),
    [
        (nx.random_regular_graph(3, 40, seed=0), True),
        (nx.generalized_petersen_graph(20, 3), True),
        (nx.generalized_petersen_graph(11, 2), False),
    ],
)
def test_the_walks_fit_gadgets_into_a_single_cycle_or_go_on(base, exists):
    graph, _ = inflated(base)
    assembly = GadgetSearch(residual := ResidualGraph.whole(graph), np.random.default_rng(0))
    steps = islice(chain(assembly.find(), assembly.walk()), 100_000 if exists else 2000)
    assert any(assembly.solution is not None for _ in steps) == exists
    assert not exists or is_cycle(graph, residual.lifted(assembly.solution))


def test_the_search_takes_the_cycle_of_a_walk(monkeypatch):
    def barren(search):
        search._barren += 10**6
        return 1

    monkeypatch.setattr(CycleSearch, "_solve", barren)
    graph, _ = inflated(nx.random_regular_graph(3, 40, seed=0))
    with closing(CycleSearch(graph, Run().part(120), without("reductions"))) as search:
        assert is_cycle(graph, np.column_stack([finish(search), np.roll(search.cycle, 1)]))


@pytest.mark.parametrize(
    ("graph", "orbit"), [(nx.cycle_graph(12), 12), (nx.cubical_graph(), 8), (nx.frucht_graph(), 1)]
)
def test_automorphisms_take_a_vertex_to_each_of_its_images(graph, orbit):
    graph = from_networkx(graph)
    mappings = result(automorphisms(graph, np.zeros(graph.n, np.int64)))
    assert len({0, *(mapping[0] for mapping in mappings)}) == orbit == 1 + len(mappings)
    for mapping in mappings:
        assert edge_set(mapping[graph.edges()].tolist()) == edge_set(graph.edges().tolist())


def test_orbits_are_the_cycles_of_a_mapping():
    assert orbits_of(np.array([3, 1, 4, 5, 2, 6, 0])).tolist() == [0, 1, 2, 0, 2, 0, 0]


def test_splitting_alone_agrees_with_brute_force():
    splits = 0
    for graph, cycles, residual in open_cases():
        with suppress(NoCycle):
            if split(residual):
                splits += 1
                assert_among(decide(graph, schedule=without("reductions")), cycles)
    assert splits > 20


@pytest.mark.parametrize("last", [nx.dodecahedral_graph(), nx.petersen_graph()])
def test_a_chain_of_two_edge_cuts_is_solved_side_by_side(last):
    joined = nx.disjoint_union_all([nx.dodecahedral_graph()] * 5 + [last])
    for a, b in pairwise(range(0, 120, 20)):
        joined.remove_edges_from([(a + 1, a + 2), (b, b + 1)])
        joined.add_edges_from([(a + 1, b), (a + 2, b + 1)])
    graph = from_networkx(joined)
    assert split(ResidualGraph.of(graph))
    assert (decide(graph, schedule=without("reductions")) is not None) == (len(last) == 20)
