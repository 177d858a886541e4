"""The dynamic programme, the orders and the search for protrusions, each against brute force."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from tests.solvers.small_graphs import atlas, from_networkx, random_graphs
from tsp12.arrays import NONE, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.equivalence import TERMINALS, small_signature
from tsp12.solvers.exact.protrusions.representatives import representative_for
from tsp12.solvers.exact.protrusions.signatures import signature_along, signature_of, ways
from tsp12.solvers.exact.protrusions.small_cuts import small_cuts
from tsp12.solvers.exact.refinement import canonical_order
from tsp12.solvers.exact.treewidth.ordering import sweep
from tsp12.solvers.graphs.connectivity import components


def way_of(edges, terminals):
    """None unless the edges are disjoint paths."""
    end, degree = {}, np.bincount(np.ravel(edges).astype(int), minlength=1)
    for u, v in edges:
        first, last = end.get(u, u), end.get(v, v)
        if first == v or degree.max() > 2:
            return None
        end[first], end[last] = last, first
    return tuple(
        NONE if p not in end else end[p] if end[p] < terminals else p for p in range(terminals)
    )


def most_edges_by_way(protrusion, terminals, cycle):
    table, edges = {}, protrusion.edges().tolist()
    for count in range(len(edges) + 1):
        for chosen in combinations(edges, count):
            full = cycle and [v for edge in chosen for v in edge if v >= terminals]
            if (not cycle or len(full) == 2 * (protrusion.n - terminals)) and (
                way := way_of(chosen, terminals)
            ):
                table[way] = count
    return table


@pytest.mark.parametrize("cycle", [False, True])
def test_each_way_has_the_most_edges_in_any_order(cycle):
    rng, passable = np.random.default_rng(0), 0
    for _ in range(60):
        terminals, inner = rng.integers(1, 5), rng.integers(3, 7)
        line = [(v, v + 1) for v in range(terminals, terminals + inner - 1)]
        exits = list(enumerate(terminals + rng.integers(inner, size=terminals)))
        chords = (terminals + rng.integers(inner, size=(3, 2))).tolist()
        protrusion = Graph.from_edges(terminals + inner, line + exits + chords)
        order = (terminals + rng.permutation(inner)).tolist()
        found = signature_along(protrusion, terminals, order, cycle, 10**9, Run())[0].witnesses
        assert {way: len(rows) for way, rows in found.items()} == most_edges_by_way(
            protrusion, terminals, cycle
        )
        assert all(
            way_of(protrusion.edges()[found[way]].tolist(), terminals) == way for way in found
        )
        passable += bool(found)
    assert passable > 10


def test_a_protrusion_that_takes_too_much_work_is_given_up():
    grid = from_networkx(nx.grid_2d_graph(6, 6))
    assert signature_of(grid, 0, False, 10**5, Run())[0] is None
    assert len(signature_of(grid, 0, False, 10**9, Run())[0].witnesses[()]) == 35


def test_a_sweep_orders_every_vertex_but_the_terminals_or_none():
    ladder = from_networkx(nx.circular_ladder_graph(40))
    assert sorted(sweep(ladder, 8, 2).tolist()) == list(range(2, 80))
    assert len(sweep(from_networkx(nx.complete_graph(12)), 8, 0)) == 0


def test_renumbered_copies_get_the_same_shape():
    protrusion, rng = from_networkx(nx.dodecahedral_graph()), np.random.default_rng(0)
    shapes = set()
    for _ in range(10):
        copy = protrusion.subgraph(ints([*rng.permutation(3), *3 + rng.permutation(17)]))
        order = canonical_order(copy, 3)
        assert sorted(order[:3]) == [0, 1, 2]
        shapes.add(copy.subgraph(order).edges().tobytes())
    assert len(shapes) == 1


def test_whatever_is_found_is_a_protrusion_of_the_size_asked_for():
    found = 0
    for graph in random_graphs(200, (10, 40)):
        plain = nx.Graph(graph.edges().tolist())
        for protrusion in small_cuts(graph, 2, 7, 3):
            assert 2 <= len(set(protrusion)) == len(protrusion) <= 7
            assert nx.cut_size(plain, protrusion) <= 3
            found += 1
    assert found > 200


@pytest.mark.parametrize(("size", "exits"), [(10, 2), (40, 3), (150, 4)])
def test_a_planted_protrusion_is_found(size, exits):
    graph = nx.disjoint_union(*(nx.random_regular_graph(5, n, seed=n) for n in (size, 1000)))
    graph.add_edges_from((v, size + v) for v in range(exits))
    assert small_cuts(from_networkx(graph), 8, 2 * size, 4) == [list(range(size))]


def test_each_small_protrusion_has_a_representative_that_gains_the_same_in_each_way():
    rng = np.random.default_rng(0)
    for inner in atlas(1, 2, 3, 4):
        if components(inner).max() == 0:
            exits = list(enumerate(TERMINALS + rng.integers(inner.n, size=TERMINALS)))
            protrusion = small_signature([*exits, *(TERMINALS + inner.edges())], cycle=False)
            representative = representative_for(protrusion, cycle=False)
            assert (
                len(
                    {
                        len(protrusion.best(way)) - len(representative.best(way))
                        for way in ways(TERMINALS)
                    }
                )
                == 1
            )
            assert representative.edges.max(initial=0) <= protrusion.edges.max()
