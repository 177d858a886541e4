"""Whether a graph has a Hamiltonian cycle: reductions, SAT and the gadget walk share the work."""

from collections.abc import Iterator

import numpy as np

from tsp12.arrays import Flags, Ints, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.covers import WRITING_WORK, CoverFormula
from tsp12.solvers.exact.cycles.gadgets.assembly import GadgetSearch
from tsp12.solvers.exact.cycles.reduction import EDGE_WORK, reductions
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.cycles.splitting import split
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.exact.turns import Task, interleave
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.tour import tour_cost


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

    def __init__(self, graph: Graph, run: Run, schedule: Schedule = DEFAULT) -> None:
        self.graph, self.run, self.schedule = graph, run, schedule
        self.settled = False
        self.cycle: Ints | None = None
        self.tour: Ints | None = None
        self._cost = 2 * graph.n + 1
        self._covers: CoverFormula | None = None
        #: The sides of cuts that are still to be solved, after the residual graph.
        self._waiting: list[ResidualGraph] = []
        #: All the work so far, and how much SAT has had for this graph, and in *barren* slices,
        #: which found no cover.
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
        goal = self._work + self.schedule.turn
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
        schedule, uses = self.schedule, self.schedule.uses
        sat = iter(self._solve, None)
        if uses.reductions:
            yield from interleave(Task(self._reduce(), float), Task(sat, self._sat_is_due))
        edges = len(self._residual.edges)
        if (
            uses.splitting
            and edges <= schedule.most_reduced_edges
            and (sides := split(self._residual))
        ):
            self._waiting += sides[:-1]
            self._begin(sides[-1])
            yield EDGE_WORK * edges
        if uses.gadget_walk and edges <= schedule.most_clustered_edges:
            while self._barren < schedule.gadgets_after * edges:
                yield self._solve()
            yield from self._try_gadgets(Task(sat, lambda _: self._barren))
        yield from sat

    def _reduce(self) -> Iterator[int]:
        for residual, work in reductions(self._residual, self.run, self.schedule):
            if residual.n == 0:
                self._begin(residual)
            elif len(residual.edges) < len(self._residual.edges):
                self.close()
                self._residual = residual
            yield work

    def _sat_is_due(self, _: int) -> int:
        """How much work the reductions get before SAT's next slice."""
        if self._sat_work and not self._barren and self._found < self.schedule.first_covers:
            return -1
        # A formula is paid for in advance, since the next reduction will make it idle.
        writing = 0 if self._covers else WRITING_WORK * len(self._residual.edges)
        return self.schedule.reduction_share * (self._sat_work + writing)

    def _try_gadgets(self, sat: Task) -> Iterator[int]:
        gadgets, share = GadgetSearch(self._residual, self.run.rng), self.schedule.walk_share
        yield from interleave(finding := Task(gadgets.find(), float), sat)
        if gadgets.has_gadgets:
            walking = Task(self._walk(gadgets), lambda work: finding.work + work / share)
            yield from interleave(walking, sat)

    def _walk(self, gadgets: GadgetSearch) -> Iterator[int]:
        for work in gadgets.walk():
            if gadgets.solution is not None:
                self._take(gadgets.solution)
            yield work

    def _solve(self) -> int:
        before = self._covers.work if self._covers else 0
        self._covers = covers = self._covers or CoverFormula(
            self._residual, self.run, self.schedule
        )
        # Slices start short, so that a small graph is not kept from its reductions.
        found = covers.search(
            min(self.schedule.turn, max(self.schedule.least_slice, self._sat_work))
        )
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
