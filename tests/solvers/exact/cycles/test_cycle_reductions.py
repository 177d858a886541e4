from collections import Counter

import networkx as nx
import numpy as np
import pytest

from tests.solvers.exact.cycles.brute_force import cases, edge_set, open_cases, survivors
from tests.solvers.small_graphs import from_networkx
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.counting import balanced
from tsp12.solvers.exact.cycles.elimination import Elimination
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.treewidth import tables
from tsp12.solvers.exact.treewidth.ordering import least_fill


def eliminated(residual, order, allowed=10**9):
    programme = Elimination(residual, allowed)
    for v in order:
        list(programme.eliminate(v))
    return programme.thinned()


def test_the_cases_are_of_both_kinds_with_and_without_taken_paths():
    kinds = Counter((bool(cycles), len(left.paths()) > 0) for _, cycles, left in open_cases())
    assert len(kinds) == 4
    assert min(kinds.values()) >= 10


def test_degrees_lose_no_cycle():
    for graph, cycles in cases():
        assert survivors(cycles, ResidualGraph.of, graph) == cycles


def test_deciding_edges_keeps_just_the_cycles_that_agree():
    rng = np.random.default_rng(0)
    for _, cycles, residual in open_cases():
        take, drop = rng.random((2, len(residual.edges))) < 0.12
        taken, dropped = (edge_set(residual.name[residual.edges[e]].tolist()) for e in (take, drop))
        agreeing = {cycle for cycle in cycles if taken <= cycle and not dropped & cycle}
        assert survivors(cycles, residual.after, take, drop) == agreeing


def test_degrees_alone_solve_a_dense_graph_with_one_cycle():
    """Sheehan's graph: a ring in which each odd vertex is also joined to all later ones."""
    ring = [(v, (v + 1) % 40) for v in range(40)]
    chords = [(u, v) for u in range(1, 40, 2) for v in range(u + 1, 40)]
    residual = ResidualGraph.of(Graph.from_edges(40, ring + chords))
    assert edge_set(residual.taken.tolist()) == edge_set(ring)


def test_counting_loses_no_cycle():
    for _, cycles, residual in open_cases():
        assert survivors(cycles, balanced, residual) == cycles


def test_counting_drops_an_edge_within_one_of_two_equal_sides():
    graph = nx.complete_bipartite_graph(5, 5)
    graph.add_edge(0, 1)
    left = balanced(ResidualGraph.of(from_networkx(graph)))
    assert len(left.edges) == 25
    assert [0, 1] not in left.edges.tolist()


def test_counting_refutes_unequal_sides():
    residual = ResidualGraph.of(from_networkx(nx.complete_bipartite_graph(20, 21)))
    with pytest.raises(NoCycle):
        balanced(residual)


def test_eliminating_every_vertex_leaves_one_cycle_if_there_is_any():
    for _, cycles, residual in open_cases():
        order = least_fill(residual.shape(), 13, Run())
        assert len(survivors(cycles, eliminated, residual, order)) == min(1, len(cycles))


@pytest.mark.parametrize("allowed", [300, 3000, 10**6])
def test_eliminating_any_vertices_keeps_a_cycle(allowed):
    rng, thinned = np.random.default_rng(allowed), 0
    for _, cycles, residual in open_cases():
        order = rng.permutation(residual.n)[: rng.integers(residual.n) + 1].tolist()
        kept = survivors(cycles, eliminated, residual, order, allowed)
        assert bool(kept) == bool(cycles)
        thinned += kept != cycles
    assert thinned > 0 or allowed == 300


@pytest.mark.parametrize("n", [17, 18])
def test_elimination_is_right_with_every_slot_in_use(monkeypatch, n):
    """GP(n, 2) has no Hamiltonian cycle just when n is 5 modulo 6 (Alspach, 1983)."""
    join, widths = tables.join, set()

    def watched(left, right, layout, *rest):
        widths.add(len(layout))
        return join(left, right, layout, *rest)

    monkeypatch.setattr(tables, "join", watched)
    start = ResidualGraph.of(from_networkx(nx.generalized_petersen_graph(n, 2)))
    for seed in range(10):
        order = np.random.default_rng(seed).permutation(start.n).tolist()
        try:
            left = eliminated(start, order, 10**7)
            left = eliminated(left, least_fill(left.shape(), 13, Run())) if left.n else left
        except NoCycle:
            assert n % 6 == 5
        else:
            assert nx.is_isomorphic(nx.Graph(left.taken.tolist()), nx.cycle_graph(2 * n))
    assert max(widths) == 14


def test_a_narrow_part_behind_two_edges_becomes_one_path():
    graph = nx.disjoint_union(nx.complete_graph(20), nx.circular_ladder_graph(30))
    graph.add_edges_from([(0, 20), (1, 21)])
    residual = ResidualGraph.of(from_networkx(graph))
    left = eliminated(residual, least_fill(residual.shape(), 13, Run()))
    assert left.n == 20
    assert left.name[left.paths()].tolist() == [[0, 1]]


def test_elimination_stops_when_its_memory_is_full(monkeypatch):
    monkeypatch.setattr(tables, "MOST_STORED", 100)
    residual = ResidualGraph.of(from_networkx(nx.circular_ladder_graph(100)))
    assert eliminated(residual, least_fill(residual.shape(), 13, Run())).n > 100
