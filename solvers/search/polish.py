"""Local search made for sparse 1-edges: `polish`, and the search behind `best` and `exact`.

The state is a cover by paths. A round makes alternating exchanges, by growing the cover into a
maximum 2-matching and merging its cycles, and then walks the ends of the paths by rotations.
"""

import numpy as np

from tsp12.arrays import NONE, Flags, Floats, Ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.adjacency import one_edges
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.two_matching import two_matching_in_time
from tsp12.solvers.search.reduced_graph import ReducedGraph
from tsp12.solvers.search.rotations import rotate
from tsp12.solvers.search.splice import merge_cycles
from tsp12.tour import tour_cost

#: The budget: this many rounds in a row without a gain, or fewer on a small graph,
PATIENCE = 30
#: or MIN_ROUNDS rounds and as many more as pass over WORK vertices and edges.
MIN_ROUNDS, WORK = 8, 2_000_000
#: How many times `walk` chooses its ends anew.
WALKS = 3


def polish(graph: Graph, tour: Ints, bound: int, run: Run) -> Ints:
    """A tour no worse than `tour`. Stops at the cost `bound`, at its budget or at the deadline.

    >>> ring = Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    >>> tour_cost(ring, polish(ring, np.array([0, 2, 4, 1, 3], np.int32), 5, Run()))
    5
    """
    if tour_cost(graph, tour) <= bound:
        return tour
    known = LowerBound(graph)
    known.claim(bound - graph.n, "the caller's bound")
    search = Search(known, tour, run)
    search.spend_budget()
    return search.tour


def most_rounds(graph: Graph) -> int:
    return MIN_ROUNDS + WORK // (graph.n + graph.m)


class Search:
    """The best tour so far, and a cover by paths of the reduced graph. It stops at `bound`."""

    def __init__(
        self,
        bound: LowerBound,
        tour: Ints,
        run: Run,
        cover: Pieces | None = None,
        reduced: ReducedGraph | None = None,
    ) -> None:
        """`cover` is a large 2-matching and `reduced` the reduced graph, if at hand."""
        self.bound, self.graph, self.run = bound, (graph := bound.graph), run
        self.tour, self.cost, self.rounds = tour, tour_cost(graph, tour), 0
        # The reductions must wait until there is no Hamiltonian cycle to lose.
        reduces = not run.expired() and bound.two_edges
        self.reduced = reduced = reduced or (
            ReducedGraph.of(graph, run) if reduces else ReducedGraph(graph)
        )
        steps = pairs(np.column_stack([tour, np.roll(tour, -1)]))
        self.paths = pieces_of(reduced.links(steps)).opened()
        if run.expired():
            return
        links = reduced.maximum_two_matching((cover or self.paths).edges(), run)
        reduced.lift_bound(bound)
        self._consider(merge_cycles(reduced.graph, links))

    @property
    def proven(self) -> bool:
        return self.cost <= self.bound.cost

    def restart(self, cover: Pieces) -> None:
        """Go on from this 2-matching of the reduced graph, even if it is worse."""
        self._adopt(cover.opened())

    def walk(self, degrees: Floats) -> None:
        """Spend some rounds' rotations on just the ends that have less than these `degrees`."""
        for _ in range(WALKS):
            short = np.bincount(self.paths.edges().ravel(), minlength=self.graph.n) < degrees - 0.1
            if not self.proven:
                self._adopt(self._rotated(self.paths, short, 8 * self.graph.n))

    def spend_budget(self, patience: int = PATIENCE, rounds: int | None = None) -> bool:
        """Search until `patience` rounds in a row gain nothing, or for `rounds` at most.

        Returns False if the deadline came first.
        """
        idle = 0
        for _ in range(most_rounds(self.graph) if rounds is None else rounds):
            if self.proven or idle >= min(patience, self.graph.n // 3):
                break
            before = self.cost
            if not self.run.expired():
                self.round()
            idle = 0 if self.cost < before else idle + 1
            if self.run.expired():
                return self.proven
        return True

    def round(self) -> None:
        surplus = self.reduced.bound.tally(self.paths.leaders()) - self.reduced.bound.paths
        # A single path has no surplus, but may have yet to close.
        unfinished = (surplus > 0)[self.reduced.bound.component] | (self.paths.total == 1)
        self._adopt(self._rotated(self.paths, unfinished, 8 * int(unfinished.sum())))
        if not self.proven and not self.run.expired():
            self._consider(self._exchanged(unfinished))
        self.rounds += 1

    def _exchanged(self, unfinished: Flags) -> Pieces:
        """The paths grown into a maximum 2-matching, in which none of them just closes up."""
        edges = self.paths.edges()
        banned = np.full(self.graph.n, NONE, dtype=np.int32)
        banned[self.paths.leaders()] = self.paths.order[self.paths.start[1:] - 1]
        if self.rounds % 2:
            # Shake: do without a few of the edges in use.
            u, v = self.run.rng.choice(edges[unfinished[edges[:, 0]]], 1 + self.rounds % 3).T
            banned[u] = v
        whole = self.reduced.graph
        tails, heads = whole.tails(), whole.indices
        allowed = unfinished[tails] & (banned[tails] != heads) & (banned[heads] != tails)
        graph = whole.with_arcs(allowed)
        start = links_of(graph.n, one_edges(graph, edges))
        return merge_cycles(whole, two_matching_in_time(graph, self.run, start)[0])

    def _consider(self, cover: Pieces) -> None:
        """Open the cycles, walk their ends, and take the result wherever it is no worse."""
        moving = cover.closed[cover.piece_of]
        rival = self._rotated(cover.opened(), moving, 0)
        theirs, ours = rival.edges(), self.paths.edges()
        # Each connected part of the two covers together can go its own way.
        part = components(Graph.from_edges(self.graph.n, np.concatenate([theirs, ours])))
        wins = (np.bincount(part[rival.leaders()]) <= np.bincount(part[self.paths.leaders()]))[part]
        edges = np.concatenate([theirs[wins[theirs[:, 0]]], ours[~wins[ours[:, 0]]]])
        self._adopt(pieces_of(links_of(self.graph.n, edges)))

    def _rotated(self, paths: Pieces, moving: Flags, extra: int) -> Pieces:
        work = 200 * int(np.count_nonzero(moving[paths.leaders()])) + extra
        return rotate(self.reduced.graph, paths, moving, self.bound.two_edges, work, self.run)

    def _adopt(self, paths: Pieces) -> None:
        self.paths = paths
        if (cost := tour_cost(self.graph, paths.order)) < self.cost:
            self.tour, self.cost = paths.order, cost
        self.run.report(self.cost, self.bound.cost)


class IdleSearch(Search):
    """Only keeps the best cover that it is given, to measure what the search is worth."""

    def round(self) -> None:
        pass

    def walk(self, degrees: Floats) -> None:
        pass

    def _consider(self, cover: Pieces) -> None:
        pass
