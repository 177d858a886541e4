"""Asking which pairs are edges, and deleting edges, without sorting."""

import numpy as np

from tsp12.arrays import Flags, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.jit import kernel, subroutine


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


@kernel
def one_edges(graph: Graph, edges: Table) -> Table:
    """The rows of `edges` that are edges of `graph`."""
    kept, count = np.empty((len(edges), 2), np.int32), 0
    for i in range(len(edges)):
        kept[count, 0], kept[count, 1] = edges[i, 0], edges[i, 1]
        count += adjacent(graph, edges[i, 0], edges[i, 1])
    return kept[:count]


def keep_arcs(graph: Graph, kept: Flags) -> Graph:
    """The graph of the entries of `indices` that are kept. Keep both of an edge's, or neither."""
    before = np.concatenate([[0], kept.cumsum()])
    return Graph(ints(before[graph.indptr]), graph.indices[kept])
