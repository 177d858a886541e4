"""A (1,2)-TSP instance: a graph of 1-edges, or a digraph of 1-arcs. Any other step costs 2."""

from collections.abc import Hashable, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tsp12.arrays import Ints, Table, inverse
from tsp12.errors import InputError
from tsp12.graph import Digraph, Graph

# The matching gadgets number up to 2n + 2m nodes in 32 bits.
MAX_VERTICES = 100_000_000
MAX_EDGES = 250_000_000


class ByLabel(list[Hashable]):
    """A list that `write_tour` knows to hold labels."""


class ByIndex(list[int]):
    """A list that `write_tour` knows to hold vertices 0..n-1."""


@dataclass(frozen=True, eq=False)
class Planted:
    """Free choices that a family fixes, for a solver run with `start=planted`."""

    #: The edges of a maximum 2-matching or, in a digraph, the arcs of the set F.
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
    """A (1,2)-TSP instance on the vertices 0..n-1. Its 1-edges cost 1, and all other pairs 2.

    Make one with `tsp12.read`, `tsp12.as_instance`, `tsp12.generate` or `from_edges`.

    A directed instance, as `from_arcs` makes, has 1-arcs instead: the step from u to v may cost 1
    while the step from v to u costs 2.

    Attributes:
        graph: The 1-edges, in compressed sparse rows. If the instance is directed, its `digraph`.
        name: What results call the instance.
        labels: `labels[v]` is what the user calls v. None means v itself.
        optimum: The optimum, if the family's construction proves it or a file states it.
        planted: Free choices that a family fixes, for a solver run with `start=planted`.
        optimal_tour: A tour that costs `optimum`, if the family has one. No solver is shown it,
            and no instance file holds it.
    """

    graph: Graph
    name: str = "instance"
    labels: Sequence[Hashable] | None = None
    optimum: int | None = None
    planted: Planted = field(default_factory=Planted)
    optimal_tour: Ints | None = None

    if TYPE_CHECKING:
        # `graph` is read as a `Graph` by the many that never see a directed instance.
        def __init__(
            self,
            graph: Graph | Digraph,
            name: str = ...,
            labels: Sequence[Hashable] | None = ...,
            optimum: int | None = ...,
            planted: Planted = ...,
            optimal_tour: Ints | None = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        check_size(self.n, self.m, self.name)

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike, name: str = "instance") -> "Instance":
        """Build an instance from its size and its 1-edges, so that isolated vertices count.

        Args:
            n: The number of vertices, at least 3.
            edges: Pairs of integers in 0..n-1. Loops and repeats are dropped.
            name: What results call the instance.

        Returns:
            The instance, without labels.

        Raises:
            InputError: `edges` are not such pairs, or the size is out of the limits.
        """
        return cls(Graph.from_edges(n, _checked_pairs(n, edges, "edges", name)), name)

    @classmethod
    def from_arcs(cls, n: int, arcs: ArrayLike, name: str = "instance") -> "Instance":
        """Build a directed instance from its size and its 1-arcs.

        Args:
            n: The number of vertices, at least 3.
            arcs: A pair (u, v) of integers in 0..n-1 for each step from u to v that costs 1. Loops
                and repeats are dropped.
            name: What results call the instance.

        Returns:
            The instance, without labels. It is directed even if every arc has its reverse.

        Raises:
            InputError: `arcs` are not such pairs, or the size is out of the limits.
        """
        return cls(Digraph.from_arcs(n, _checked_pairs(n, arcs, "arcs", name)), name)

    @property
    def directed(self) -> bool:
        """Whether the instance has 1-arcs, rather than 1-edges."""
        return isinstance(self.graph, Digraph)

    @property
    def digraph(self) -> Digraph:
        """The 1-arcs, with `successors(v)`. An undirected instance has two for each 1-edge."""
        graph: object = self.graph
        return graph if isinstance(graph, Digraph) else Digraph.both_ways(self.graph)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self.graph.n

    @property
    def m(self) -> int:
        """The number of 1-edges or, if the instance is directed, of 1-arcs."""
        return self.graph.m

    def edges(self) -> Table:
        """List the 1-edges.

        Returns:
            An array with a row (u, v) for each, in which u < v. The rows are sorted.

        Raises:
            InputError: The instance is directed.
        """
        if self.directed:
            raise InputError(f"{self.name} is directed, so it has arcs and no edges")
        return self.graph.edges()

    def arcs(self) -> Table:
        """List the steps that cost 1. An undirected instance has two for each 1-edge.

        Returns:
            An array with a row (u, v) for each step from u to v. The rows are sorted.
        """
        return self.digraph.arcs.copy()

    def labelled(self, vertices: Sequence[int]) -> list[Hashable]:
        """Translate vertices into the user's labels.

        Args:
            vertices: Numbers in 0..n-1, such as a tour.

        Returns:
            The label of each, in the same order.
        """
        if self.labels is None:
            return list(vertices)
        labels = [self.labels[v] for v in vertices]
        return ByLabel(labels) if len(labels) == self.n and self.labels_mimic_indices else labels

    def indexed(self, tour: list[int]) -> list[int]:
        """A tour of 0..n-1, marked as such if it could be taken for labels."""
        return ByIndex(tour) if self.labels_mimic_indices else tour

    @cached_property
    def labels_mimic_indices(self) -> bool:
        """Whether the labels are 0..n-1 in another order, so that a tour can be read two ways."""
        labels, indices = self.labels, range(self.n)
        if labels is None or isinstance(labels, range) or not isinstance(labels[0], Real):
            return False
        return set(labels) == set(indices) and list(labels) != list(indices)

    def reordered(self, order: Ints) -> "Instance":
        """The same instance, without labels, in which `order[i]` is called i."""
        name = inverse(order)
        graph, planted = self.graph.renamed(name), self.planted.renamed(name)
        tour = None if self.optimal_tour is None else name[self.optimal_tour]
        return replace(self, graph=graph, labels=None, planted=planted, optimal_tour=tour)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: n={self.n}, m={self.m}{', directed' * self.directed}>"


