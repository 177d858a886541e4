"""Choosing the region whose ends the programme counts, and carrying its solution to the rest.

In a large graph, most vertices are so well connected that no path need end there. So the region
starts as the places where a maximum 2-matching is in trouble. It grows wherever the programme's
solution turns out to leave the rest in trouble.
"""

import numpy as np

from tsp12.arrays import Flags, Floats, Table
from tsp12.graph import Graph
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.kruskal import maximal_forest
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.matching.two_matching import barrier, maximum_two_matching
from tsp12.solvers.search.splice import merge_cycles


class Completion:
    """Paths that follow x in the region, grown into a maximum 2-matching by edges outside it."""

    def __init__(self, edges: Table, x: Floats, region: Flags, preferred: Flags) -> None:
        """Outside the region, it starts from the edges that are `preferred`."""
        n, self._region = len(region), region
        used = np.flatnonzero(x > 0.01)
        support = edges[used[np.argsort(-x[used], kind="stable")]]
        inside = support[maximal_forest(n, support, 2)[0]]
        self._full = np.bincount(inside.ravel(), minlength=n) == 2
        outside = ~(region | self._full)[edges].any(axis=1)
        self._graph = Graph.from_edges(n, np.concatenate([inside, edges[outside]]))
        start = links_of(n, np.concatenate([inside, edges[outside & preferred]]))
        self._links = maximum_two_matching(self._graph, start)
        self.cover: Pieces = merge_cycles(self._graph, self._links.copy())

    def trouble(self, size: int) -> Flags:
        """The vertices outside the region that may be why the cover has ends or cycles there.

        They are those that the 2-matching's barrier leaves short of edges, or cuts off in a part of
        at most `size`, and those on a cycle of at most `size`.
        """
        if self._region.all():
            return ~self._region
        hubs, short = barrier(self._graph, self._links)
        rest = ~(hubs | short | self._region)
        part = components(self._graph.among(rest))
        cut_off = rest & (np.bincount(part) <= size)[part]
        on_cycle = (self.cover.closed & (self.cover.sizes() <= size))[self.cover.piece_of]
        return np.asarray(((short | cut_off) & ~self._full | on_cycle) & ~self._region)
