"""Simple graphs: undirected ones in compressed sparse rows, and digraphs as their arcs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsp12.arrays import NONE, Flags, Ints, Longs, Table, ints, pairs
from tsp12.errors import InputError

#: `indptr` counts each edge twice, in 32 bits. An instance has a lower limit, `MAX_EDGES`.
MOST_ARCS = 2**31 - 1


class Graph(NamedTuple):
    """The neighbours of v, in rising order, are `indices[indptr[v] : indptr[v + 1]]`.

    A named tuple, so that compiled kernels take it as it is. They see the two fields only.
    """

    indptr: Ints
    indices: Ints

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike) -> "Graph":
        """Build from pairs in 0..n-1, which are trusted. Loops and repeats are dropped."""
        table = np.asarray(edges).reshape(-1, 2)
        if 100 * 100 < n * n <= 16 * len(table):
            return cls._from_dense_edges(n, table)
        u, v = table.astype(np.int64).T
        proper = u != v
        u, v = u[proper], v[proper]
        arcs = _sorted_set(np.concatenate([u << 32 | v, v << 32 | u]))
        _check_arcs(len(arcs))
        return cls(ints(arcs.searchsorted(np.arange(n + 1) << 32)), ints(arcs & 0xFFFFFFFF))

    @classmethod
    def _from_dense_edges(cls, n: int, edges: Table) -> "Graph":
        """Marking beats sorting, once a byte for each pair is less than the arcs would take."""
        marks = np.zeros((n, n), dtype=np.bool_)
        marks[edges[:, 0], edges[:, 1]] = True
        marks |= marks.T
        np.fill_diagonal(marks, False)
        degrees = np.count_nonzero(marks, axis=1)
        _check_arcs(int(degrees.sum()))
        heads = np.broadcast_to(np.arange(n, dtype=np.int32), (n, n))[marks]
        return cls(ints(np.append(0, degrees.cumsum())), heads)

    @property
    def n(self) -> int:
        return len(self.indptr) - 1

    @property
    def m(self) -> int:
        return len(self.indices) // 2

    def degrees(self) -> Ints:
        return self.indptr[1:] - self.indptr[:-1]

    def neighbours(self, v: int) -> Ints:
        return self.indices[self.indptr[v] : self.indptr[v + 1]]

    def in_order(self) -> "Graph":
        """The graph itself, or a sorted one if someone has shuffled a vertex's neighbours."""
        starts = np.zeros(len(self.indices) + 1, dtype=np.bool_)
        starts[self.indptr] = True
        if (starts[1:-1] | (self.indices[:-1] < self.indices[1:])).all():
            return self
        return Graph.from_edges(self.n, np.column_stack([self.tails(), self.indices]))

    def tails(self) -> Ints:
        """The vertex that each entry of `indices` is a neighbour of."""
        return np.arange(self.n, dtype=np.int32).repeat(self.degrees())

    def edges(self) -> Table:
        """Each edge once, as a row (u, v) with u < v, sorted."""
        tails = self.tails()
        forward = tails < self.indices
        return pairs(np.column_stack([tails[forward], self.indices[forward]]))

    def renamed(self, name: Ints) -> "Graph":
        """The same graph when vertex v is called `name[v]`."""
        return Graph.from_edges(self.n, name[self.edges()])

    def count_steps(self, following: Ints) -> int:
        """How many vertices v have an edge to `following[v]`."""
        return int(np.count_nonzero(following.repeat(self.degrees()) == self.indices))

    def has_edges(self, edges: Table) -> Flags:
        """For each row (u, v), whether it is an edge."""
        arcs = self.tails().astype(np.int64) << 32 | self.indices
        wanted = edges[:, 0].astype(np.int64) << 32 | edges[:, 1]
        found: Flags = arcs.searchsorted(wanted, side="right") > arcs.searchsorted(wanted)
        return found

    def subgraph(self, vertices: Ints) -> "Graph":
        """The graph induced by `vertices`, in which `vertices[i]` is called i."""
        name = np.full(self.n, NONE, dtype=np.int32)
        name[vertices] = np.arange(len(vertices))
        edges = name[self.edges()]
        return Graph.from_edges(len(vertices), edges[(edges != NONE).all(axis=1)])

    def with_arcs(self, kept: Flags) -> "Graph":
        """The same vertices with the entries of `indices` that `kept` marks, at both ends alike."""
        before = np.zeros(len(kept) + 1, dtype=np.int32)
        np.cumsum(kept, out=before[1:])
        return Graph(before[self.indptr], self.indices[kept])

    def among(self, vertices: Flags) -> "Graph":
        """The same vertices, with only the edges that join two of those marked."""
        return self.with_arcs(vertices.repeat(self.degrees()) & vertices[self.indices])


