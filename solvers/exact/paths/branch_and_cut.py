"""Branch and cut for the fewest disjoint paths that cover a graph.

The subtour programme gives the lower bound, and local search from its solutions gives the covers.
Branching happens only inside `windows`. If that is slow, protrusions are replaced.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count

import numpy as np

from tsp12.arrays import Flags, Floats, Ints, pairs
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.incumbent import Incumbent, cover_components, offset, path_edges
from tsp12.solvers.exact.paths.region import Completion
from tsp12.solvers.exact.paths.windows import Windows
from tsp12.solvers.exact.protrusions.paths import ReplacedGraph, replace_protrusions
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.lp.parity import NOISE
from tsp12.solvers.lp.programme import ROUND_WORK, Programme, Relaxation
from tsp12.solvers.lp.proof_log import ProofLog
from tsp12.solvers.search.crossover import crossed
from tsp12.solvers.search.polish import Search
from tsp12.solvers.search.reduced_graph import ReducedGraph


def prove_paths(incumbent: Incumbent, search: Search, schedule: Schedule) -> None:
    """Close the gap of `incumbent`, whose bound is at least 1, in each component.

    At the deadline it returns with what it has.
    """
    if not incumbent.bound:
        raise CheckError("paths were counted before a Hamiltonian cycle was excluded")
    incumbent.offer(search.tour)
    if not incumbent.proven:
        reduced, order = search.reduced, search.paths.order
        solve = partial(close_gap, schedule=schedule)
        tour, _ = cover_components(
            reduced.graph, order, reduced.bound, solve, search.run, incumbent.goal
        )
        reduced.lift_bound(incumbent.lower)
        incumbent.offer(tour)


def close_gap(incumbent: Incumbent, run: Run, schedule: Schedule = DEFAULT) -> None:
    """Close the gap on a connected graph. Raises TimeoutError at the deadline."""
    graph = incumbent.graph
    replaces = schedule.uses.protrusions and graph.n <= schedule.most_replaced
    efforts = list(schedule.efforts) if replaces else []
    start = schedule.replace_after * graph.m**2 / graph.n
    for work in BranchAndCut(incumbent, run, schedule).steps():
        is_due = efforts and work > start + ROUND_WORK * efforts[0]
        if is_due and (smaller := replace_protrusions(graph, run, efforts.pop(0), schedule)):
            _solve_replaced(incumbent, smaller, run, schedule)
            return


def _solve_replaced(
    incumbent: Incumbent, smaller: ReplacedGraph, run: Run, schedule: Schedule
) -> None:
    graph, edges, lower = smaller.graph, pairs([]), None
    if graph.n:
        extra = incumbent.graph.n - graph.n + smaller.paths
        lower, run = LowerBound(graph, least=1), offset(run, extra, extra)
        search = schedule.search(lower, greedy_tour(graph), run)
        search.spend_budget()
        rest = Incumbent(graph, search.tour, lower, run)
        rest.enough = incumbent.goal - smaller.paths
        prove_paths(rest, search, schedule)
        edges = path_edges(graph, rest.opened())
    incumbent.offer(pieces_of(links_of(incumbent.graph.n, smaller.lift(edges))).order)
    proved, steps = (int(lower.proved.sum()), lower.steps) if lower else (0, list)
    incumbent.lower.add(smaller.paths + proved, lambda _: smaller.steps(steps()))
    if lower:
        incumbent.lower.add(smaller.paths + lower.two_edges, lower.on_trust())


class BranchAndCut:
    """The cutting-plane loop for a connected graph, with its primal heuristics."""

    def __init__(self, incumbent: Incumbent, run: Run, schedule: Schedule) -> None:
        graph, self.incumbent, self.run, self.schedule = incumbent.graph, incumbent, run, schedule
        log = ProofLog(graph, cycle=False, keep=run.wants_proof)
        self.programme = programme = Programme(graph, log, schedule=schedule.cuts)
        self.search = schedule.search(
            incumbent.lower, incumbent.tour, run, reduced=ReducedGraph(graph)
        )
        self.small, self.gap, self.nodes = schedule.small_part, math.inf, schedule.first_nodes
        self.window = max(schedule.first_window, graph.n // schedule.vertices_a_window_edge)
        if not schedule.uses.windows:
            self.window = graph.m
        self.preferred = programme.along(incumbent.opened())
        start = Completion(programme.edges, np.zeros(graph.m), programme.region, self.preferred)
        first = start.trouble(self.small)
        self._widen(first if first.any() and schedule.uses.region else ~programme.region)

    def steps(self) -> Iterator[int]:
        """Cut while that helps, and then turn to windows, until the incumbent is proved optimal.

        Yields the work so far after each round.
        """
        programme, incumbent, rounds = self.programme, self.incumbent, count(1)
        while not incumbent.proven:
            for relaxation in programme.rounds(self.run, self.schedule.cuts.patience, self._enough):
                if relaxation.fewest_paths > incumbent.lower.proved[0]:
                    incumbent.lower.add(relaxation.fewest_paths, programme.reason(relaxation))
                    incumbent.report()
                if not incumbent.proven and next(rounds) % self.schedule.complete_every == 0:
                    self._complete(relaxation.x)
                if incumbent.proven:
                    return
                yield programme.work
            preferred, is_whole = self.preferred, not relaxation.fractional().any()
            grew = self._complete(relaxation.x, is_solution=is_whole)
            if not (grew or incumbent.proven) and preferred is self.preferred:
                self._settle(relaxation)
            if not incumbent.proven and programme.region.all():
                self._explore(relaxation.x)

    def _settle(self, relaxation: Relaxation) -> None:
        """Add a Lagrangian cut for each window, and try the window's best solution in the cover."""
        programme, gap = self.programme, relaxation.value - self._enough()
        if gap > self.gap - self.schedule.cuts.progress:
            self.small, self.window, self.nodes = 2 * self.small, 2 * self.window, 2 * self.nodes
        self.gap, x, is_solution = gap, relaxation.x.copy(), False
        windows, theirs = Windows(programme, relaxation, self.preferred), self.preferred.copy()
        for window in windows.around_doubts(self.window):
            # Any objective below the next whole number will do.
            cut, found = windows.settle(window, gap - 0.75, self.nodes, self.run)
            programme.work += ROUND_WORK * self.nodes
            if cut.slack(relaxation.x) < -0.01:
                programme.add(cut)
            x[window], theirs[window] = 0, False
            x[found], theirs[found] = 1, True
            is_solution = len(window) == np.count_nonzero(programme.objective)
        self._learn(self.preferred, theirs)
        self._complete(x, is_solution=is_solution)

    def _explore(self, x: Floats) -> None:
        """Search afresh among the edges that the recent optima use, where few moves are in vain."""
        programme, incumbent, run = self.programme, self.incumbent, self.run
        weights = (programme.spread + x / 10) * (1 + run.rng.random(len(x)))
        cover = Completion(programme.edges, weights, programme.region, self.preferred).cover
        likely = np.concatenate([programme.edges[weights > NOISE], cover.edges()])
        lower = LowerBound(Graph.from_edges(programme.n, likely), least=1)
        lower.claim(incumbent.bound, "the bound on the whole graph")
        search = self.schedule.search(lower, cover.order, run.part())
        for _ in range(self.schedule.exploring_rounds):
            if not search.proven:
                search.walk(self._degrees(x))
                search.round()
        # Ties go to the new cover, so that the next optima are new too.
        self._learn(programme.along(search.paths.order), self.preferred)

    def _degrees(self, x: Floats) -> Floats:
        ends = self.programme.edges.ravel()
        return np.asarray(np.bincount(ends, x.repeat(2), self.programme.n), np.float64)

    def _enough(self) -> int:
        """The upper bound on the objective that would prove the incumbent's goal."""
        return 2 * int(self.programme.region.sum()) + 1 - 2 * self.incumbent.goal

    def _complete(self, x: Floats, *, is_solution: bool = False) -> bool:
        """Search from x, and widen the region where it fails. Returns whether it grew.

        If x `is_solution`, whole and with no subtour, yet beats our cover, the region must grow.
        """
        programme, incumbent, search = self.programme, self.incumbent, self.search
        completion = Completion(programme.edges, x, programme.region, self.preferred)
        self._offer(completion.cover.order)
        trouble = completion.trouble(self.small)
        if incumbent.proven:
            return False
        search.restart(completion.cover)
        if programme.region.all():
            search.walk(self._degrees(x))
        is_better = is_solution and programme.objective @ x > self._enough() + 0.5
        if is_better and not trouble.any():
            search.spend_budget()
        else:
            search.round()
        self._offer(search.paths.order)
        self._offer(search.tour)
        if incumbent.proven:
            return False
        insist = is_solution and programme.objective @ x > self._enough() + 0.5
        while insist and not trouble.any():
            self.small *= 2
            trouble = (
                completion.trouble(self.small) if self.small < programme.n else ~programme.region
            )
        if trouble.any():
            self._widen(trouble)
        return bool(trouble.any())

    def _widen(self, vertices: Flags) -> None:
        """In a sparse graph, a large region saves too little to be worth growing bit by bit."""
        programme = self.programme
        touched = (programme.region | vertices)[programme.edges].any(axis=1)
        is_sparse = len(programme.edges) < 2 * programme.n
        programme.widen(
            vertices | (is_sparse and touched.mean() > self.schedule.most_touched), self.preferred
        )

    def _offer(self, order: Ints) -> None:
        self._learn(self.preferred, self.programme.along(order))

    def _learn(self, ours: Flags, theirs: Flags) -> None:
        """Cross two covers, one of them the best so far, and make the result the preferred one."""
        programme = self.programme
        order = crossed(programme.n, programme.edges, ours, theirs).order
        self.incumbent.offer(order)
        if ((preferred := programme.along(order)) != self.preferred).any():
            self.preferred = preferred
            programme.set_objective(programme.objective, preferred)
