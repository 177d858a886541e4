"""Branch and cut for the fewest disjoint paths that cover a graph.

The subtour programme gives the lower bound, and local search from its solutions gives the covers.
Branching happens only inside `windows`. If that is slow, protrusions are replaced.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from tsp12.arrays import Flags, Floats, Ints, pairs
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.incumbent import Incumbent, cover_components, offset, path_edges
from tsp12.solvers.exact.paths.region import Completion
from tsp12.solvers.exact.paths.windows import Windows
from tsp12.solvers.exact.protrusions.paths import EFFORTS, ReplacedGraph, replace_protrusions
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.lp.parity import NOISE
from tsp12.solvers.lp.programme import PROGRESS, ROUND_WORK, Programme, Relaxation
from tsp12.solvers.lp.proof_log import ProofLog
from tsp12.solvers.search.crossover import crossed
from tsp12.solvers.search.polish import Search
from tsp12.solvers.search.reduced_graph import ReducedGraph

#: Cutting gives way to windows after this many idle rounds.
PATIENCE = 1
#: While there are cuts to add, a solution is completed to a cover once in this many rounds.
COMPLETE_EVERY = 4
#: When the cuts stall, the search gets this many rounds among the edges of the optima.
EXPLORING_ROUNDS = 4
#: At first, the region takes in no part or cycle with more vertices than this.
SMALL = 200
#: A region that touches more than this share of a sparse graph's edges takes in every vertex.
MOST_TOUCHED = 0.35
#: Protrusions are replaced once the programme has had this much work for each edge, times the edges
#: for each vertex, since a dense graph has few. The programme must then start again, which does not
#: pay on a very large graph.
SHRINKING_WORK, MOST_SHRUNK = 4, 20_000
#: The first windows have this many edges, or one for so many vertices of the graph if that is more.
FIRST_WINDOW, VERTICES_AN_EDGE = 100, 100
#: They get this many nodes of branching. Both double whenever a pass has gained nothing.
FIRST_NODES = 6


def prove_paths(incumbent: Incumbent, search: Search) -> None:
    """Close the gap of `incumbent`, whose bound is at least 1, in each component.

    At the deadline it returns with what it has.
    """
    if not incumbent.bound:
        raise CheckError("paths were counted before a Hamiltonian cycle was excluded")
    incumbent.offer(search.tour)
    if not incumbent.proven:
        reduced, order = search.reduced, search.paths.order
        tour, _ = cover_components(
            reduced.graph, order, reduced.bound, close_gap, search.run, incumbent.goal
        )
        reduced.lift_bound(incumbent.lower)
        incumbent.offer(tour)


def close_gap(incumbent: Incumbent, run: Run) -> None:
    """Close the gap on a connected graph. Raises TimeoutError at the deadline."""
    graph, prover = incumbent.graph, BranchAndCut(incumbent, run)
    efforts = list(EFFORTS) if graph.n <= MOST_SHRUNK else []
    for work in prover.steps():
        is_due = efforts and work > SHRINKING_WORK * graph.m**2 / graph.n + ROUND_WORK * efforts[0]
        if is_due and (smaller := replace_protrusions(graph, run, efforts.pop(0))):
            _solve_replaced(incumbent, smaller, run)
            return


def _solve_replaced(incumbent: Incumbent, smaller: ReplacedGraph, run: Run) -> None:
    graph, edges, lower = smaller.graph, pairs([]), None
    if graph.n:
        extra = incumbent.graph.n - graph.n + smaller.paths
        lower, run = LowerBound(graph, least=1), offset(run, extra, extra)
        search = Search(lower, greedy_tour(graph), run)
        search.spend_budget()
        rest = Incumbent(graph, search.tour, lower, run)
        rest.enough = incumbent.goal - smaller.paths
        prove_paths(rest, search)
        edges = path_edges(graph, rest.opened())
    incumbent.offer(pieces_of(links_of(incumbent.graph.n, smaller.lift(edges))).order)
    proved, steps = (int(lower.proved.sum()), lower.steps) if lower else (0, list)
    incumbent.lower.add(smaller.paths + proved, lambda _: smaller.steps(steps()))
    if lower:
        incumbent.lower.add(smaller.paths + lower.two_edges, lower.on_trust())


class BranchAndCut:
    """The cutting-plane loop for a connected graph, with its primal heuristics."""

    def __init__(self, incumbent: Incumbent, run: Run) -> None:
        graph, self.incumbent, self.run = incumbent.graph, incumbent, run
        self.programme = Programme(graph, ProofLog(graph, cycle=False, keep=run.wants_proof))
        self.search = Search(incumbent.lower, incumbent.tour, run, reduced=ReducedGraph(graph))
        self.small, self.gap = SMALL, math.inf
        self.window, self.nodes = max(FIRST_WINDOW, graph.n // VERTICES_AN_EDGE), FIRST_NODES
        self.preferred = self.programme.along(incumbent.opened())
        edges, region = self.programme.edges, self.programme.region
        first = Completion(edges, np.zeros(graph.m), region, self.preferred).trouble(self.small)
        self._widen(first if first.any() else ~region)

    def steps(self) -> Iterator[int]:
        """Cut while that helps, and then turn to windows, until the incumbent is proved optimal.

        Yields the work so far after each round.
        """
        programme, incumbent, rounds = self.programme, self.incumbent, count(1)
        while not incumbent.proven:
            for relaxation in programme.rounds(self.run, PATIENCE, self._enough):
                if relaxation.fewest_paths > incumbent.lower.proved[0]:
                    incumbent.lower.add(relaxation.fewest_paths, programme.reason(relaxation))
                    incumbent.report()
                if not incumbent.proven and next(rounds) % COMPLETE_EVERY == 0:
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
        if gap > self.gap - PROGRESS:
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
        search = Search(lower, cover.order, run.part())
        for _ in range(EXPLORING_ROUNDS):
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
        programme.widen(vertices | (is_sparse and touched.mean() > MOST_TOUCHED), self.preferred)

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
