"""`exact` on a digraph: the directed bounds, two shortcuts, and then the split graph.

The split graph doubles each cut across which arcs run both ways, and so hides the protrusions. The
*underlying graph*, which ignores directions, still has them, and no tour costs more there.
And whether one path is enough is a question about a cycle, which suits SAT better than cuts.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from tsp12.arrays import Ints, pairs
from tsp12.graph import Digraph, Graph
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.directed.bounds import (
    DirectedBound,
    Witness,
    cover_bound,
    guarded_bound,
    with_known_bound,
)
from tsp12.solvers.exact.combined import first_search, prove
from tsp12.solvers.exact.incumbent import Incumbent, path_edges
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.graphs.adjacency import are_arcs
from tsp12.solvers.graphs.kruskal import directed_paths
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.ports import half_edge_cover
from tsp12.solvers.search.polish import Search
from tsp12.solvers.split import on_split, split_tour, unsplit_tour
from tsp12.tour import tour_cost


def solve_digraph(digraph: Digraph, run: Run, schedule: Schedule = DEFAULT) -> Solution:
    with run.stage("bounds"):
        # Whatever the time, so that the bound is never below that of `pez43`.
        known = cover_bound(digraph, cover := half_edge_cover(digraph))
        if not run.expired():
            known = max(known, guarded_bound(digraph), key=lambda bound: bound.cost)
    run.report(bound=known.cost)
    if run.expired():
        tour = directed_paths(digraph.n, np.concatenate([cover, digraph.arcs])).order
        return with_known_bound(digraph, Solution(tour, timed_out=True), known)
    return _SplitSolver(digraph, known, schedule).solution(run)


class _SplitSolver:
    """Each step may improve a tour of the split graph, or the bound that is `known`."""

    def __init__(self, digraph: Digraph, known: DirectedBound, schedule: Schedule) -> None:
        self.digraph, self.known, self.schedule = digraph, known, schedule

    def solution(self, run: Run) -> Solution:
        solution = on_split(self.digraph, self._solve, run)
        return with_known_bound(self.digraph, solution, self.known)

    def _solve(self, graph: Graph, run: Run) -> Solution:
        schedule, uses = self.schedule, self.schedule.uses
        search = first_search(graph, run, schedule, known=self._two_edges())
        steps = [self._underlying] * uses.underlying + [self._cycle, self._path] * uses.apex
        for step in steps:
            if not search.proven and not run.expired() and (tours := step(search)):
                tour = min(search.tour, *tours, key=partial(tour_cost, graph))
                search = first_search(graph, run, schedule, tour, self._two_edges())
        return prove(search, schedule, known=self._two_edges()).solution()

    def _underlying(self, split: Search) -> list[Ints]:
        """Ignore directions, unless that forgets too much to give a useful bound."""
        digraph, run = self.digraph, split.run.part()
        two_way = np.count_nonzero(are_arcs(digraph, pairs(digraph.arcs[:, ::-1])))
        if two_way < self.schedule.least_two_way * digraph.m:
            return []
        with split.run.stage("underlying"):
            search = first_search(Graph.from_edges(digraph.n, digraph.arcs), run, self.schedule)
            if search.cost < digraph.n + split.bound.two_edges:
                return []
            relaxed = prove(search, self.schedule, enough=split.cost - split.graph.n)
            self._learn(relaxed.bound, partial(_under, "underlying", relaxed.lower))
            return list(map(split_tour, _oriented(digraph, relaxed, run, self.schedule)))

    def _cycle(self, split: Search) -> list[Ints]:
        """Decide whether there is a Hamiltonian cycle."""
        if split.bound.two_edges:
            return []
        decided = prove(split, self.schedule, enough=1)
        self._learn(decided.bound, decided.lower.proof)
        return [decided.tour]

    def _path(self, split: Search) -> list[Ints]:
        """A Hamiltonian path is a cycle through one more vertex, the *apex*, with every arc."""
        if split.bound.two_edges != 1 or self.digraph.n > self.schedule.most_apex_arcs:
            return []
        n, run = self.digraph.n, split.run.part()
        spokes = np.column_stack([np.arange(n), np.full(n, n)])
        arcs = np.concatenate([self.digraph.arcs, spokes, spokes[:, ::-1]])
        with split.run.stage("cycle"):
            graph = Digraph.from_arcs(n + 1, arcs).split()
            decided = prove(first_search(graph, run, self.schedule), self.schedule, enough=1)
        if decided.bound and not (run.wants_proof and decided.lower.on_trust()):
            self._learn(2, partial(_under, "apex", decided.lower))
        tour = unsplit_tour(graph, decided.tour)
        return [split_tour(np.roll(tour, -int(tour.argmax()))[1:])]

    def _two_edges(self) -> int:
        return self.known.cost - self.digraph.n

    def _learn(self, two_edges: int, proof: Callable[[], Witness]) -> None:
        if two_edges > self._two_edges():
            self.known = DirectedBound(self.digraph.n + two_edges, proof)


def _under(key: str, bound: LowerBound) -> Witness:
    """The proof of a bound on another graph, under the key that names that graph."""
    steps = bound.proof()
    return {key: steps} | ({"on_trust": steps.pop("on_trust")} if bound.on_trust() else {})


def _oriented(digraph: Digraph, relaxed: Incumbent, run: Run, schedule: Schedule) -> Iterator[Ints]:
    """Tours from covers of the underlying graph, each path in the direction that suits it best.

    Where a path must go against an arc, that edge is deleted and another cover is sought.
    """
    graph, goal = relaxed.graph, relaxed.bound
    # A cycle or a single path is better left to SAT.
    for retries in range(schedule.orientations * (goal > 1), -1, -1):
        paths = pieces_of(links_of(graph.n, path_edges(graph, relaxed.opened())))
        edges = paths.edges()
        path = paths.piece_of[edges[:, 0]]
        lean = np.bincount(path, 1.0 * are_arcs(digraph, edges) - are_arcs(digraph, edges[:, ::-1]))
        steps = pairs(np.where(lean[path, None] < 0, edges[:, ::-1], edges))
        allowed = are_arcs(digraph, steps)
        yield directed_paths(graph.n, np.concatenate([steps[allowed], digraph.arcs])).order
        if allowed.all() or not retries or run.expired():
            return
        against = Graph.from_edges(graph.n, steps[~allowed])
        graph = Graph.from_edges(graph.n, graph.edges()[~against.has_edges(graph.edges())])
        search = first_search(graph, run, schedule, relaxed.tour, goal)
        relaxed = prove(search, schedule, enough=goal + 1, known=goal)
        if relaxed.jumps > goal:
            return
