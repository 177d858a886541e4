"""Maximum matching in a general graph."""

import numpy as np

from tsp12.arrays import NONE, Bytes, Ints
from tsp12.graph import Graph
from tsp12.solvers.matching.forest import augment
from tsp12.solvers.matching.karp_sipser import extend_greedily


def maximum_matching(graph: Graph, start: Ints | None = None) -> Ints:
    """Each vertex's mate in a largest set of disjoint edges, or NONE.

    A vertex that the matching `start` covers stays covered. The algorithm is Edmonds' (Canadian J.
    Math. 17, 1965), in O(n m log n) at worst.

    >>> maximum_matching(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)])).tolist()
    [1, 0, 3, 2]
    """
    mate = np.full(graph.n, NONE, dtype=np.int32) if start is None else start.copy()
    cover_most(graph, mate, graph.n)
    return mate


def cover_most(graph: Graph, mate: Ints, required: int) -> None:
    """Extend `mate` in place to cover as many of the nodes 0..required-1 as possible."""
    missing = extend_greedily(graph, mate.reshape(-1, 1), required)
    if required < graph.n:
        augment(graph, mate, required, required)
    elif missing:
        augment(graph, mate, required, 2 * missing)


def labels(graph: Graph, mate: Ints, required: int) -> Bytes:
    """The Gallai-Edmonds decomposition, from a matching that `cover_most` cannot improve.

    A required node is EVEN exactly when some such matching misses it. The ODD nodes are a
    Tutte-Berge barrier, which proves that none covers more.
    """
    return augment(graph, mate, required, required)
