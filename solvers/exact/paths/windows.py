"""Lagrangian cuts: branch and cut in one small part of the graph at a time.

Where the linear programme's optimum beats the best cover, either the cover can be bettered or the
programme lacks a row. A *window* is a set of edges around such a place. The rows that reach beyond
it are moved into the objective, with their duals as multipliers. Branch and cut then maximises that
objective over the paths in the window alone. Its bound is a valid row for the whole programme, and
its solution may better the cover.

The cuts of windows that lie apart add up, where branching on them all at once would multiply.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np
from scipy.sparse import csr_array

from tsp12.arrays import Flags, Longs, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.paths.branching import SearchTree
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.lp.parity import NOISE
from tsp12.solvers.lp.programme import Programme, Relaxation
from tsp12.solvers.lp.rows import Rows

#: A window's objective is multiplied by the first of these that makes it whole, or else rounded.
SCALES = 1, 2, 4, 6, 12, 60
#: A window grows across an edge with a reduced cost of 1 as slowly as across so many with none.
RESISTANCE = 8
#: A dual that is this near to a whole number counts as one.
WHOLE = 0.02
#: To take in fractional duals, a window may grow to so many times its size.
OVERFILL = 30


class Windows:
    """The places where an optimum of the programme differs from the cover that is `preferred`."""

    def __init__(self, programme: Programme, relaxation: Relaxation, preferred: Flags) -> None:
        self.programme, self.relaxation, self.preferred = programme, relaxation, preferred
        self._counted = programme.objective > 0
        rows = relaxation.rows
        binding = (rows.slack(relaxation.x) < 0.5) | (np.arange(rows.total) < programme.n)
        self._rows, self._duals = rows.chosen(np.flatnonzero(binding)), relaxation.duals[binding]
        self._rows.matrix.data *= self._counted[self._rows.matrix.indices]
        self._rows.matrix.eliminate_zeros()
        self._columns = self._rows.matrix.tocsc()
        self._is_whole = (np.abs(self._duals - self._duals.round()) < WHOLE).tolist()

    def around_doubts(self, size: int) -> Iterator[Longs]:
        """Windows with about `size` edges more than the differences that they grow from."""
        programme, x = self.programme, self.relaxation.x
        if size >= self._counted.sum() / 2:
            yield np.flatnonzero(self._counted)
            return
        differing = np.flatnonzero(self._counted & (np.abs(x - self.preferred) > NOISE))
        ends = programme.edges[differing]
        place = components(Graph.from_edges(programme.n, ends))[ends[:, 0]]
        order = np.argsort(place, kind="stable")
        seen = np.zeros(len(x), np.bool_)
        for doubt in np.split(differing[order], np.flatnonzero(np.diff(place[order])) + 1):
            surplus = programme.objective[doubt] @ (x[doubt] - self.preferred[doubt])
            if surplus > programme.schedule.progress and not seen[doubt].all():
                window = self._grown(doubt, len(doubt) + size)
                seen[window] = True
                yield window

    def _grown(self, doubt: Longs, size: int) -> Longs:
        """Take in whole rows, the nearest first.

        Those with fractional duals come before all others, and may overfill the window. If none
        is left across its border, its objective is whole, and so its limit can be rounded down.
        """
        rows, columns = self._rows.matrix, self._columns
        reduced_costs = self.relaxation.reduced_costs
        window: set[int] = set()
        met: set[int] = set()
        heap: list[tuple[bool, float, int]] = []

        def take(edges: set[int], distance: float) -> None:
            window.update(edges)
            for edge in sorted(edges):
                further = distance + 1 + RESISTANCE * abs(reduced_costs[edge])
                for row in columns.indices[
                    columns.indptr[edge] : columns.indptr[edge + 1]
                ].tolist():
                    if row not in met:
                        met.add(row)
                        heappush(heap, (self._is_whole[row], further, row))

        take(set(doubt.tolist()), 0)
        while heap:
            is_whole, distance, row = heappop(heap)
            members, room = rows.indices[rows.indptr[row] : rows.indptr[row + 1]], size
            room *= 1 if is_whole else OVERFILL
            if len(window) >= room:
                break
            if len(members) < room and (row < self.programme.n or self._duals[row] > WHOLE):
                take(set(members.tolist()) - window, distance)
        return np.array(sorted(window))

    def settle(self, window: Longs, excess: float, nodes: int, run: Run) -> tuple[Rows, Longs]:
        """A cut for the window, and the edges of the best solution that was found there.

        It visits so many `nodes` at most, and is content with a cut that takes `excess` from the
        objective of the programme's optimum.
        """
        outer, matrix = self.programme, self._columns[:, window].tocsr()
        touched = np.flatnonzero(np.diff(matrix.indptr))
        inside = Rows(matrix[touched], self._rows.limits[touched], self._rows.numbers[touched])
        beyond = np.diff(inside.matrix.indptr) < np.diff(self._rows.matrix.indptr)[touched]
        dualised = inside.matrix.T @ (self._duals[touched] * beyond)
        lagrangian = (outer.objective[window] - dualised).clip(0)
        fits = (s for s in SCALES if np.abs(s * lagrangian - np.rint(s * lagrangian)).max() < 0.1)
        scale = next(fits, SCALES[-1])
        objective = np.rint(scale * lagrangian).astype(np.int64)
        factor = max(1, np.gcd.reduce(objective))
        objective, excess = objective // factor, excess * scale / factor

        vertices, ends = np.unique(outer.edges[window], return_inverse=True)
        log = outer.log.within(ints(vertices), window)
        inner = Programme(
            Graph.from_edges(len(vertices), pairs(ends)), log, schedule=outer.schedule
        )
        inner.set_objective(objective, self.preferred[window])
        can_bind = (touched >= outer.n) & (inside.matrix.sum(axis=1) > inside.limits)
        inner.add(inside.chosen(np.flatnonzero(can_bind)))

        enough = int(objective @ self.relaxation.x[window] - excess + NOISE)
        branching = SearchTree(inner, self.preferred[window], enough, run)
        branching.explore(nodes)
        most, tree = branching.limit()
        number = log.branch(log.edges(np.arange(len(window)), objective), tree)
        row = csr_array((objective, window, [0, len(window)]), (1, len(outer.edges)))
        return Rows(row, np.array([most]), np.array([number])), window[branching.best]