@dataclass(frozen=True, eq=False)
class Digraph:
    """A simple digraph on 0..n-1. `arcs` has a row (u, v) for each arc from u to v, sorted.

    It has no edges, neighbours or degrees, and no kernel takes it. So code that was written for a
    `Graph` fails on it, and cannot give a wrong number.
    """

    n: int
    arcs: Table

    @classmethod
    def from_arcs(cls, n: int, arcs: ArrayLike) -> "Digraph":
        """Build from pairs in 0..n-1, which are trusted. Loops and repeats are dropped."""
        u, v = np.asarray(arcs).reshape(-1, 2).astype(np.int64).T
        keys = _sorted_set((u << 32 | v)[u != v])
        return cls(n, pairs(np.column_stack([keys >> 32, keys & 0xFFFFFFFF])))

    @classmethod
    def both_ways(cls, graph: Graph) -> "Digraph":
        """Two arcs for each edge. Every tour costs the same as in `graph`."""
        return cls(graph.n, pairs(np.column_stack([graph.tails(), graph.indices])))

    @property
    def m(self) -> int:
        return len(self.arcs)

    @cached_property
    def first_arc(self) -> Ints:
        """The arcs that leave v are `arcs[first_arc[v] : first_arc[v + 1]]`."""
        return ints(np.append(0, np.bincount(self.arcs[:, 0], minlength=self.n).cumsum()))

    def successors(self, v: int) -> Ints:
        return self.arcs[self.first_arc[v] : self.first_arc[v + 1], 1]

    def in_order(self) -> "Digraph":
        """The digraph itself, or a sorted one if someone has shuffled its arcs."""
        keys = self.arcs[:, 0].astype(np.int64) << 32 | self.arcs[:, 1]
        return self if (keys[:-1] < keys[1:]).all() else Digraph.from_arcs(self.n, self.arcs)

    def renamed(self, name: Ints) -> "Digraph":
        """The same digraph when vertex v is called `name[v]`."""
        return Digraph.from_arcs(self.n, name[self.arcs])

    def count_steps(self, following: Ints) -> int:
        """How many vertices v have an arc to `following[v]`."""
        return int(np.count_nonzero(following[self.arcs[:, 0]] == self.arcs[:, 1]))

    def split(self) -> Graph:
        """The undirected graph whose optimum is 2n more.

        Vertex v becomes the path 3v, 3v + 1, 3v + 2, and the arc (u, v) the edge from 3u + 2 to 3v.
        """
        middles = 3 * np.arange(self.n) + 1
        inner = [np.column_stack([middles, middles + side]) for side in (-1, 1)]
        return Graph.from_edges(3 * self.n, np.concatenate([*inner, 3 * self.arcs + (2, 0)]))


def _sorted_set(keys: Longs) -> Longs:
    """Sorts `keys` in place. `np.unique` is many times slower."""
    keys.sort()
    fresh = np.ones(len(keys), dtype=np.bool_)
    fresh[1:] = keys[1:] != keys[:-1]
    return keys[fresh]


def _check_arcs(arcs: int) -> None:
    if arcs > MOST_ARCS:
        raise InputError(f"{arcs // 2:,} edges is above the limit of a graph's 32-bit offsets")
