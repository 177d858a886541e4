"""Slow, plain answers to check the solvers against. None of this uses the solvers' code."""

from functools import cache
from itertools import combinations, pairwise

import networkx as nx


def as_networkx(graph):
    result = nx.empty_graph(graph.n)
    result.add_edges_from(graph.edges().tolist())
    return result


def two_matchings(n, edges):
    """Every set of edges with at most two at each vertex."""
    edges = [tuple(edge) for edge in edges]

    def extend(chosen, start, degree):
        yield chosen
        for i, (v, w) in enumerate(edges[start:], start):
            if degree[v] < 2 and degree[w] < 2:
                raised = [d + (x in (v, w)) for x, d in enumerate(degree)]
                yield from extend([*chosen, (v, w)], i + 1, raised)

    return extend([], 0, [0] * n)


def has_triangle(edges):
    present = set(map(frozenset, edges))
    return any(a ^ b in present for a, b in combinations(present, 2))


def triangle_free_optimum(graph):
    """By a textbook integer program, which HiGHS solves."""
    import numpy as np
    from scipy.optimize import LinearConstraint, milp

    network = as_networkx(graph)
    edges = list(network.edges)
    if not edges:
        return 0
    triangles = [set(clique) for clique in nx.enumerate_all_cliques(network) if len(clique) == 3]
    rows = [[v in edge for edge in edges] for v in network]
    rows += [[set(edge) <= triangle for edge in edges] for triangle in triangles]
    ones = np.ones(len(edges))
    limits = LinearConstraint(np.array(rows, dtype=float), ub=2)
    return round(-milp(-ones, constraints=limits, integrality=ones, bounds=(0, 1)).fun)


def optimum(graph):
    """The textbook recurrence over (set, last vertex)."""
    network, n = as_networkx(graph), graph.n
    cost = [[1 if network.has_edge(v, w) else 2 for w in range(n)] for v in range(n)]

    @cache
    def rest(v, left):
        steps = (cost[v][w] + rest(w, left ^ 1 << w) for w in range(n) if left >> w & 1)
        return min(steps, default=cost[v][0])

    return rest(0, (1 << n) - 2)


def assert_paths_partition(paths, n, edges):
    allowed = set(map(frozenset, edges))
    assert sorted(v for path in paths for v in path) == list(range(n))
    assert all(frozenset(step) in allowed for path in paths for step in pairwise(path))
