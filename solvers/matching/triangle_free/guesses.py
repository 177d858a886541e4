"""Guessing many cuts at once. A heuristic, but any guess gives a true bound.

The rounds learn about one triangle at a time. Here one largest solution of G/F speaks of them all:
each triangle in it is cut, and each cut that cannot be undone gets another plain corner.
"""

import numpy as np

from tsp12.arrays import Flags, Table
from tsp12.graph import Graph
from tsp12.solvers.graphs.adjacency import arc_from
from tsp12.solvers.graphs.jit import kernel
from tsp12.solvers.graphs.links import degree, link, linked, unlink
from tsp12.solvers.matching.triangle_free.exchanges import triangles_of


def revised(graph: Graph, clean: Table, cuts: Table, best: Table) -> Table:
    """Better cuts, given a solution `best` of G/F that grew from the image of `clean`.

    A cut gives too much when its plain corner takes two other edges. So the corners are tried from
    the lowest degree up, and after the last the triangle is restored.
    """
    rank = graph.degrees().astype(np.int64) << 32 | np.arange(graph.n)

    def in_order(triangles: Table) -> Table:
        return np.take_along_axis(triangles, rank[triangles].argsort(), axis=1)

    fails = _cannot_be_undone(best, clean, cuts)
    corners, plain = in_order(cuts[fails]), cuts[fails, 0]
    second, third = corners[corners[:, 0] == plain], corners[corners[:, 1] == plain]
    turned = [second[:, [1, 0, 2]], third[:, [2, 0, 1]]]
    return np.concatenate([cuts[~fails], *turned, in_order(triangles_of(best))])


@kernel
def without_shared_sides(graph: Graph, triangles: Table) -> Table:
    """Each triangle that shares no side with one that was kept before it."""
    kept, count = np.empty_like(triangles), 0
    taken, arcs = np.zeros(len(graph.indices), np.bool_), np.empty(3, np.int64)
    for row in range(len(triangles)):
        for i in range(3):
            v, w = triangles[row, i], triangles[row, (i + 1) % 3]
            arcs[i], kept[count, i] = arc_from(graph, min(v, w), max(v, w)), v
        if not (taken[arcs[0]] or taken[arcs[1]] or taken[arcs[2]]):
            taken[arcs[0]] = taken[arcs[1]] = taken[arcs[2]] = True
            count += 1
    return kept[:count]


@kernel
def _cannot_be_undone(best: Table, clean: Table, cuts: Table) -> Flags:
    """The cuts at which `best` loses an edge, when it takes the sides of `clean` for its stubs."""
    n, links, lost = len(clean), best.copy(), np.zeros(len(cuts), np.int32)
    for i in range(2 * len(cuts)):
        if degree(links, n + i):
            unlink(links, n + i, cuts[i // 2, 1 + i % 2])
            lost[i // 2] += 1
    for row in range(len(cuts)):
        for i in range(3):
            v, w = cuts[row, i], cuts[row, (i + 1) % 3]
            if linked(clean, v, w) and degree(links, v) < 2 and degree(links, w) < 2:
                link(links, v, w)
                lost[row] -= 1
    return lost > 0
