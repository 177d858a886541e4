"""Lower bounds on the optimum from matchings. Each counts things that need a path each."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.result import within
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.connectivity import cut_vertex
from tsp12.solvers.graphs.links import edges_of, links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.halfedge.gadgets import (
    GUARDED,
    Matching,
    build_gadgets,
    half_edge_matching,
    matching_barrier,
)
from tsp12.solvers.matching.assignment import assign_cycles, crowded_cycles, unassigned
from tsp12.solvers.matching.triangle_free.prover import TriangleFree, cut_witness
from tsp12.solvers.matching.two_matching import maximum_two_matching, plain_witness
from tsp12.solvers.needs import Argument, Needs, Reason, Steps


class Bound(Needs):
    """The needs of a graph, with the polynomial ways to raise them."""

    _sought_cut_vertex = False

    @property
    def two_edges(self) -> int:
        if not self._sought_cut_vertex and not self.paths.any():
            self._sought_cut_vertex = True
            if (cut := cut_vertex(self.graph)) != NONE:
                self.add(1, lambda _: [["hubs", [int(cut)]]])
        return super().two_edges

    def certifies(self, cost: int, guarantee: Fraction) -> bool:
        return within(cost, guarantee, self.cost)

    def add_path_ends(self, vertices: Ints, reason: Reason) -> None:
        """Each component needs as many paths as it holds of `vertices`."""
        self.add(self.tally(vertices), reason)

    def add_cover(self, cover: Pieces) -> None:
        """q, the paths of a maximum 2-matching: a tour gives a 2-matching too."""
        ends = cover.leaders()[~cover.closed]
        self.add_path_ends(ends, _witnessed(self.graph, cover, plain_witness))

    def add_triangle_free(self, found: TriangleFree) -> None:
        """q again: if n > 3, the 2-matching that a tour gives has no triangle."""
        self.add_path_ends(found.path_ends(), _witnessed(self.graph, found.links, cut_witness))

    def add_matching(
        self, matching: Matching, reason: Reason = "the matching with half-edges"
    ) -> None:
        """u, the unmatched vertices: pairing along a path leaves at most its last vertex over."""
        if not matching.excused:
            self.add_path_ends(matching.unmatched(), reason)

    def add_assignment(self, cover: Pieces, assignment: Table) -> None:
        """r, the unassigned cycles: a tour leaves a cycle by a 1-edge unless a path ends there."""
        if not cover.is_hamiltonian_cycle():
            ends = unassigned(cover, assignment)
            self.add_path_ends(ends, _witnessed(self.graph, cover, partial(_cycle_sets, ())))

    def add_no_hamiltonian_cycle(self, reason: Reason = "CaDiCaL's refutation of a cycle") -> None:
        self.add(1, reason)

    def complete(self, cover: Pieces, *guards: tuple[int, ...]) -> None:
        """Add u and r for `cover`, which may be any 2-matching. Each of `guards` gives a u."""
        if not cover.is_hamiltonian_cycle():
            for guarded in guards or [GUARDED[4]]:
                matching = half_edge_matching(self.graph, cover, guarded)
                sets = partial(_cycle_sets, guarded)
                self.add_matching(matching, _witnessed(self.graph, cover, sets))
            self.add_assignment(cover, assign_cycles(self.graph, cover))


def _witnessed(
    graph: Graph, cover: Pieces | Table, sets: Callable[[Graph, Table], dict[str, Any]]
) -> Argument:
    """The argument by the `sets` of some components, and of the links that `cover` has there."""

    def argument(among: Flags) -> Steps:
        vertices, place = ints(np.flatnonzero(among)), among.cumsum() - 1
        edges = cover.edges() if isinstance(cover, Pieces) else edges_of(cover)
        links = links_of(len(vertices), pairs(place[edges[among[edges[:, 0]]]]))
        if among.all():
            return [["witness", sets(graph, links)]]
        return [["part", vertices.tolist(), [["witness", sets(graph.subgraph(vertices), links)]]]]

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
    bound, cover = Bound(graph), pieces_of(maximum_two_matching(graph))
    bound.add_cover(cover)
    if not run.expired():
        bound.complete(cover)
    return bound.cost
