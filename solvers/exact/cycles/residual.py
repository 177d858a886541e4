"""What is left of a graph once some edges are known to be on the cycle, and others to be off it.

Every reduction only takes edges and drops edges. So a cycle is lifted back to the graph by
collecting the edges that were taken.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.graphs.adjacency import arc_from
from tsp12.solvers.graphs.jit import kernel, subroutine

_OPEN, _TAKEN, _DROPPED = range(3)
_PENDING, _PIECES = range(2)


class NoCycle(Exception):
    """Raised on a proof that there is no Hamiltonian cycle."""


class ResidualGraph(NamedTuple):
    """The open edges, on the vertices that still need some. Taken paths are shrunk to their ends.

    A *solution* is a set of open edges that joins the paths and the other vertices into one cycle.
    """

    #: Rows (u, v) with u < v, sorted.
    edges: Table
    #: The other end of the taken path that ends at each vertex, or NONE.
    mate: Ints
    #: What the whole graph calls each vertex.
    name: Ints
    #: The edges taken so far, by those names.
    taken: Table

    @classmethod
    def whole(cls, graph: Graph) -> "ResidualGraph":
        """The graph, with nothing decided."""
        return cls(graph.edges(), ints(np.full(graph.n, NONE)), ints(np.arange(graph.n)), pairs([]))

    @classmethod
    def of(cls, graph: Graph) -> "ResidualGraph":
        """The graph, less what its degrees decide. Raises NoCycle."""
        nothing = np.zeros(graph.m, np.bool_)
        return cls.whole(graph).after(take=nothing, drop=nothing)

    @property
    def n(self) -> int:
        """0 once the taken edges are a Hamiltonian cycle."""
        return len(self.mate)

    def degrees(self) -> Ints:
        """How many open edges each vertex has."""
        return ints(np.bincount(self.edges.ravel(), minlength=self.n))

    def deficits(self) -> Ints:
        """How many more edges each vertex needs."""
        return ints(1 + (self.mate == NONE))

    def paths(self) -> Table:
        """The two ends of each taken path."""
        lower = np.flatnonzero(self.mate > np.arange(self.n))
        return pairs(np.column_stack([lower, self.mate[lower]]))

    def shape(self) -> Graph:
        """The open edges, and an edge for each taken path."""
        return Graph.from_edges(self.n, np.concatenate([self.edges, self.paths()]))

    def lifted(self, chosen: Flags) -> Table:
        """The taken edges and the `chosen` open ones, as edges of the whole graph."""
        return np.concatenate([self.taken, self.name[self.edges[chosen]]])

    def after(self, take: Flags, drop: Flags) -> "ResidualGraph":
        """What is left when these edges are decided, with all that follows from the degrees.

        A vertex takes its last edges if it needs them all, and drops the rest when it has two.
        An edge that would close a short cycle is dropped.

        Raises:
            NoCycle: If that leads to a contradiction.
        """
        fate = ints(np.where(drop, _DROPPED, _OPEN))
        state = Deduction(
            graph=Graph.from_edges(self.n, self.edges),
            edges=self.edges,
            edge_at=edge_of_each_arc(self.edges),
            fate=fate,
            deficit=self.deficits(),
            spare=ints(np.bincount(self.edges[~drop].ravel(), minlength=self.n)),
            end=ints(np.where(self.mate == NONE, np.arange(self.n), self.mate)),
            pending=np.empty(self.n + 2 * len(fate), np.int32),
            counts=ints([0, self.n - len(self.paths())]),
        )
        if not _deduce(state, ints(np.flatnonzero(take))):
            raise NoCycle
        live = state.deficit > 0
        renamed = ints(live.cumsum() - 1)
        return ResidualGraph(
            pairs(renamed[self.edges[fate == _OPEN]]),
            ints(np.where(state.deficit == 1, renamed[state.end], NONE)[live]),
            self.name[live],
            self.lifted(fate == _TAKEN),
        )


def edge_of_each_arc(edges: Table) -> Ints:
    """For each entry of the `indices` of the graph with these sorted edges, its row among them."""
    return ints(np.argsort(edges.ravel(), kind="stable") // 2)


class Deduction(NamedTuple):
    """The working state of `ResidualGraph.after`."""

    graph: Graph
    edges: Table
    edge_at: Ints
    fate: Ints
    #: For each vertex: the edges that it lacks, its open edges, and the other end of its path.
    deficit: Ints
    spare: Ints
    end: Ints
    #: A stack of vertices to look at again.
    pending: Ints
    #: The height of that stack, and the number of paths, where a lone vertex is a path.
    counts: Ints


@kernel
def _deduce(state: Deduction, take: Ints) -> bool:
    """False on a contradiction."""
    for v in range(len(state.deficit)):
        _recall(state, v)
    for edge in take:
        if not _take(state, edge):
            return False
    while state.counts[_PENDING]:
        state.counts[_PENDING] -= 1
        v = state.pending[state.counts[_PENDING]]
        if state.spare[v] < state.deficit[v]:
            return False
        if state.spare[v] and (state.deficit[v] == 0 or state.deficit[v] == state.spare[v]):
            for edge in state.edge_at[state.graph.indptr[v] : state.graph.indptr[v + 1]]:
                if state.fate[edge] == _OPEN and state.deficit[v] == 0:
                    _decide(state, edge, _DROPPED)
                elif state.fate[edge] == _OPEN and not _take(state, edge):
                    return False
    return True


@subroutine
def _take(state: Deduction, edge: int) -> bool:
    u, v = state.edges[edge, 0], state.edges[edge, 1]
    first, last = state.end[u], state.end[v]
    closes_early = first == v and state.counts[_PIECES] > 1
    if state.fate[edge] != _OPEN or state.deficit[u] == 0 or state.deficit[v] == 0 or closes_early:
        return False
    _decide(state, edge, _TAKEN)
    state.deficit[u] -= 1
    state.deficit[v] -= 1
    state.end[first], state.end[last] = last, first
    state.counts[_PIECES] -= 1
    arc = arc_from(state.graph, first, last)
    if state.counts[_PIECES] > 1 and arc != NONE and state.fate[state.edge_at[arc]] == _OPEN:
        _decide(state, state.edge_at[arc], _DROPPED)
    return True


@subroutine
def _decide(state: Deduction, edge: int, fate: int) -> None:
    state.fate[edge] = fate
    for side in range(2):
        state.spare[state.edges[edge, side]] -= 1
        _recall(state, state.edges[edge, side])


@subroutine
def _recall(state: Deduction, v: int) -> None:
    state.pending[state.counts[_PENDING]] = v
    state.counts[_PENDING] += 1
