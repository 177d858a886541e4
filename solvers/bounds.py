"""Lower bounds on the optimum from matchings. Each function raises a `LowerBound`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tsp12.arrays import Flags, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.links import edge_count, edges_of, links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.halfedge.gadgets import (
    GUARDED,
    Matching,
    build_gadgets,
    half_edge_matching,
    matching_barrier,
)
from tsp12.solvers.lower_bound import Argument, LowerBound, Reason
from tsp12.solvers.matching.assignment import assign_cycles, crowded_cycles, unassigned
from tsp12.solvers.matching.triangle_free.prover import TriangleFree, cut_witness
from tsp12.solvers.matching.two_matching import (
    maximum_two_matching,
    plain_witness,
    two_matching_in_time,
)
from tsp12.solvers.proof_steps import Steps, part_step, witness_step


def add_cover(bound: LowerBound, cover: Pieces) -> None:
    """q, the paths of a maximum 2-matching: a tour gives a 2-matching too."""
    ends = cover.leaders()[~cover.closed]
    bound.add_path_ends(ends, _witnessed(bound.graph, cover, plain_witness))


def add_new_cover(bound: LowerBound, run: Run, start: Table | None = None) -> Table:
    """The links of a 2-matching, whose q is added. If time runs out, less is added, on trust."""
    links, short = two_matching_in_time(bound.graph, run, start)
    if short:
        bound.claim(bound.graph.n - edge_count(links) - short, "the greedy start of a 2-matching")
    else:
        add_cover(bound, pieces_of(links))
    return links


def add_triangle_free(bound: LowerBound, found: TriangleFree) -> None:
    """q again: if n > 3, the 2-matching that a tour gives has no triangle."""
    bound.add_path_ends(found.path_ends(), _witnessed(bound.graph, found.links, cut_witness))


def add_matching(
    bound: LowerBound, matching: Matching, reason: Reason = "the matching with half-edges"
) -> None:
    """u, the unmatched vertices: pairing along a path leaves at most its last vertex over."""
    if not matching.excused:
        bound.add_path_ends(matching.unmatched(), reason)


def add_assignment(bound: LowerBound, cover: Pieces, assignment: Table) -> None:
    """r, the unassigned cycles: a tour leaves a cycle by a 1-edge unless a path ends there."""
    if not cover.is_hamiltonian_cycle():
        ends = unassigned(cover, assignment)
        bound.add_path_ends(ends, _witnessed(bound.graph, cover, partial(_cycle_sets, ())))


def add_cycle_bounds(bound: LowerBound, cover: Pieces, *guards: tuple[int, ...]) -> None:
    """Add u and r for `cover`, which may be any 2-matching. Each of `guards` gives a u."""
    graph = bound.graph
    if not cover.is_hamiltonian_cycle():
        for guarded in guards or [GUARDED[4]]:
            matching = half_edge_matching(graph, cover, guarded)
            add_matching(bound, matching, _witnessed(graph, cover, partial(_cycle_sets, guarded)))
        add_assignment(bound, cover, assign_cycles(graph, cover))


def _witnessed(
    graph: Graph, cover: Pieces | Table, sets: Callable[[Graph, Table], dict[str, Any]]
) -> Argument:
    """The argument by the `sets` of some components, and of the links that `cover` has there."""

    def argument(among: Flags) -> Steps:
        vertices, place = ints(np.flatnonzero(among)), among.cumsum() - 1
        edges = cover.edges() if isinstance(cover, Pieces) else edges_of(cover)
        links = links_of(len(vertices), pairs(place[edges[among[edges[:, 0]]]]))
        if among.all():
            return [witness_step(sets(graph, links))]
        return [part_step(vertices, [witness_step(sets(graph.subgraph(vertices), links))])]

    return argument


def _cycle_sets(guarded: tuple[int, ...], graph: Graph, links: Table) -> dict[str, Any]:
    """The witnesses of u and r."""
    cover = pieces_of(links)
    stranded = (cover.closed.cumsum() - 1)[cover.piece_of[crowded_cycles(graph, cover)]]
    return {
        "cycles": cover.cycles_and_paths()[0],
        "guarded": list(guarded),
        "matching_barrier": matching_barrier(build_gadgets(graph, cover, guarded)).tolist(),
        "stranded_cycles": stranded.tolist(),
    }


def lower_bound(graph: Graph, run: Run) -> int:
    """The best bound on the optimum from connectivity, q, u and r. Polynomial."""
    bound, cover = LowerBound(graph, cut_vertex=True), pieces_of(maximum_two_matching(graph))
    add_cover(bound, cover)
    if not run.expired():
        add_cycle_bounds(bound, cover)
    return bound.cost
