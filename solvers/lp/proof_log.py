"""The derivation of each row of a linear programme, for the step `rows` of a proof."""

from copy import copy
from typing import Any, NamedTuple

import numpy as np

from tsp12.arrays import Flags, Ints, Longs
from tsp12.graph import Graph
from tsp12.solvers.needs import Reason, Steps


class Duals(NamedTuple):
    """A multiplier of `weights / divisor` for each of the `rows`, by their numbers in the log."""

    rows: Longs
    weights: Longs
    divisor: int


#: In preorder: an edge that is first left out and then taken, or the duals that bound a leaf.
Tree = list[int | Duals]


class ProofLog:
    """Numbers the rows as docs/optimality.md does. The degree rows come first, and are given."""

    def __init__(self, graph: Graph, *, cycle: bool, keep: bool) -> None:
        """Unless it is to `keep` them, it forgets the rows, and its bounds are on trust."""
        self._given, self.keep = graph.n * (1 + cycle), keep
        self._entries: list[tuple[Any, ...]] = []
        #: What the proof calls each vertex and each edge.
        self.vertices, self._edges = np.arange(graph.n), np.arange(graph.m)

    def within(self, vertices: Ints, edges: Longs) -> "ProofLog":
        """The same log, for the subgraph with these vertices and edges."""
        inner = copy(self)
        inner.vertices, inner._edges = self.vertices[vertices], self._edges[edges]
        return inner

    def subtour(self, vertices: Ints) -> int:
        return self._enter("subtour", self.vertices[vertices])

    def edges(self, edges: Ints | Longs, coefficients: Longs) -> int:
        """The row that says only that each edge is at most 1."""
        return self._enter("edges", self._edges[edges], coefficients)

    def total(self, rows: Longs, divisor: int = 1) -> int:
        """The sum of the rows, divided and rounded down."""
        return self._enter("sum", Duals(rows, np.ones_like(rows), divisor))

    def branch(self, row: int, tree: Tree) -> int:
        """The left side of `row`, with the largest limit that a leaf gives."""
        named = [each if isinstance(each, Duals) else int(self._edges[each]) for each in tree]
        return self._enter("branch", row, named)

    def reason(self, last: int) -> Reason:
        """The argument that ends in this row."""

        def steps(_: Flags) -> Steps:
            return [["rows", self._written(last)]]

        return steps if self.keep else "branch and cut, of which no proof was kept"

    def _enter(self, *entry: Any) -> int:
        if self.keep:
            self._entries.append(entry)
        return self._given + len(self._entries) - 1

    def _written(self, last: int) -> list[list[Any]]:
        """The rows that `last` needs, numbered afresh."""
        needed = np.arange(last + 1) < self._given
        needed[last] = True
        for row in range(last, self._given - 1, -1):
            if needed[row]:
                match self._entries[row - self._given]:
                    case "sum", duals:
                        needed[duals.rows] = True
                    case "branch", left, tree:
                        needed[left] = True
                        for leaf in tree:
                            if isinstance(leaf, Duals):
                                needed[leaf.rows] = True
        number = needed.cumsum() - 1

        def node(each: int | Duals) -> Any:
            if isinstance(each, Duals):
                return [number[each.rows].tolist(), each.weights.tolist(), each.divisor]
            return each

        def written(rule: str, *arguments: Any) -> list[Any]:
            if rule == "sum":
                return [rule, *node(arguments[0])]
            if rule == "branch":
                return [rule, int(number[arguments[0]]), list(map(node, arguments[1]))]
            return [rule, *(array.tolist() for array in arguments)]

        return [written(*self._entries[i]) for i in np.flatnonzero(needed[self._given :])]
