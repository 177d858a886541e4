"""Growing a triangle-free 2-matching by alternating exchanges. A heuristic: it proves nothing.

A *shift* gives a vertex v with room the edge v-w, and takes w-x away, so that the room moves to x.
Shifts that would close a triangle are refused, so every state is triangle-free. A depth-first
search shifts the room about until it finds a neighbour with room too.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Longs, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.links import degree, edge_count, link, linked, unlink
from tsp12.solvers.graphs.random import random_bits, random_state

# After a sweep without gain, each path end makes this many shifts at random.
_DRIFT = 8
# One call may try this many shifts for each vertex and edge, and so many more.
_SHIFTS_EACH, _SHIFTS_MORE = 16, 500_000


class _Shifts(NamedTuple):
    links: Table
    #: The last sweep in which each vertex had the room.
    visited: Ints
    #: A row for each depth, with the columns below.
    path: Table
    #: For each vertex u, the triangle (x, u, v) that last kept it from an edge, or NONEs.
    blocked: Table
    random: Longs


# The vertex with room, the neighbour that it took, and the first and number of shifts tried.
_VERTEX, _TOOK, _FIRST, _TRIED = range(4)


def has_triangle(links: Table) -> bool:
    return len(_triangle_corners(links)) > 0


def triangles_of(links: Table) -> Table:
    """The vertices of each triangle, a row each."""
    corners = _triangle_corners(links)
    return np.column_stack([corners, links[corners]])


def open_triangles(links: Table) -> Table:
    """A copy in which each triangle has lost an edge."""
    opened, corners = links.copy(), _triangle_corners(links)
    others = links[corners, 0]
    opened[corners, 0] = opened[others, (links[others, 1] == corners).astype(int)] = NONE
    return opened


def win_back(graph: Graph, links: Table, most: int, patience: int, run: Run) -> Table:
    """Grow `links` in place, up to `most` edges or until `patience` sweeps in a row gain none.

    It also stops after O(n + m) shifts. Returns some triangles that stood in its way, which may
    share sides. Each is a row (x, u, v), where the path u x v kept u from taking the edge to v.
    """
    visited, path = np.zeros(graph.n, dtype=np.int32), np.empty((graph.n + 1, 4), dtype=np.int32)
    search = _Shifts(links, visited, path, np.full((graph.n, 3), NONE, np.int32), random_state())
    missing, sweep, idle = most - edge_count(links), 0, 0
    shifts, degrees = _SHIFTS_EACH * (graph.n + graph.m) + _SHIFTS_MORE, graph.degrees()
    while missing and idle < patience and shifts > 0 and not run.expired():
        sweep += 1
        gain = _sweep(graph, search, sweep, missing)
        missing, idle = missing - gain, 0 if gain else idle + 1
        shifts -= graph.n + 2 * int(degrees[visited == sweep].sum())
    return ints(search.blocked[search.blocked[:, 0] != NONE])


@kernel
def _triangle_corners(links: Table) -> Ints:
    """The lowest vertex of each triangle."""
    corners, count = np.empty(len(links) // 3, np.int32), 0
    for v in range(len(links)):
        if min(links[v, 0], links[v, 1]) > v and linked(links, links[v, 0], links[v, 1]):
            corners[count], count = v, count + 1
    return corners[:count]


@kernel
def _sweep(graph: Graph, search: _Shifts, sweep: int, missing: int) -> int:
    """Search from each vertex with room, visiting each vertex once in all. O(m)."""
    gain = 0
    for v in range(len(search.links)):
        if gain < missing and degree(search.links, v) < 2 and search.visited[v] != sweep:
            gain += _search_from(graph, search, sweep, v)
    for v in range(0 if gain else len(search.links)):
        for _ in range(_DRIFT):
            if degree(search.links, v) < 2 and _shifts(graph, v):
                v = _shift(graph, search, v, random_bits(search.random))[1]
    return gain


@subroutine
def _search_from(graph: Graph, search: _Shifts, sweep: int, v: int) -> bool:
    links, depth = search.links, 0
    while depth >= 0:
        level = search.path[depth]
        if search.visited[v] != sweep:
            if _take_free_edge(graph, search, v):
                return True
            search.visited[v] = sweep
            level[_VERTEX], level[_FIRST], level[_TRIED] = v, random_bits(search.random), 0
        if level[_TRIED] < _shifts(graph, v):
            level[_TRIED] += 1
            w, x = _shift(graph, search, v, level[_FIRST] + level[_TRIED])
            if search.visited[x] != sweep:
                level[_TOOK], depth, v = w, depth + 1, x
            elif x != v:
                _unshift(links, v, w, x)
        else:
            depth -= 1
            if depth >= 0:
                _unshift(links, search.path[depth, _VERTEX], search.path[depth, _TOOK], v)
                v = search.path[depth, _VERTEX]
    return False


@subroutine
def _shifts(graph: Graph, v: int) -> int:
    return int(2 * (graph.indptr[v + 1] - graph.indptr[v]))


@subroutine
def _take_free_edge(graph: Graph, search: _Shifts, v: int) -> bool:
    links = search.links
    for w in graph.indices[graph.indptr[v] : graph.indptr[v + 1]]:
        if degree(links, w) < 2 and not linked(links, v, w) and not _closes(search, v, w, NONE):
            link(links, v, w)
            return True
    return False


@subroutine
def _shift(graph: Graph, search: _Shifts, v: int, choice: int) -> tuple[int, int]:
    """Make one of v's shifts, and return (w, x). If it is refused, x is v."""
    links = search.links
    w = graph.indices[graph.indptr[v] + choice % _shifts(graph, v) // 2]
    x = max(links[w, 0], links[w, 1]) if choice % 2 else min(links[w, 0], links[w, 1])
    if x == NONE or linked(links, v, w) or _closes(search, v, w, x):
        return w, v
    unlink(links, w, x)
    link(links, v, w)
    return w, x


@subroutine
def _unshift(links: Table, v: int, w: int, x: int) -> None:
    unlink(links, v, w)
    link(links, w, x)


@subroutine
def _closes(search: _Shifts, v: int, w: int, x: int) -> bool:
    """Whether v-w would close a triangle once w-x is gone. If so, that is noted."""
    middle = max(search.links[v, 0], search.links[v, 1])
    if middle in (NONE, x) or not linked(search.links, w, middle):
        return False
    search.blocked[v, 0], search.blocked[v, 1], search.blocked[v, 2] = middle, v, w
    return True
