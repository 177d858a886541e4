"""The steps of a proof of optimality, as the lists that a certificate stores.

docs/optimality.md specifies each rule. The checker has its own code for them.
"""

from collections.abc import Sequence
from typing import Any, NewType, TypedDict

import numpy as np

from tsp12.arrays import Flags, Ints, Longs

Step = NewType("Step", list[Any])
Steps = list[Step]
#: The derivation of one inequality, inside the step `rows`.
Row = NewType("Row", list[Any])
#: The weights that bound a leaf of a branching tree.
Leaf = NewType("Leaf", list[Any])

Numbers = Sequence[int] | Ints | Longs


class Subgraph(TypedDict):
    """Some edges, and the pairs in which the dynamic programme joins their tables."""

    edges: list[list[int]]
    joins: list[list[int]]


def hubs_steps(hubs: Flags) -> Steps:
    """Delete the marked vertices, each of which can split one path. No step if there are none."""
    return [Step(["hubs", np.flatnonzero(hubs).tolist()])] if hubs.any() else []


def bypass_steps(middles: Flags) -> Steps:
    """Delete the edge between the two neighbours of each marked vertex."""
    return [Step(["bypass", np.flatnonzero(middles).tolist()])] if middles.any() else []


def part_step(vertices: Numbers, steps: Steps) -> Step:
    """Follow `steps` in some components alone, in which `vertices[i]` is called i."""
    return Step(["part", _plain(vertices), steps])


def shrink_step(vertices: Numbers) -> Step:
    """Contract a set that at most one path can pass through."""
    return Step(["shrink", _plain(vertices)])


def hang_step(path: Numbers) -> Step:
    """Make a path of a set that meets the rest of the graph only in its first vertex."""
    return Step(["hang", _plain(path)])


def replace_step(old: Subgraph, new: Subgraph | None = None) -> Step:
    """Exchange one subgraph for another, or for nothing."""
    return Step(["replace", old, new or Subgraph(edges=[], joins=[])])


def blocked_step(vertices: Numbers, outer: Numbers, refutation: Steps) -> Step:
    """Put a clique with a leaf in place of a set that no path can pass through whole."""
    return Step(["blocked", _plain(vertices), _plain(outer), refutation])


def witness_step(sets: dict[str, Any]) -> Step:
    """Count the paths by the witnesses of the approximation algorithms."""
    return Step(["witness", sets])


def rows_step(rows: list[Row]) -> Step:
    """Derive inequalities, of which the last gives the bound."""
    return Step(["rows", rows])


def subtour_row(vertices: Numbers) -> Row:
    return Row(["subtour", _plain(vertices)])


def edges_row(edges: Numbers, coefficients: Numbers) -> Row:
    """What follows from each variable's lying between 0 and 1."""
    return Row(["edges", _plain(edges), _plain(coefficients)])


def sum_row(rows: Numbers, weights: Numbers, divisor: int) -> Row:
    """A Chvátal-Gomory cut."""
    return Row(["sum", *leaf(rows, weights, divisor)])


def branch_row(row: int, tree: list[int | Leaf]) -> Row:
    """The left side of `row`, bounded in each case of a tree that is listed in preorder."""
    return Row(["branch", row, tree])


def leaf(rows: Numbers, weights: Numbers, divisor: int) -> Leaf:
    return Leaf([_plain(rows), _plain(weights), divisor])


def clause_row(literals: Numbers, hints: Numbers) -> Row:
    """A clause that follows by unit propagation from the rows `hints`."""
    return Row(["clause", _plain(literals), _plain(hints)])


def _plain(numbers: Numbers) -> list[int]:
    return numbers.tolist() if isinstance(numbers, np.ndarray) else list(numbers)
