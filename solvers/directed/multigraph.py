"""The matching M of `paluch54`, and the multigraph D that is the sum of M and the cover F."""

import numpy as np

from tsp12.arrays import Flags, Table, pairs
from tsp12.graph import Digraph, Graph
from tsp12.solvers.graphs.adjacency import are_arcs
from tsp12.solvers.matching.blossom import maximum_matching
from tsp12.solvers.matching.ports import has_gadget


def undirected_matching(digraph: Digraph) -> Table:
    """M, a maximum matching when directions are ignored, as sorted rows (x, y) with x < y."""
    mate = maximum_matching(Graph.from_edges(digraph.n, digraph.arcs))
    lower = np.flatnonzero(mate > np.arange(digraph.n))
    return pairs(np.column_stack([lower, mate[lower]]))


def guarded_digons(digraph: Digraph, matching: Table) -> Table:
    """The pairs of M that have an arc each way."""
    return pairs(matching[are_arcs(digraph, matching) & are_arcs(digraph, matching[:, ::-1])])


def summed(digraph: Digraph, matching: Table, guarded: Table, cover: Table) -> Table:
    """The arcs of D: one for each row of F, and one for each row of M. D is legal for `colour`.

    A guarded digon of F takes, at each of its vertices, a port that the other arcs of F leave free.
    It gives one arc twice if those can be an out-port and an in-port, and otherwise both its arcs.
    """
    is_digon = has_gadget(digraph, cover, guarded)
    arcs, digons = cover[~is_digon], cover[is_digon]
    free_out, free_in, outside = np.ones((3, digraph.n), np.bool_)
    free_out[arcs[:, 0]] = free_in[arcs[:, 1]] = outside[digons] = False
    x, y = digons.T
    forward, backward = free_out[x] & free_in[y], free_out[y] & free_in[x]
    others = matching[outside[matching[:, 0]]]
    parts = [
        arcs,
        _turned(digons, ~forward),
        _turned(digons, ~forward & backward),
        _turned(others, ~are_arcs(digraph, others)),
    ]
    return pairs(np.concatenate(parts))


def _turned(rows: Table, where: Flags) -> Table:
    return np.where(where[:, None], rows[:, ::-1], rows)
