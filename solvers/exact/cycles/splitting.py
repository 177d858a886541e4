"""Splitting the search for a Hamiltonian cycle at a cut of two edges.

A cycle uses both edges, so each side sees the other as a taken path.
"""

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Longs, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.graphs.connectivity import breadth_first, components
from tsp12.solvers.graphs.jit import kernel


def split(residual: ResidualGraph) -> list[ResidualGraph]:
    """Smaller residual graphs whose solutions together solve this one, or none.

    The last is the smallest, and has the edges that were taken so far.

    Raises:
        NoCycle: If there is no solution.
    """
    edges, m = np.concatenate([residual.edges, residual.paths()]), len(residual.edges)
    order, component = breadth_first(residual.shape())
    if component.any():
        raise NoCycle
    labels = np.random.default_rng(0).integers(2**63, size=len(edges))
    _circulate(edges, order, labels)
    ranking = labels.argsort(kind="stable")
    twins = np.flatnonzero(np.diff(labels[ranking]) == 0)
    if len(twins) == 0:
        return []
    cut = ranking[twins[len(twins) // 2] :][:2]
    side = components(Graph.from_edges(residual.n, np.delete(edges, cut, axis=0))) > 0
    if not (side[edges[cut, 0]] != side[edges[cut, 1]]).all():
        return []
    if cut.min() < m:
        take = np.isin(np.arange(m), cut)
        return [residual.after(take, drop=np.zeros(m, np.bool_))]
    ends, smaller = edges[cut].ravel(), side if 2 * side.sum() < residual.n else ~side
    return [
        _closed(residual._replace(taken=pairs([])), ~smaller, ends),
        _closed(residual, smaller, ends),
    ]


def _closed(residual: ResidualGraph, inside: Flags, ends: Ints) -> ResidualGraph:
    """One side, with a path between the two `ends` of the cut that it has."""
    mate, renamed, ends = residual.mate.copy(), ints(inside.cumsum() - 1), ends[inside[ends]]
    mate[ends] = ends[::-1]
    edges = residual.edges[inside[residual.edges[:, 0]]]
    side = ResidualGraph(
        pairs(renamed[edges]),
        ints(np.where(mate == NONE, NONE, renamed[mate])[inside]),
        residual.name[inside],
        residual.taken,
    )
    closing = (mate[edges[:, 0]] == edges[:, 1]) & (side.n > 2)
    return side.after(take=np.zeros_like(closing), drop=closing)


@kernel
def _circulate(edges: Table, order: Ints, labels: Longs) -> None:
    """Change the random labels of a spanning tree, so that those at each vertex cancel under XOR.

    Those across any cut then cancel too. So two edges that are a cut have the same label, and
    others hardly ever do (Pritchard and Thurimella, 2011).
    """
    rank, up = np.empty(len(order), np.int32), np.empty(len(order), np.int32)
    excess = np.zeros(len(order), np.int64)
    for place in range(len(order)):
        rank[order[place]] = place
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        up[u if rank[u] > rank[v] else v] = edge
        excess[u] ^= labels[edge]
        excess[v] ^= labels[edge]
    for v in order[:0:-1]:
        labels[up[v]] ^= excess[v]
        excess[edges[up[v], 0] + edges[up[v], 1] - v] ^= excess[v]
