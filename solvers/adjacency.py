"""Asking about edges from compiled code."""

from tsp12.arrays import Table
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


@subroutine
def relink(links: Table, v: int, old: int, new: int) -> None:
    """Replace `old` by `new` among the two links of v. Either may be NONE."""
    links[v, 0 if links[v, 0] == old else 1] = new