def in_order(instance: Instance) -> Instance:
    """For an instance that a user's code has held: our algorithms rely on sorted neighbours."""
    graph = instance.graph.in_order()
    return instance if graph is instance.graph else replace(instance, graph=graph)


def own_copy(instance: Instance) -> Instance:
    """For a user's solver, which may change its arrays and its list of labels as it likes."""
    graph, planted = deepcopy((instance.graph, instance.planted))
    return replace(instance, graph=graph, planted=planted, labels=copy(instance.labels))


def _checked_pairs(n: int, given: ArrayLike, what: str, where: str) -> Table:
    check_size(n, 0, where)
    try:
        table = np.asarray(given)
    except ValueError:
        raise InputError(f"{where}: {what} must be pairs of integers") from None
    if table.size and (table.shape[1:] != (2,) or table.dtype.kind not in "iu"):
        raise InputError(f"{where}: {what} must be pairs of integers")
    if (outside := table[(table < 0) | (table >= n)]).size:
        raise InputError(f"{where}: vertex {outside[0]} is outside 0..{n - 1}")
    return table


def check_size(n: int, m: int, where: str) -> None:
    """Refuse a size before anything of that size is allocated."""
    if n < 3:
        raise InputError(f"{where}: a tour needs at least 3 vertices, and there are {n}")
    if n > MAX_VERTICES:
        raise InputError(f"{where}: {n:,} vertices is above the limit of {MAX_VERTICES:,}")
    check_edges(m, where)


def check_edges(m: int, where: str) -> None:
    if m > MAX_EDGES:
        raise InputError(f"{where}: {m:,} edges is above the limit of {MAX_EDGES:,}")
