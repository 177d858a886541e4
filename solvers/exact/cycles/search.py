"""Whether a graph has a Hamiltonian cycle: reductions, SAT and gadgets, which share the work.

Work is counted, never timed, so a decision is the same each time. Its unit is roughly a nanosecond.
"""

from collections.abc import Iterator

import numpy as np

from tsp12.arrays import Flags, Ints, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.covers import WRITING_WORK, CoverFormula
from tsp12.solvers.exact.cycles.gadgets.assembly import GadgetSearch
from tsp12.solvers.exact.cycles.reduction import EDGE_WORK, MOST_EDGES, reductions
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.cycles.splitting import split
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.tour import tour_cost

#: The work of one turn, and the least that SAT is given at a time.
TURN, LEAST_SLICE = 100_000_000, 1_000_000
#: For as long as there are reductions to try, they get this many times the work of SAT. But many
#: graphs need only a few covers, so SAT may find its first ones in a row, if they come at once.
REDUCTION_SHARE, FIRST_COVERS = 4, 10
#: A slice of SAT that finds no cover is *barren*. Gadgets are sought once those have had so much
#: work for each edge, and get as much again. If they are found, the walks get WALK_SHARE times as
#: much. Clustering cannot be interrupted, so it is left out above MOST_CLUSTERED edges.
GADGETS_AFTER, WALK_SHARE, MOST_CLUSTERED = 100_000, 10, 20_000


class CycleSearch:
    """A search for a Hamiltonian cycle that can be advanced in turns. Close it after use.

    >>> from contextlib import closing
    >>> square = Graph.from_edges(4, [(0, 2), (2, 1), (1, 3), (3, 0)])
    >>> with closing(CycleSearch(square, Run())) as decision:
    ...     while not decision.settled:
    ...         decision.advance()
    >>> decision.cycle.tolist()
    [0, 2, 1, 3]

    Attributes:
        settled: Whether the answer is known.
        cycle: A Hamiltonian cycle, checked against the graph. None once settled: there is none.
        tour: The tour with the fewest 2-edges so far, if any has come up.
    """

    def __init__(self, graph: Graph, run: Run) -> None:
        self.graph, self.run = graph, run
        self.settled = False
        self.cycle: Ints | None = None
        self.tour: Ints | None = None
        self._cost = 2 * graph.n + 1
        self._covers: CoverFormula | None = None
        #: The sides of cuts that are still to be solved, after the residual graph.
        self._waiting: list[ResidualGraph] = []
        #: All the work so far, and how much SAT has had for this graph, and for barren slices.
        self._work = self._sat_work = self._barren = 0
        #: How many covers SAT has found.
        self._found = 0
        try:
            self._begin(ResidualGraph.of(graph))
        except NoCycle:
            self.settled = True

    def advance(self) -> None:
        """Take one turn, of about a tenth of a second.

        Raises:
            TimeoutError: At the deadline.
        """
        goal = self._work + TURN
        try:
            while not self.settled and self._work < goal:
                if self.run.expired():
                    raise TimeoutError
                self._work += next(self._steps)
        except NoCycle:
            self.settled = True

    def close(self) -> None:
        """Free the SAT solver and its thread."""
        if self._covers:
            self._covers.close()
        self._covers = None

    def _begin(self, residual: ResidualGraph) -> None:
        """Turn to this residual graph or, if it is solved, to the next that waits."""
        self.close()
        while residual.n == 0 and self._waiting:
            side = self._waiting.pop()
            residual = side._replace(taken=np.concatenate([residual.taken, side.taken]))
        self._residual, self._steps = residual, self._plan()
        self._sat_work = self._barren = 0
        if residual.n == 0:
            self._offer(residual.taken)
            if self.cycle is None:
                raise AssertionError("the reductions ended in something other than a cycle")

    def _plan(self) -> Iterator[int]:
        """The work of each step. One that calls `_begin`, which makes a new plan, is the last."""
        yield from self._reduce()
        edges = len(self._residual.edges)
        if edges <= MOST_EDGES and (sides := split(self._residual)):
            self._waiting += sides[:-1]
            self._begin(sides[-1])
            yield EDGE_WORK * edges
        if edges <= MOST_CLUSTERED:
            yield from self._assemble()
        while True:
            yield self._solve()

    def _reduce(self) -> Iterator[int]:
        spent = 0
        for residual, work in reductions(self._residual, self.run):
            if residual.n == 0:
                self._begin(residual)
            elif len(residual.edges) < len(self._residual.edges):
                self.close()
                self._residual = residual
            yield work
            spent += work
            # A formula is paid for in advance, since the next residual graph will make it idle.
            while spent > REDUCTION_SHARE * (
                self._sat_work + (0 if self._covers else WRITING_WORK * len(residual.edges))
            ):
                yield self._solve()
                while self._found < FIRST_COVERS and not self._barren:
                    yield self._solve()

    def _assemble(self) -> Iterator[int]:
        while self._barren < GADGETS_AFTER * len(self._residual.edges):
            yield self._solve()
        spent, assembly = 0.0, GadgetSearch(self._residual, self.run.rng)
        for work in assembly.search():
            if assembly.solution is not None:
                self._take(assembly.solution)
            yield work
            spent += work / (WALK_SHARE if assembly.has_gadgets else 1)
            while spent > self._barren:
                yield self._solve()

    def _solve(self) -> int:
        before = self._covers.work if self._covers else 0
        self._covers = covers = self._covers or CoverFormula(self._residual, self.run)
        # Slices start short, so that a small graph is not kept from its reductions.
        found = covers.search(min(TURN, max(LEAST_SLICE, self._sat_work)))
        work = covers.work - before
        self._sat_work += work
        self._found += found is not None
        if found is None:
            self._barren += work
        elif found[1] == 1:
            self._take(found[0])
        else:
            self._offer(self._residual.lifted(found[0]))
        return work

    def _take(self, solution: Flags) -> None:
        self._begin(self._residual.after(take=solution, drop=~solution))

    def _offer(self, cover: Table) -> None:
        tour = pieces_of(links_of(self.graph.n, cover)).order
        if (cost := tour_cost(self.graph, tour)) < self._cost:
            self.tour, self._cost = tour, cost
        if self._cost == self.graph.n:
            self.cycle, self.settled = self.tour, True
