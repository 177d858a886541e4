"""Bracketing the optimum quickly: local search above it, and all our quick bounds below it."""

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.bounds import add_cover, add_cycle_bounds, add_new_cover, add_triangle_free
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.halfedge.gadgets import GUARDED
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.triangle_free.prover import TriangleFree, bounded_triangle_free
from tsp12.solvers.search.polish import Search, most_rounds
from tsp12.solvers.search.reduced_graph import ReducedGraph


def bracket(
    graph: Graph, tour: Ints | None, known: int, cover: Pieces | None, run: Run, schedule: Schedule
) -> Search:
    """Search from `tour` and the bound `known`. `cover` is a maximum 2-matching, if at hand."""
    with run.stage("bounds"):
        bound = LowerBound(graph, cut_vertex=True)
        if cover is None:
            cover = pieces_of(add_new_cover(bound, run))
        else:
            add_cover(bound, cover)
            if run.wants_proof and bound.cost < known:
                add_cycle_bounds(bound, cover, GUARDED[3])
        bound.claim(known - graph.n, "the bound of the approximation algorithm")
    with run.stage("search"):
        search = schedule.search(bound, cover.order if tour is None else tour, run, cover)
        search.spend_budget(schedule.first_patience)
    if search.proven or run.expired():
        return search
    with run.stage("bounds"):
        reduced = (
            tighten(graph, bound, cover, search.cost, run) if schedule.uses.quick_bounds else None
        )
    with run.stage("search"):
        rounds = most_rounds(graph) - search.rounds
        if reduced and not search.proven and not run.expired():
            search = schedule.search(bound, search.tour, run, reduced=reduced)
        patience = schedule.patience if bound.two_edges else schedule.cycle_patience
        search.spend_budget(patience, rounds)
    return search


def tighten(
    graph: Graph, bound: LowerBound, cover: Pieces, cost: int, run: Run
) -> ReducedGraph | None:
    """Add our quick bounds to `bound`, until it meets `cost`. `cover` is a maximum 2-matching.

    Returns the reduced graph with the bounds on its components, if it got as far as that.
    """

    def is_open() -> bool:
        return bound.cost < cost and not run.expired()

    if is_open():
        # `amp76` guards fewer cycles, and now and then that gives the better bound.
        add_cycle_bounds(bound, cover, GUARDED[4], GUARDED[3])
    found = _triangle_free(bound, bound, run) if is_open() else None
    if found is None or not (is_open() and bound.two_edges):
        return None
    reduced = ReducedGraph.of(graph, run)
    reduced.add_hub_bound(cover.edges(), run)
    reduced.lift_bound(bound)
    if is_open():
        if reduced.graph.m < graph.m:
            _triangle_free(reduced.bound, bound, run)
        else:
            add_triangle_free(reduced.bound, found)
        reduced.lift_bound(bound)
    return reduced


def _triangle_free(inner: LowerBound, bound: LowerBound, run: Run) -> TriangleFree:
    """Add the bounds that `amp87` has: q to `inner`, and u and r to `bound`.

    `inner` is `bound` or, if that has no Hamiltonian cycle, is for a reduction of its graph. It has
    a gap, so it is not a mere triangle.
    """
    found = bounded_triangle_free(inner.graph, run.part())
    add_triangle_free(inner, found)
    if not run.expired():
        add_cycle_bounds(bound, pieces_of(found.links))
    return found
