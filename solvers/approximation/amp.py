"""The 7/6 and 8/7 algorithms of Adamaszek, Mnich and Paluch (ICALP 2018).

The pipeline is the paper's: a cycle cover, a matching with half-edges, a path colouring, and the
best colour. The gadgets, flips and colouring rule are our reconstruction. The star construction,
which takes over if no colour is good enough, is our own. See docs/algorithms.md.
"""

from fractions import Fraction
from functools import partial
from typing import Literal, Self

from pydantic import Field, model_validator

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.approximation.cycle_cover import Algorithm, CoverOptions, CycleCover, join
from tsp12.solvers.approximation.planted import planted_matching
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.bounds import add_assignment, add_matching
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.halfedge.classes import colour_classes
from tsp12.solvers.halfedge.gadgets import GUARDED, Matching, half_edge_matching
from tsp12.solvers.halfedge.second_matching import match_again
from tsp12.solvers.halfedge.stars.construction import star_paths
from tsp12.solvers.matching.assignment import assign_cycles
from tsp12.tour import tour_cost

_GUARANTEE = {3: Fraction(7, 6), 4: Fraction(8, 7)}


class AmpOptions(CoverOptions):
    finish: Literal["colouring", "stars"] = Field(
        "colouring", description="colour first and use the stars if needed, or use only the stars"
    )
    choose: Literal["whole", "component"] = Field(
        "whole", description="take the best colour overall, or in each connected part of C + M"
    )
    half_edges: bool = Field(True, description="false: a plain matching; claims no guarantee")
    flips: bool = Field(True, description="false: no flips; claims no guarantee")
    repair: bool = Field(True, description="false: never use the stars; claims no guarantee")

    @property
    def keeps_guarantee(self) -> bool:
        return self.half_edges and self.flips and self.repair

    @model_validator(mode="after")
    def _has_a_finish(self) -> Self:
        if self.finish == "stars" and not self.repair:
            raise ValueError("finish=stars asks for the stars, and repair=false forbids them")
        return self


def _to_tour(
    colours: int, instance: Instance, cover: CycleCover, options: AmpOptions, run: Run
) -> Solution:
    graph, pieces, bound = instance.graph, cover.pieces, cover.bound
    guarded, guarantee = GUARDED[colours] if options.half_edges else (), _GUARANTEE[colours]
    classes: tuple[Pieces, ...] = ()
    stars = None

    def needs_more() -> bool:
        return not classes or (options.keeps_guarantee and not bound.certifies(cost, guarantee))

    with run.stage("matching"):
        matching = second = _matching(instance, cover, guarded, options)
    if options.finish == "colouring":
        with run.stage("colouring"):
            by_part = options.choose == "component"
            classes = colour_classes(pieces, matching.mate, colours, options.flips, by_part)
        best, tour, cost = _join_best(graph, classes, options, run)
    if needs_more():
        with run.stage("bounds"):
            add_assignment(bound, pieces, assign_cycles(graph, pieces, options.phases))
    if needs_more():
        with run.stage("stars"):
            if matching.excused and not bound.two_edges:
                second = match_again(graph, pieces, matching, options.phases)
            stars = star_paths(graph, pieces, second.mate, guarantee.denominator)
        best, tour, cost = _join_best(graph, (*classes, stars), options, run)

    counts = {
        "paths": best.total,
        "stars": int(best is stars),
        "unmatched": len(matching.unmatched()),
        "half_edges": len(matching.half_edges()),
    }
    second_mate = second.mate if second is not matching else None
    traced = {"classes": classes, "star_paths": stars, "second_mate": second_mate}
    return cover.solution(tour, counts, mate=matching.mate, guarded=guarded, **traced)


def _matching(
    instance: Instance, cover: CycleCover, guarded: tuple[int, ...], options: AmpOptions
) -> Matching:
    if options.start == "planted":
        edges = instance.planted.matching
        matching = planted_matching(instance.graph, cover.pieces, guarded, edges)
    else:
        matching = half_edge_matching(instance.graph, cover.pieces, guarded, options.phases)
    add_matching(cover.bound, matching)
    return matching


def _join_best(
    graph: Graph, choices: tuple[Pieces, ...], options: AmpOptions, run: Run
) -> tuple[Pieces, Ints, int]:
    """The choice with the fewest paths, its tour, and that tour's cost."""
    with run.stage("paths"):
        best = min(choices, key=lambda paths: paths.total)
        tour = join(graph, best, options.join == "edges")
    return best, tour, tour_cost(graph, tour)


#: Path-3-colour two copies of a cycle cover and a matching with half-edges. O(n^2.5).
AMP76 = Algorithm(_GUARANTEE[3], triangle_free=False, to_tour=partial(_to_tour, 3)).solver(
    "amp76",
    "Adamaszek-Mnich-Paluch: cycle cover, matching with half-edges, path-3-colouring",
    AmpOptions,
)
#: Path-4-colour three copies of a triangle-free cycle cover and a matching with half-edges.
AMP87 = Algorithm(_GUARANTEE[4], triangle_free=True, to_tour=partial(_to_tour, 4)).solver(
    "amp87",
    "Adamaszek-Mnich-Paluch: triangle-free cover, matching with half-edges, path-4-colouring",
    AmpOptions,
)
