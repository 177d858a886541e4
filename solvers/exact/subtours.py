"""Finding and merging the subtours in a solution of a relaxed model.

The solution is a table of links: for each vertex, its two neighbours or NONE. This repeats a
little of `solvers.pieces`, so that the exact solvers can check the approximation algorithms.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table
from tsp12.graph import Graph
from tsp12.solvers.adjacency import adjacent, relink
from tsp12.solvers.jit import kernel, subroutine


class Parts(NamedTuple):
    """The paths and cycles of a table of links."""

    #: The vertices, part by part, each in its own order. As a tour it costs at most n + parts.
    order: Ints
    #: The number of each vertex's part.
    part: Ints
    #: For each part, whether it is a cycle.
    closed: Flags


@kernel
def find_parts(links: Table) -> Parts:
    n = len(links)
    order, part = np.empty(n, np.int32), np.full(n, NONE, np.int32)
    closed = np.empty(n, np.bool_)
    placed = count = 0
    for cycles in (False, True):
        for first in range(n):
            is_end = links[first, 0] == NONE or links[first, 1] == NONE
            if part[first] != NONE or not (cycles or is_end):
                continue
            previous, v = NONE, first
            while v != NONE and part[v] == NONE:
                order[placed], part[v] = v, count
                placed += 1
                previous, v = v, links[v, 1 if links[v, 0] == previous else 0]
            closed[count] = cycles
            count += 1
    return Parts(order, part, closed[:count])


@kernel
def merge_cycles(graph: Graph, links: Table, parts: Parts) -> None:
    """Splice cycles into neighbouring parts, in place, while that loses no edge from a path."""
    leader = np.empty(len(parts.closed), np.int32)
    for part in range(len(leader)):
        leader[part] = part
    merged = True
    while merged:
        merged = False
        for u in range(len(links)):
            for arc in range(graph.indptr[u], graph.indptr[u + 1]):
                v = graph.indices[arc]
                own, other = _find(leader, parts.part[u]), _find(leader, parts.part[v])
                if own != other and parts.closed[own] and _splice(graph, links, u, v):
                    leader[own] = other
                    merged = True


@subroutine
def _find(leader: Ints, part: int) -> int:
    while leader[part] != part:
        leader[part] = leader[leader[part]]
        part = leader[part]
    return part


@subroutine
def _splice(graph: Graph, links: Table, u: int, v: int) -> bool:
    """Trade u-x and v-y for u-v and x-y. Here u is on a cycle, and y is NONE if v ends a path."""
    for side in range(4):
        x, y = links[u, side >> 1], links[v, side & 1]
        if y == NONE or adjacent(graph, x, y):
            relink(links, u, x, v)
            relink(links, v, y, u)
            relink(links, x, u, y)
            if y != NONE:
                relink(links, y, v, x)
            return True
    return False
