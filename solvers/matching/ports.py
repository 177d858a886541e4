"""Matchings on the ports of a digraph. Each vertex v has two, in(v) and out(v).

A *digon* is a pair of vertices with an arc each way. In the gadget graph, a *guarded* digon is an
edge between two *halves*, one for each of its vertices, and each half is joined to both ports of
its vertex. Any other arc (u, v) is the edge out(u)-in(v).

The argument `guarded` lists disjoint digons. Without it, every digon is guarded.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints, pairs
from tsp12.graph import Digraph, Graph
from tsp12.solvers.graphs.adjacency import are_arcs
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.matching.blossom import augment, labels, passes
from tsp12.solvers.matching.forest import ODD
from tsp12.solvers.matching.karp_sipser import extend_greedily
from tsp12.solvers.matching.wide import WideGraph


class _PortGraph(NamedTuple):
    """Each vertex's nodes are together, which keeps a search in cache: in, out, and its halves."""

    #: Its rows are not sorted.
    graph: Graph
    #: The node in(v) for each v, and then the number of nodes.
    first: Ints
    #: The two halves of each guarded digon u < v, sorted.
    halves: Table


def half_edge_cover(digraph: Digraph, guarded: Table | None = None) -> Table:
    """The set F, of the arcs and guarded digons that a maximum matching of the gadget graph uses.

    It is a largest set of them that takes each port at most once. O(sqrt(n) m alpha(m, n)).

    >>> half_edge_cover(Digraph.from_arcs(3, [(0, 1), (1, 0), (2, 1)])).tolist()
    [[2, 1], [0, 1]]
    """
    return _matched_pairs(_gadget(digraph, guarded))


def directed_bound(digraph: Digraph) -> int:
    """2n - |F|. No tour costs less, since its 1-arcs take each port and each pair at most once."""
    return 2 * digraph.n - len(half_edge_cover(digraph))


def barrier(digraph: Digraph, guarded: Table | None = None) -> Ints:
    """A Tutte-Berge barrier of the gadget graph, which proves that no F is larger.

    It is in a certificate's numbers: in(v) is 2v, out(v) is 2v + 1, and the halves follow.
    """
    gadget = _gadget(digraph, guarded)
    label = labels(gadget.graph, _matching(gadget), gadget.graph.n)
    nodes = np.concatenate([gadget.first[:-1, None] + (0, 1), gadget.halves])
    return ints(np.flatnonzero(label[nodes] == ODD))


def directed_cover(digraph: Digraph) -> Table:
    """The 1-arcs of a cheapest cover by directed cycles, which may have just two vertices."""
    return _matched_pairs(_port_graph(digraph.n, digraph.arcs, np.zeros(digraph.m, np.bool_)))


def has_gadget(digraph: Digraph, arcs: Table, guarded: Table | None) -> Flags:
    """For each of these 1-arcs, whether it is in a guarded digon."""
    if guarded is None:
        return are_arcs(digraph, arcs[:, ::-1])
    partner = np.full(digraph.n, NONE, dtype=np.int32)
    partner[guarded] = guarded[:, ::-1]
    found: Flags = partner[arcs[:, 0]] == arcs[:, 1]
    return found


def _gadget(digraph: Digraph, guarded: Table | None) -> _PortGraph:
    return _port_graph(digraph.n, digraph.arcs, has_gadget(digraph, digraph.arcs, guarded))


def _matching(ports: _PortGraph) -> Ints:
    """A maximum one. An augmenting path meets a port every few steps, so sqrt(n) phases do."""
    graph, mate = ports.graph, np.full(ports.graph.n, NONE, dtype=np.int32)
    if missing := extend_greedily(graph, mate.reshape(-1, 1), graph.n):
        augment(WideGraph.of(graph), mate, graph.n, 2 * missing, passes(len(ports.first)))
    return mate


def _matched_pairs(ports: _PortGraph) -> Table:
    """The arcs that are in a maximum matching, and the digons whose halves are both on ports."""
    mate, first, halves = _matching(ports), ports.first, ports.halves
    vertex = np.arange(len(first) - 1, dtype=np.int32).repeat(np.diff(first))
    tails = np.flatnonzero(mate[first[:-1] + 1] != NONE)
    arcs = np.column_stack([tails, vertex[mate[first[tails] + 1]]])
    used = (mate[halves] != NONE).all(axis=1) & (mate[halves[:, 0]] != halves[:, 1])
    return pairs(np.concatenate([arcs[arcs[:, 0] != arcs[:, 1]], vertex[halves[used]]]))


@kernel
def _port_graph(n: int, arcs: Table, in_digon: Flags) -> _PortGraph:
    halves_at, entering, leaving = np.zeros((3, n), np.int32)
    for i in range(len(arcs)):
        halves_at[arcs[i, 0]] += in_digon[i]
        leaving[arcs[i, 0]] += 1
        entering[arcs[i, 1]] += 1
    count = halves_at.sum()
    first, indptr = np.zeros(n + 1, np.int32), np.zeros(2 * n + count + 1, np.int32)
    for v in range(n):
        node = first[v]
        first[v + 1] = node + 2 + halves_at[v]
        indptr[node + 1] = indptr[node] + entering[v]
        indptr[node + 2] = indptr[node + 1] + leaving[v]
        for half in range(node + 2, first[v + 1]):
            indptr[half + 1] = indptr[half] + 3
    indices, free = np.empty(indptr[-1], np.int32), indptr.copy()
    next_half = first + 2
    halves, digons = np.empty((count // 2, 2), np.int32), 0
    for i in range(len(arcs)):
        u, v = arcs[i, 0], arcs[i, 1]
        if not in_digon[i]:
            _join(indices, free, first[u] + 1, first[v])
        elif u < v:
            for side, w in enumerate((u, v)):
                halves[digons, side] = half = next_half[w]
                next_half[w] += 1
                _join(indices, free, half, first[w])
                _join(indices, free, half, first[w] + 1)
            _join(indices, free, halves[digons, 0], halves[digons, 1])
            digons += 1
    return _PortGraph(Graph(indptr, indices), first, halves)


@subroutine
def _join(indices: Ints, free: Ints, a: int, b: int) -> None:
    indices[free[a]], indices[free[b]] = b, a
    free[a] += 1
    free[b] += 1
