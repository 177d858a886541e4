"""A (1,2)-TSP instance: the graph of its 1-edges. Every other pair costs 2."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from tsp12.arrays import Ints, Table, inverse
from tsp12.errors import InputError
from tsp12.graph import Graph

# The matching gadgets number up to 2n + 2m nodes in 32 bits.
MAX_VERTICES = 100_000_000
MAX_EDGES = 250_000_000


@dataclass(frozen=True, eq=False)
class Planted:
    """Free choices that a family fixes, for a solver run with `start=planted`."""

    #: The edges of a maximum 2-matching.
    cover: Table | None = None
    #: The edges of a matching. A row (v, v) is a half-edge at v.
    matching: Table | None = None
    #: Rows (x, v): the cycle of the cover through x takes the vertex v, by the edge x-v.
    assignment: Table | None = None
    #: A starting tour.
    tour: Ints | None = None

    def renamed(self, name: Ints) -> "Planted":
        """The same choices when vertex v is called `name[v]`."""
        return Planted(**{key: name[part] for key, part in vars(self).items() if part is not None})


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Vertices are 0..n-1. `labels[v]` is what the user calls v."""

    graph: Graph
    name: str = "instance"
    labels: Sequence[Hashable] | None = None
    #: The optimum, when the family's construction proves it.
    optimum: int | None = None
    planted: Planted = field(default_factory=Planted)

    def __post_init__(self) -> None:
        check_size(self.n, self.m, self.name)

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike, name: str = "instance") -> "Instance":
        """Build from the 1-edges, as pairs in 0..n-1. Loops and repeats are dropped."""
        check_size(n, 0, name)
        try:
            table = np.asarray(edges)
        except ValueError:
            raise InputError(f"{name}: edges must be pairs of integers") from None
        if table.size and (table.shape[1:] != (2,) or table.dtype.kind not in "iu"):
            raise InputError(f"{name}: edges must be pairs of integers")
        if (outside := table[(table < 0) | (table >= n)]).size:
            raise InputError(f"{name}: vertex {outside[0]} is outside 0..{n - 1}")
        return cls(Graph.from_edges(n, table), name)

    @property
    def n(self) -> int:
        return self.graph.n

    @property
    def m(self) -> int:
        """The number of 1-edges."""
        return self.graph.m

    def edges(self) -> Table:
        """Each 1-edge once, as a row (u, v) with u < v, sorted."""
        return self.graph.edges()

    def labelled(self, vertices: Sequence[int]) -> list[Hashable]:
        """What the user calls these vertices."""
        return list(vertices) if self.labels is None else [self.labels[v] for v in vertices]

    def reordered(self, order: Ints) -> "Instance":
        """The same instance, without labels, in which `order[i]` is called i."""
        name = inverse(order)
        graph = Graph.from_edges(self.n, name[self.edges()])
        return replace(self, graph=graph, labels=None, planted=self.planted.renamed(name))

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: n={self.n}, m={self.m}>"


def check_size(n: int, m: int, where: str) -> None:
    """Refuse a size before anything of that size is allocated."""
    if n < 3:
        raise InputError(f"{where}: a tour needs at least 3 vertices, and there are {n}")
    if n > MAX_VERTICES:
        raise InputError(f"{where}: {n:,} vertices is above the limit of {MAX_VERTICES:,}")
    if m > MAX_EDGES:
        raise InputError(f"{where}: {m:,} edges is above the limit of {MAX_EDGES:,}")
