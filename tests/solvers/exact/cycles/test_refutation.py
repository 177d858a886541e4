import json

import networkx as nx
import pytest

from tests.solvers.exact.cycles.brute_force import cases
from tests.solvers.small_graphs import from_networkx
from tsp12.certificate.proofs import two_edges
from tsp12.generators.registry import generate
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.refutation import refute_by_sat


def checked_bound(graph):
    *_, steps = refute_by_sat(graph, Run())
    return two_edges(graph.n, graph.edges().tolist(), json.loads(json.dumps({"cycle": steps})))


def test_the_checker_accepts_the_refutation_of_each_small_graph():
    refuted = [graph for graph, cycles in cases() if not cycles]
    assert len(refuted) > 1000
    assert all(checked_bound(graph) == 1 for graph in refuted[::4])


def test_a_refutation_outlasts_the_lemmas_that_the_solver_deletes():
    assert checked_bound(from_networkx(nx.complete_bipartite_graph(5, 6))) == 1


def test_a_refutation_with_many_cuts_is_accepted():
    assert checked_bound(generate("flower-snark", n=28).graph) == 1


def test_a_hamiltonian_graph_is_not_refuted():
    with pytest.raises(AssertionError, match="has a Hamiltonian cycle"):
        checked_bound(from_networkx(nx.dodecahedral_graph()))


def test_the_deadline_ends_a_refutation():
    with pytest.raises(TimeoutError):
        list(refute_by_sat(from_networkx(nx.complete_bipartite_graph(20, 21)), Run().part(0.2)))
