"""The lower bounds of `pez43` and `paluch54`, with their witnesses. Either may be the larger."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tsp12.arrays import Table
from tsp12.graph import Digraph, Graph
from tsp12.solvers.base import Solution
from tsp12.solvers.directed.multigraph import guarded_digons, undirected_matching
from tsp12.solvers.matching import ports
from tsp12.solvers.matching.blossom import labels, maximum_matching
from tsp12.solvers.matching.forest import ODD
from tsp12.tour import tour_cost

#: Keys of a certificate's `proof`, as docs/certificates.md specifies them.
Witness = dict[str, Any]


class DirectedBound(NamedTuple):
    #: No tour costs less.
    cost: int
    #: Finds the witness, which takes about as long as the bound did.
    proof: Callable[[], Witness]


def better_bound(digraph: Digraph) -> DirectedBound:
    """The larger of the two bounds, from three maximum matchings.

    >>> better_bound(Digraph.from_arcs(6, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])).cost
    8
    """
    bounds = cover_bound(digraph, ports.half_edge_cover(digraph)), guarded_bound(digraph)
    return max(bounds, key=lambda bound: bound.cost)


def guarded_bound(digraph: Digraph) -> DirectedBound:
    """The bound of the first four steps of `paluch54`."""
    matching = undirected_matching(digraph)
    guarded = guarded_digons(digraph, matching)
    return sum_bound(digraph, matching, guarded, ports.half_edge_cover(digraph, guarded))


def cover_bound(digraph: Digraph, cover: Table, guarded: Table | None = None) -> DirectedBound:
    """2n - |F|, since the 1-arcs of a tour take each port and each digon at most once."""

    def proof() -> Witness:
        witness = {"barrier": ports.barrier(digraph, guarded).tolist()}
        return witness if guarded is None else witness | {"guarded": guarded.tolist()}

    return DirectedBound(2 * digraph.n - len(cover), proof)


def sum_bound(digraph: Digraph, matching: Table, guarded: Table, cover: Table) -> DirectedBound:
    """The bound of F or, if M misses u >= 2 vertices and that is more, n + u.

    A matching along a tour misses at most one vertex of each of its paths of 1-arcs.
    """
    n, by_cover = digraph.n, cover_bound(digraph, cover, guarded)
    unmatched = n - 2 * len(matching)
    if unmatched < 2 or n + unmatched <= by_cover.cost:
        return by_cover

    def proof() -> Witness:
        graph = Graph.from_edges(n, digraph.arcs)
        label = labels(graph, maximum_matching(graph), n)
        return {"matching_barrier": np.flatnonzero(label == ODD).tolist()}

    return DirectedBound(n + unmatched, proof)


def with_known_bound(digraph: Digraph, solution: Solution, known: DirectedBound) -> Solution:
    """A solution from the split graph, whose bound and proof are then no weaker than `known`."""
    assert solution.tour is not None
    if solution.lower_bound <= known.cost:
        timed_out = solution.timed_out and tour_cost(digraph, solution.tour) > known.cost
        return replace(solution, lower_bound=known.cost, proof=known.proof, timed_out=timed_out)
    steps = solution.proof

    def proof() -> Witness:
        assert steps
        ours: Witness = steps()
        # If part of the larger bound is on trust, the witness may prove more than the rest.
        return known.proof() | ours if "on_trust" in ours else ours

    return replace(solution, proof=steps and proof)
