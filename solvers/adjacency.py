"""Asking about one edge from compiled code, and deleting many at once."""

import numpy as np

from tsp12.arrays import Flags, ints
from tsp12.graph import Graph
from tsp12.solvers.jit import subroutine


@subroutine
def adjacent(graph: Graph, u: int, v: int) -> bool:
    """Whether u-v is a 1-edge, by binary search among the neighbours of u."""
    low, high = graph.indptr[u], graph.indptr[u + 1]
    while low < high:
        middle = (low + high) >> 1
        if graph.indices[middle] == v:
            return True
        if graph.indices[middle] < v:
            low = middle + 1
        else:
            high = middle
    return False


def keep_arcs(graph: Graph, kept: Flags) -> Graph:
    """The graph of the entries of `indices` that are kept. Keep both of an edge's, or neither."""
    before = np.concatenate([[0], kept.cumsum()])
    return Graph(ints(before[graph.indptr]), graph.indices[kept])
