"""The algorithm: phases that each gain an edge, in rounds that each learn about a triangle.

A round asks for a solution N of k + 1 edges in G/F. If there is none, M is largest. Otherwise it
mixes N with the clean solutions that it has stored, until it has a larger one or a new fact. A
phase has at most 17n + 1 rounds of O(n^2) time, and there are at most n phases.

Two things save time. One search gives many gaining trails, and each that is still good when its
turn comes makes a round. And some *guesses* are cut beside F, each until it is in the way of one.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import numpy as np

from tsp12.arrays import NONE, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.links import edge_count
from tsp12.solvers.matching.triangle_free.cuts import Cut, cut_graph, image, image_links, tips
from tsp12.solvers.matching.triangle_free.edge_sets import (
    Edge,
    EdgeSet,
    Triangle,
    is_tip,
    side_of,
    sides,
)
from tsp12.solvers.matching.triangle_free.learning import learn
from tsp12.solvers.matching.triangle_free.records import Records
from tsp12.solvers.matching.triangle_free.trails import Trail, trails
from tsp12.solvers.matching.triangle_free.undoing import undo_by_anchors, undo_like
from tsp12.solvers.matching.two_matching import larger_two_matching, plain_witness

#: Takes a graph and a solution, and returns a larger solution if there is one.
Search = Callable[[Graph, Table], Table]
#: A round in Python takes about as long as a compiled search of so many vertices and edges.
WORK_OF_A_ROUND = 2000


class Rounds:
    """The algorithm at work on one graph.

    Attributes:
        clean: M.
        records: What this phase knows.
    """

    def __init__(self, graph: Graph, links: Table, guesses: Table) -> None:
        """`links` is a clean solution, which is changed in place. No two `guesses` share a side."""
        self.graph, self.clean, self.records = graph, EdgeSet.of(links), Records()
        self._cuts: dict[Triangle, Cut] = {}
        self._cut_at: dict[Edge, Cut] = {}
        for guess in guesses.tolist():
            self._cut(Cut(*guess))

    def cuts(self) -> Table:
        """F, and the guesses that are left."""
        return np.fromiter(chain(*self._cuts.values()), np.int32).reshape(-1, 3)

    def witness(self) -> dict[str, Any]:
        """The cuts and a barrier of G/F, as a certificate holds them, once they prove M largest."""
        cuts, n = self.cuts(), self.graph.n
        sets = plain_witness(cut_graph(self.graph, cuts), image_links(self.clean.base.links, cuts))
        # The checker puts every tip in W, where it counts least.
        sets = {name: [v for v in vertices if v < n] for name, vertices in sets.items()}
        return {"cut_triangles": cuts.tolist(), **sets}

    def finish(
        self,
        run: Run,
        most: float = math.inf,
        work: float = math.inf,
        search: Search = larger_two_matching,
    ) -> bool:
        """Go on until M has `most` edges, or `cuts` prove it largest.

        Returns False if the deadline came first, or the `work` was spent. A search counts one for
        each vertex and edge.
        """
        waiting: list[Trail] = []
        while self.clean.size < most:
            if work <= 0 or run.expired():
                return False
            if not waiting:
                work -= self.graph.n + self.graph.m
                if not (waiting := list(self._gaining_trails(search))):
                    break
            work -= WORK_OF_A_ROUND
            self._round(waiting.pop())
        return True

    def _gaining_trails(self, search: Search) -> Iterator[Trail]:
        """Step A: trails from the image of M to a larger solution of G/F."""
        cuts = self.cuts()
        before = image_links(self.clean.base.links, cuts)
        after = search(cut_graph(self.graph, cuts), before)
        moved = np.flatnonzero((after != before).any(axis=1))
        changed = {
            v: frozenset(row) - {NONE}
            for v, row in zip(moved.tolist(), after[moved].tolist(), strict=True)
        }
        start = EdgeSet.of(before)
        for trail in trails(start, EdgeSet(start.base, changed, edge_count(after))):
            if trail.gain > 0:
                yield Trail(tips(cuts, self.graph.n, trail.vertices), 1)

    def _round(self, trail: Trail) -> None:
        """Steps B to D, if the trail still gains and no guess is in its way."""
        near = self._cuts_at_ends(trail)
        start = image(self.clean, near)
        if not self._still_gains(trail, start, near):
            return
        found, left = undo_like(trail.switched_in(start), self.clean, near)
        if wrong := [cut for cut in left if self._is_guess(cut)]:
            for cut in wrong:
                self._restore(Triangle(cut))
            return
        known = [self.records.known[Triangle(cut)] for cut in left]
        learn(self.clean, *undo_by_anchors(found, known), self.records)
        self.take_stock()

    def take_stock(self) -> None:
        """Cut what has entered F, and restore what has left it. Begin a new phase if M can grow."""
        records = self.records
        while records.changed:
            t = records.changed.pop()
            if records.is_cut(t):
                self._cut(t.cut)
            else:
                self._restore(t.corners)
        if records.larger:
            assert records.larger.is_clean(self.clean.size + 1)
            # What was F stays cut, as guesses.
            self.clean, self.records = records.larger.rebased(), Records()

    def _cuts_at_ends(self, trail: Trail) -> list[Cut]:
        """The cuts that may have made room for the trail, guesses first. No other can stay cut."""
        steps = [side_of(v) for v in trail.ends if is_tip(v)]
        steps += [(v, w) for v in trail.ends for w in self.clean[v]]
        near = {self._cut_at[step] for step in steps if step in self._cut_at}
        return sorted(near, key=lambda cut: (not self._is_guess(cut), cut))

    def _still_gains(self, trail: Trail, start: EdgeSet, near: list[Cut]) -> bool:
        """M and F may have changed since the search."""
        edges, stubbed = trail.edges(), {tip for cut in near for _, tip in cut.stubs()}
        return (
            set(filter(is_tip, trail.ends)) <= stubbed
            and self._cut_at.keys().isdisjoint(edges)
            and start.among(edges) == edges[1::2]
            and trail.switched_in(start).is_solution(start.size + 1)
        )

    def _is_guess(self, cut: Cut) -> bool:
        return Triangle(cut) not in self.records.known

    def _cut(self, cut: Cut) -> None:
        """It takes the place of its own earlier cut, and of each guess that shares a side."""
        for side in sides(cut):
            if side in self._cut_at:
                self._restore(Triangle(self._cut_at[side]))
        self._cuts[Triangle(cut)] = cut
        for v, w in sides(cut):
            self._cut_at[v, w] = self._cut_at[w, v] = cut

    def _restore(self, triangle: Triangle) -> None:
        if self._cuts.pop(triangle, None):
            for v, w in sides(triangle):
                del self._cut_at[v, w], self._cut_at[w, v]
