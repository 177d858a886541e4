import threading
import time

import networkx as nx
import pytest

from tests.solvers.small_graphs import atlas, from_networkx, solve
from tsp12.generators.registry import generate
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Run
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.plain.maxsat import fewest_paths
from tsp12.solvers.exact.plain.sat import SatOptions, hamiltonian_cycle, sat
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.graphs.kruskal import greedy_tour


def test_the_solver_for_large_formulas_finds_the_same_cycles(monkeypatch):
    monkeypatch.setattr("tsp12.solvers.exact.plain.sat.LARGE_FORMULA", 0)
    for graph in list(atlas(7))[::8]:
        assert (hamiltonian_cycle(graph, Run()) is None) == (optimum_by_subsets(graph) > 7)


def test_the_deadline_interrupts_an_endless_call_on_a_large_formula(monkeypatch):
    monkeypatch.setattr("tsp12.solvers.exact.plain.sat.LARGE_FORMULA", 0)
    monkeypatch.setattr("tsp12.solvers.exact.plain.sat.SLICE", 10**9)
    before = threading.active_count()
    with pytest.raises(TimeoutError):
        hamiltonian_cycle(from_networkx(nx.complete_bipartite_graph(20, 21)), Run().part(0.3))
    assert threading.active_count() == before


def test_the_deadline_interrupts_rc2_and_keeps_its_bound():
    """Counting the ends of this graph is a pigeonhole formula."""
    graph, before = from_networkx(nx.complete_bipartite_graph(20, 50)), threading.active_count()
    graph = Graph.from_edges(74, [*graph.edges(), *((0, leaf) for leaf in range(70, 74))])
    incumbent = Incumbent(graph, greedy_tour(graph), 1)
    with pytest.raises(TimeoutError):
        fewest_paths(incumbent, Run().part(0.5))
    assert 1 < incumbent.bound < 30
    assert threading.active_count() == before


@pytest.mark.parametrize(
    ("family", "n", "degree"), [("gnp", 100, 2), ("gnp", 100, 3), ("geometric", 100, 5)]
)
def test_rc2_agrees_with_exact_beyond_the_reach_of_brute_force(family, n, degree):
    for seed in range(3):
        graph = generate(family, seed=seed, n=n, degree=degree).graph
        ours, theirs = solve("sat", graph), solve("exact", graph)
        assert ours.cost == ours.lower_bound == theirs.cost


def test_sat_looks_at_the_clock_often_on_a_large_graph(monkeypatch):
    """In CPU time, of which a loaded machine takes none. One call used to take over 3 s."""
    instance, looks = generate("geometric", n=20_000, degree=6), []
    sat(Instance(from_networkx(nx.star_graph(4))), SatOptions(), Run())

    def expired(_):
        looks.append(time.process_time())
        return looks[-1] > looks[0] + 3

    monkeypatch.setattr(Run, "expired", expired)
    assert sat(instance, SatOptions(), Run()).timed_out
    assert time.process_time() < looks[0] + 4
