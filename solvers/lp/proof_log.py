"""The derivation of each row of a linear programme, for the step `rows` of a proof."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np

from tsp12.arrays import Ints, Longs
from tsp12.graph import Graph
from tsp12.solvers.lower_bound import Reason
from tsp12.solvers.proof_steps import (
    Leaf,
    Row,
    branch_row,
    edges_row,
    leaf,
    rows_step,
    subtour_row,
    sum_row,
)


class Duals(NamedTuple):
    """A multiplier of `weights / divisor` for each of the `rows`, by their numbers in the log."""

    rows: Longs
    weights: Longs
    divisor: int


#: In preorder: an edge that is first left out and then taken, or the duals that bound a leaf.
Tree = list[int | Duals]


class _Entry(NamedTuple):
    #: The numbers of the rows that it is derived from.
    premises: list[Longs | int]
    #: Writes its derivation, given a new number for each row.
    write: Callable[[Longs], Row]


class ProofLog:
    """Numbers the rows as docs/optimality.md does. The degree rows come first, and are given."""

    def __init__(self, graph: Graph, *, cycle: bool, keep: bool) -> None:
        """Unless it is to `keep` them, it forgets the rows, and its bounds are on trust."""
        self._given, self.keep = graph.n * (1 + cycle), keep
        self._entries: list[_Entry] = []
        #: What the proof calls each vertex and each edge.
        self.vertices, self._edges = np.arange(graph.n), np.arange(graph.m)

    def within(self, vertices: Ints, edges: Longs) -> "ProofLog":
        """The same log, for the subgraph with these vertices and edges."""
        inner = copy(self)
        inner.vertices, inner._edges = self.vertices[vertices], self._edges[edges]
        return inner

    def subtour(self, vertices: Ints) -> int:
        named = self.vertices[vertices]
        return self._enter([], lambda _: subtour_row(named))

    def edges(self, edges: Ints | Longs, coefficients: Longs) -> int:
        """The row that says only that each edge is at most 1."""
        edges = self._edges[edges]
        return self._enter([], lambda _: edges_row(edges, coefficients))

    def total(self, rows: Longs, divisor: int = 1) -> int:
        """The sum of the rows, divided and rounded down."""
        return self._enter([rows], lambda new: sum_row(new[rows], [1] * len(rows), divisor))

    def branch(self, row: int, tree: Tree) -> int:
        """The left side of `row`, with the largest limit that a leaf gives."""

        def write(new: Longs) -> Row:
            nodes: list[int | Leaf] = [
                leaf(new[node.rows], node.weights, node.divisor)
                if isinstance(node, Duals)
                else int(self._edges[node])
                for node in tree
            ]
            return branch_row(int(new[row]), nodes)

        return self._enter([row, *(node.rows for node in tree if isinstance(node, Duals))], write)

    def reason(self, last: int) -> Reason:
        """The argument that ends in this row."""
        if not self.keep:
            return "branch and cut, of which no proof was kept"
        return lambda _: [rows_step(self._written(last))]

    def _enter(self, premises: list[Longs | int], write: Callable[[Longs], Row]) -> int:
        if self.keep:
            self._entries.append(_Entry(premises, write))
        return self._given + len(self._entries) - 1

    def _written(self, last: int) -> list[Row]:
        """The rows that `last` needs, numbered afresh."""
        needed = np.arange(last + 1) < self._given
        needed[last] = True
        for row in range(last, self._given - 1, -1):
            if needed[row]:
                for premises in self._entries[row - self._given].premises:
                    needed[premises] = True
        new = needed.cumsum() - 1
        return [self._entries[i].write(new) for i in np.flatnonzero(needed[self._given :])]
