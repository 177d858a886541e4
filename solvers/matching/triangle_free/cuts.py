"""Cutting triangles, which gives an upper bound that is a plain maximum 2-matching.

To *cut* a triangle is to delete its sides, and give two of its corners a *stub* each: an edge to a
new vertex, its *tip*. The third corner is *plain*. G/F is G with the triangles F cut, of which no
two may share a side. A clean solution uses at most two sides of each, so it has an *image* of the
same size in G/F, with a stub at an end of each such side.

`Cut` does this to an `EdgeSet`, one triangle at a time. The kernels do it to all at once, for a
table with a row (plain, b, c) for each. There the tips of row i are n + 2i and n + 2i + 1.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Table
from tsp12.graph import Graph
from tsp12.solvers.graphs.adjacency import arc_from
from tsp12.solvers.graphs.jit import kernel
from tsp12.solvers.graphs.links import link, linked, unlink
from tsp12.solvers.matching.triangle_free.edge_sets import Edge, EdgeSet, sides, tip


class Cut(NamedTuple):
    plain: int
    b: int
    c: int

    def stubs(self) -> list[Edge]:
        """Each as its corner and its tip."""
        return [(corner, tip(corner, self.plain)) for corner in (self.b, self.c)]

    def image(self, clean: EdgeSet) -> EdgeSet:
        """It chooses stubs as `image_links` does."""
        used = clean.among(sides(self))
        stubs = self.stubs()[:: -1 if self.c in clean[self.plain] else 1]
        return clean.toggled(used + stubs[: len(used)])

    def undone(self, solution: EdgeSet, like: EdgeSet) -> EdgeSet:
        """`solution` without its stubs, and with the sides that `like` has."""
        return solution.toggled(solution.among(self.stubs()) + like.among(sides(self)))


def image(clean: EdgeSet, cuts: list[Cut]) -> EdgeSet:
    for cut in cuts:
        clean = cut.image(clean)
    return clean


def tips(cuts: Table, n: int, vertices: list[int]) -> list[int]:
    """These vertices of `cut_graph`, with each tip called as `Cut` calls it."""

    def name(row: int, place: int) -> int:
        return tip(int(cuts[row, 1 + place]), int(cuts[row, 0]))

    return [v if v < n else name(*divmod(v - n, 2)) for v in vertices]


@kernel
def cut_graph(graph: Graph, cuts: Table) -> Graph:
    """G/F."""
    n, count = len(graph.indptr) - 1, len(cuts)
    kept, stubs = np.full(len(graph.indices), True), np.zeros(n, np.int32)
    for row in range(count):
        for i in range(3):
            v, w = cuts[row, i], cuts[row, (i + 1) % 3]
            kept[arc_from(graph, v, w)] = kept[arc_from(graph, w, v)] = False
            stubs[v] += i > 0
    indptr = np.zeros(n + 2 * count + 1, np.int32)
    indices, size = np.empty(len(graph.indices) - 2 * count, np.int32), 0
    for v in range(n):
        for arc in range(graph.indptr[v], graph.indptr[v + 1]):
            if kept[arc]:
                indices[size], size = graph.indices[arc], size + 1
        indptr[v + 1] = size = size + stubs[v]
    for i in range(2 * count):
        corner = cuts[i // 2, 1 + i % 2]
        indices[indptr[corner + 1] - stubs[corner]], indices[size + i] = n + i, corner
        stubs[corner] -= 1
        indptr[n + i + 1] = size + i + 1
    return Graph(indptr, indices)


@kernel
def image_links(links: Table, cuts: Table) -> Table:
    """The image in `cut_graph` of a clean solution."""
    n = len(links)
    result = np.full((n + 2 * len(cuts), 2), NONE, np.int32)
    for v in range(n):
        result[v, 0], result[v, 1] = links[v, 0], links[v, 1]
    for row in range(len(cuts)):
        first, used = int(linked(links, cuts[row, 0], cuts[row, 2])), 0
        for i in range(3):
            if linked(links, cuts[row, i], cuts[row, (i + 1) % 3]):
                unlink(result, cuts[row, i], cuts[row, (i + 1) % 3])
                used += 1
        for i in range(first, first + used):
            link(result, cuts[row, 1 + i % 2], n + 2 * row + i % 2)
    return result
