from collections import Counter

import networkx as nx
import pytest

from tsp12.instance import Instance
from tsp12.runner.score import run_solver
from tsp12.solvers.registry import find_solver

EXACT_SOLVERS = ["cpsat", "sat", "exact"]


def solve(name, graph, **limits):
    graph = nx.convert_node_labels_to_integers(graph)
    solver = find_solver(name)
    instance = Instance.from_edges(len(graph), list(graph.edges))
    return run_solver(instance, solver, solver.configure({}), **limits)[0]


@pytest.mark.parametrize("name", EXACT_SOLVERS)
def test_optima_of_all_graphs_on_seven_vertices(name):
    results = [solve(name, graph) for graph in nx.graph_atlas_g() if len(graph) == 7]
    assert all(result.status == "ok" and result.optimal for result in results)
    counts = Counter(result.cost for result in results)
    assert counts == {7: 383, 8: 351, 9: 212, 10: 73, 11: 16, 12: 7, 13: 1, 14: 1}
