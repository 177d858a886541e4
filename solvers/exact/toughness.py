"""Finding *hubs*: k vertices without which a graph falls into more than k components.

Such a graph is not 1-tough, so it has no Hamiltonian cycle (Chvátal, 1973). Each spanning tree
gives the hubs too many edges. So penalise the vertices to which a cheapest tree gives more than
two, and reward its leaves (Held and Karp, 1971). The hubs soon have the largest penalties.
"""

import numpy as np

from tsp12.arrays import Ints, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.graphs.jit import kernel
from tsp12.solvers.graphs.kruskal import find, maximal_forest

#: The penalties change this many times. Where there are such hubs, about 20 is usually enough.
ROUNDS = 40
#: Vertices are ranked by their recent penalties. Each round, the earlier ones fade by this factor.
FADING = 0.9


def overloaded_hubs(graph: Graph, run: Run) -> list[int]:
    """Such hubs, or none if it finds none. Raises TimeoutError at the deadline.

    >>> overloaded_hubs(Graph.from_edges(5, [(u, v) for u in (0, 1) for v in (2, 3, 4)]), Run())
    [0, 1]
    """
    edges, (penalty, recent) = graph.edges(), np.zeros((2, graph.n))
    for turn in on_time(range(1, ROUNDS + 1), run):
        cheapest = edges[np.argsort(penalty[edges[:, 0]] + penalty[edges[:, 1]], kind="stable")]
        tree = cheapest[maximal_forest(graph.n, cheapest, graph.n)[0]]
        penalty += (np.bincount(tree.ravel(), minlength=graph.n) - 2) / turn**0.5
        recent = FADING * recent + penalty
        order = ints(np.argsort(recent, kind="stable"))
        if hubs := order[_shattered(graph, order) :].tolist():
            return sorted(hubs)
    return []


@kernel
def _shattered(graph: Graph, order: Ints) -> int:
    """How many vertices of `order` first make more components than there are left, or else all."""
    n = len(order)
    leader, present, count = np.arange(n).astype(np.int32), np.zeros(n, np.bool_), 0
    for i in range(n):
        v = order[i]
        present[v], count = True, count + 1
        for w in graph.indices[graph.indptr[v] : graph.indptr[v + 1]]:
            if present[w] and find(leader, w) != v:
                leader[find(leader, w)], count = v, count - 1
        if count > n - 1 - i:
            return i + 1
    return n
