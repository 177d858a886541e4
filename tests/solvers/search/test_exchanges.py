import random
from fractions import Fraction

import networkx as nx
import pytest

import tsp12
from tests.solvers.oracles import two_matchings
from tests.solvers.structures import small_graph
from tsp12.arrays import pairs
from tsp12.formats import graph6
from tsp12.solvers.approximation.berman_karpinski import THEOREM_SIZE, Descent
from tsp12.solvers.base import Run
from tsp12.solvers.exact import bracket
from tsp12.solvers.graphs.links import edges_of, links_of, no_links
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.search import exchanges

# Three squares: the 2-matching's bound is 12, and the optimum, 14, is above 8/7 of that.
WEAK_BOUND = tsp12.Instance(graph6.decode(b"Kl?gKS?GW?_L"))


def potential(n, edges):
    network = nx.empty_graph(n)
    network.add_edges_from(edges)
    on_cycles = sum(map(len, nx.cycle_basis(network)))
    return nx.number_connected_components(network), -on_cycles, nx.number_of_isolates(network)


def as_set(links):
    return set(map(tuple, edges_of(links).tolist()))


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 7])
def test_the_exhaustive_search_stops_exactly_where_no_improvement_exists(size):
    for seed in range(60):
        graph = small_graph(seed, most=8).graph
        edges = graph.edges().tolist()[:13]
        graph = tsp12.Instance.from_edges(graph.n, edges).graph
        links = links_of(graph.n, pairs(random.Random(seed).sample(edges, len(edges))))
        every = [set(each) for each in two_matchings(graph.n, edges)]

        def is_improvable(state, n=graph.n, every=every):
            nearby = (other for other in every if len(other ^ state) <= size)
            return min(potential(n, other) for other in nearby) < potential(n, state)

        before = as_set(links)
        assert exchanges.improve(graph, links, Run(), size, exhaustive=True)
        assert as_set(links) in every
        assert not is_improvable(as_set(links)), seed
        assert (as_set(links) != before) == is_improvable(before), seed


def test_walks_only_ever_improve():
    for seed in range(300):
        graph = small_graph(seed, most=20).graph
        links = no_links(graph.n)
        for size in range(1, 8):
            before = as_set(links)
            exchanges.improve(graph, links, Run(), size)
            after = as_set(links)
            assert after == before or potential(graph.n, after) < potential(graph.n, before)
        assert graph.has_edges(edges_of(links)).all()


def test_a_search_out_of_time_leaves_no_half_made_exchange():
    graph = tsp12.generate("bipartite", n=60).graph
    links = links_of(graph.n, graph.edges())
    exchanges.improve(graph, links, Run(), 5)
    before = potential(graph.n, as_set(links))
    assert not exchanges.improve(graph, links, Run(deadline=0), THEOREM_SIZE, exhaustive=True)
    assert potential(graph.n, as_set(links)) <= before


def test_when_the_bound_is_what_is_weak_hamiltonicity_is_tested(monkeypatch):
    monkeypatch.setattr(bracket, "tighten", lambda *arguments: None)
    result = tsp12.solve(WEAK_BOUND, "bk87")
    assert (result.cost, result.lower_bound, result.certified) == (14, 13, True)
    assert result.details["tested_hamiltonicity"]


def test_the_search_grows_to_the_theorems_size_when_nothing_certifies():
    descent = Descent(WEAK_BOUND.graph, LowerBound(WEAK_BOUND.graph, cut_vertex=True), Run())
    descent.grow(Fraction(1))
    assert (descent.size, descent.in_time, descent.cost) == (THEOREM_SIZE, True, 14)


def test_bk87_grows_its_search_only_while_uncertified():
    sizes = set()
    for seed in range(200):
        result = tsp12.solve(small_graph(seed), "bk87", max_size=1)
        assert result.certified
        sizes.add(result.details["search_size"])
    assert {1, 3} <= sizes <= set(range(8))
