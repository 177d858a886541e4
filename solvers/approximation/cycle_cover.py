"""The first and last steps of each algorithm that turns a cycle cover into a tour."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from pydantic import Field

from tsp12.arrays import Ints, ints
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.result import within
from tsp12.solvers.approximation.locality import localised
from tsp12.solvers.approximation.planted import planted_cover
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.bounds import add_cover, add_triangle_free
from tsp12.solvers.graphs.kruskal import greedy_paths
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.graphs.trace import Trace
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.triangle_free import prover as triangles
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.tour import tour_cost


class CoverOptions(Options):
    start: Literal["computed", "planted"] = Field(
        "computed", description="make the free choices, or take those that the family planted"
    )
    join: Literal["blind", "edges"] = Field(
        "blind",
        description="join the paths in any order, or along 1-edges where their ends have one",
    )
    polish: bool = Field(False, description="finish with the local search of `best`")
    cover: Literal["bounded", "maximum"] = Field(
        "bounded",
        description="prove a triangle-free cover maximum only if the tour needs it, or always",
    )
    matching: Literal["forest", "phases"] = Field(
        "forest", description="search for matchings in one forest first, or in phases throughout"
    )

    @property
    def phases(self) -> bool:
        return self.matching == "phases"


C = TypeVar("C", bound=CoverOptions)


@dataclass(frozen=True)
class CycleCover:
    """A minimum-cost cycle cover without its 2-edges, and the lower bound so far."""

    pieces: Pieces
    bound: LowerBound
    #: What the triangle-free step found, if there was one.
    triangle_free: triangles.TriangleFree | None = None

    @property
    def maximum(self) -> bool:
        return self.triangle_free is None or self.triangle_free.proved

    def solution(self, tour: Ints, details: Mapping[str, int], **traced: Any) -> Solution:
        cycles = int(np.count_nonzero(self.pieces.closed))
        counts = {"cover_paths": self.pieces.total - cycles, "cover_cycles": cycles}
        if found := self.triangle_free:
            # `cpsat_calls` is a released column.
            counts |= {"cover_gap": found.gap, "cpsat_calls": 0}
        trace = Trace(self.pieces, found is not None, maximum=self.maximum, **traced)
        return Solution(tour, self.bound.cost, details={**counts, **details}, trace=trace)


@dataclass(frozen=True)
class Algorithm(Generic[C]):
    """A way from a cycle cover to a tour, and the steps that come before and after it."""

    guarantee: Fraction
    triangle_free: bool
    #: Takes a cover that is not yet a tour.
    to_tour: Callable[[Instance, CycleCover, C, Run], Solution]

    def solver(self, name: str, summary: str, options: type[C]) -> Solver[C]:
        loads = ("tsp12.solvers.search.polish",)
        return Solver(name, summary, localised(self.solve), options, self.guarantee, loads)

    def solve(self, instance: Instance, options: C, run: Run) -> Solution:
        """The slow end of the triangle-free step, which is O(n^4), runs only if it is needed."""
        graph, insist = instance.graph, options.cover == "maximum" or options.start == "planted"
        found = None
        if self.triangle_free and graph.n > 3:
            with run.stage("cover"):
                found = triangles.bounded_triangle_free(graph, run, phases=options.phases)
                if insist and not found.proved:
                    found = triangles.maximum_triangle_free(graph, run, found, options.phases)
        solution = self._from_cover(instance, found, options, run)
        if found and not (found.proved or insist) and self._falls_short(graph, solution, options):
            with run.stage("cover"):
                found = triangles.maximum_triangle_free(graph, run, found, options.phases)
            solution = self._from_cover(instance, found, options, run)
        if found and not found.proved and run.expired():
            message = "time ran out before the cover was proved maximum"
            solution = replace(solution, timed_out=True, message=message)
        return _polished(graph, solution, run) if options.polish else solution

    def _from_cover(
        self, instance: Instance, found: triangles.TriangleFree | None, options: C, run: Run
    ) -> Solution:
        graph = instance.graph
        with run.stage("cover"):
            links = found.links if found else maximum_two_matching(graph, phases=options.phases)
            if options.start == "planted":
                links = planted_cover(graph, instance.planted.cover, links, found is not None)
            pieces = pieces_of(links)
        with run.stage("bounds"):
            cover = CycleCover(pieces, LowerBound(graph, cut_vertex=True), found)
            if found:
                add_triangle_free(cover.bound, found)
            else:
                add_cover(cover.bound, pieces)
        # On three vertices all tours cost the same.
        if pieces.is_hamiltonian_cycle() or graph.n == 3:
            return cover.solution(pieces.order, {})
        return self.to_tour(instance, cover, options, run)

    def _falls_short(self, graph: Graph, solution: Solution, options: C) -> bool:
        assert solution.tour is not None
        certified = within(tour_cost(graph, solution.tour), self.guarantee, solution.lower_bound)
        return options.keeps_guarantee and not certified


def join(graph: Graph, paths: Pieces, along_edges: bool) -> Ints:
    """The tour that joins `paths`.

    Blind joining sorts them by their first vertices. The order in which they were found follows
    the cover, and would join along its cut edges far more often than chance.
    """
    if along_edges:
        return greedy_paths(graph.n, np.concatenate([paths.edges(), graph.edges()])).order
    rank = np.argsort(paths.leaders())
    sizes = paths.sizes()[rank]
    shift = paths.start[rank] - (sizes.cumsum() - sizes)
    return ints(paths.order[np.arange(graph.n) + shift.repeat(sizes)])


def _polished(graph: Graph, solution: Solution, run: Run) -> Solution:
    assert solution.tour is not None
    with off_the_clock():
        from tsp12.solvers.search.polish import polish
    with run.stage("polish"):
        tour = polish(graph, solution.tour, solution.lower_bound, run.part())
    return replace(solution, tour=tour, timed_out=solution.timed_out or run.expired())
