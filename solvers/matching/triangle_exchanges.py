"""Growing a triangle-free 2-matching by alternating exchanges. A heuristic: it proves nothing."""

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.connectivity import components
from tsp12.solvers.jit import kernel
from tsp12.solvers.links import edge_count, edges_of, linked, unlink
from tsp12.solvers.matching.two_matching import maximum_two_matching

# Rounds without gain before we give up.
_PATIENCE = 24


def without_triangles(graph: Graph, plain: Table, run: Run) -> Table:
    """Open the triangles of the maximum 2-matching `plain`, then win back what edges we can.

    A round bans the edges that were dropped, augments without them, and opens the new triangles.
    It keeps each connected part of the change that loses nothing. When the bans leave no way to
    augment, they are lifted.
    """
    rng = np.random.default_rng(0)
    links, most, idle = plain.copy(), edge_count(plain), 0
    banned = _open_triangles(links, ints(rng.integers(3, size=graph.n)))
    while (size := edge_count(links)) < most and idle < _PATIENCE and not run.expired():
        trial = maximum_two_matching(graph.with_arcs(_allowed(graph, banned, links)), links)
        if edge_count(trial) == size:
            banned = banned[:0]
            continue
        dropped = _open_triangles(trial, ints(rng.integers(3, size=graph.n)))
        banned = np.concatenate([banned, dropped])
        links = _better_of(links, trial) if len(dropped) else trial
        idle = 0 if edge_count(links) > size else idle + 1
    return links


@kernel
def has_triangle(links: Table) -> bool:
    found = False
    for v in range(len(links)):
        found |= min(links[v, 0], links[v, 1]) > v and linked(links, links[v, 0], links[v, 1])
    return found


@kernel
def _open_triangles(links: Table, dice: Ints) -> Table:
    """Drop one edge of each triangle, as the dice say, and return those edges."""
    dropped, count = np.empty((len(links) // 3, 2), np.int32), 0
    for v in range(len(links)):
        if min(links[v, 0], links[v, 1]) > v and linked(links, links[v, 0], links[v, 1]):
            corners = (np.int32(v), links[v, 0], links[v, 1])
            x, y = corners[dice[v]], corners[dice[v] - 1]
            unlink(links, x, y)
            dropped[count, 0], dropped[count, 1], count = x, y, count + 1
    return dropped[:count]


@kernel
def _allowed(graph: Graph, banned: Table, links: Table) -> Flags:
    """By arc. An edge of `links` is never banned."""
    allowed = np.full(len(graph.indices), True)
    for i in range(2 * len(banned)):
        v, w = banned[i // 2, i % 2], banned[i // 2, 1 - i % 2]
        for arc in range(graph.indptr[v], graph.indptr[v + 1]):
            allowed[arc] &= graph.indices[arc] != w or linked(links, v, w)
    return allowed


def _better_of(old: Table, new: Table) -> Table:
    """Take `new` on each connected part of the difference where it has no fewer edges.

    The new edges of a triangle would meet, and so lie in one part: mixing makes none.
    """
    n = len(old)
    changed = np.concatenate([_edges_missing(old, new), _edges_missing(new, old)])
    part = components(Graph.from_edges(n, changed))
    gain = np.bincount(part, (new != NONE).sum(axis=1) - (old != NONE).sum(axis=1))
    return ints(np.where((gain >= 0)[part, None], new, old))


def _edges_missing(links: Table, other: Table) -> Table:
    edges = edges_of(links)
    return pairs(edges[(other[edges[:, 0]] != edges[:, 1:]).all(axis=1)])
