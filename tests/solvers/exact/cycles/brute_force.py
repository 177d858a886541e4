"""Small graphs with all their Hamiltonian cycles, listed by plain backtracking."""

from contextlib import suppress
from functools import cache

import networkx as nx
import numpy as np

from tests.solvers.small_graphs import atlas, from_networkx
from tsp12.graph import Graph
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph


def edge_set(edges):
    return frozenset((min(u, v), max(u, v)) for u, v in edges)


def all_cycles(graph):
    around = [graph.neighbours(v).tolist() for v in range(graph.n)]

    def extend(path):
        if len(path) == graph.n and 0 in around[path[-1]] and path[1] < path[-1]:
            yield edge_set(zip(path, [*path[1:], 0], strict=True))
        for v in around[path[-1]]:
            if v not in path:
                yield from extend([*path, v])

    return set(extend([0]))


def sparse_graphs(count, seed=0):
    """Graphs of degree 3 or 4, in which a few edges are subdivided, removed or added."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        degree = int(rng.choice([3, 3, 4]))
        n = 2 * int(rng.integers(3, 8 if degree == 3 else 6))
        edges = list(nx.random_regular_graph(degree, n, seed=int(rng.integers(2**31))).edges)
        for _ in range(rng.integers(7)):
            u, v = edges.pop(rng.integers(len(edges)))
            if rng.random() < 0.8:
                edges += [(u, n), (n, v)]
                n += 1
        edges += rng.integers(n, size=(rng.integers(3), 2)).tolist()
        yield Graph.from_edges(n, rng.permutation(n)[np.array(edges)])


def awkward_graphs(count, seed=0):
    """Graphs that often have no cycle for a reason that degrees do not show.

    Each is Petersen's graph or three cliques between two vertices, changed in a few places.
    """
    rng = np.random.default_rng(seed)
    cliques = nx.disjoint_union_all([nx.complete_graph(3)] * 3)
    bases = [nx.petersen_graph(), nx.full_join(cliques, nx.empty_graph(2), rename=("a", "b"))]
    for i in range(count):
        base = from_networkx(bases[i % 2])
        n, edges = base.n, rng.permutation(base.edges()).tolist()[3 * (i % 2) :]
        for u, v in [edges.pop() for _ in range(rng.integers(3))]:
            edges += [(u, n), (n, v)]
            n += 1
        edges += rng.integers(n, size=(rng.integers(3), 2)).tolist()
        yield Graph.from_edges(n, rng.permutation(n)[np.array(edges)])


@cache
def cases():
    """Pairs of a graph and its cycles."""
    two_cliques = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(5))
    named = map(from_networkx, [nx.petersen_graph(), two_cliques, nx.barbell_graph(4, 0)])
    graphs = [*atlas(3, 4, 5, 6, 7), *named, *sparse_graphs(500), *awkward_graphs(300)]
    return [(graph, all_cycles(graph)) for graph in graphs]


def open_cases():
    """Triples of a graph, its cycles and its residual, where the degrees alone do not decide."""
    for graph, cycles in cases():
        with suppress(NoCycle):
            if (residual := ResidualGraph.of(graph)).n:
                yield graph, cycles, residual


def survivors(cycles, reduce, *arguments):
    """Those of the cycles that the residual `reduce(*arguments)` still allows."""
    try:
        residual = reduce(*arguments)
    except NoCycle:
        return set()
    taken = edge_set(residual.taken.tolist())
    allowed = taken | edge_set(residual.name[residual.edges].tolist())
    assert residual.n or taken in cycles
    return {cycle for cycle in cycles if taken <= cycle <= allowed}
