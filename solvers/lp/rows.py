"""Linear constraints on the edges of a graph, with whole coefficients that are never negative."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from tsp12.arrays import Floats, Ints, Longs, Table
from tsp12.solvers.lp.proof_log import ProofLog


class Rows(NamedTuple):
    """`matrix @ x <= limits`, where x has an entry for each edge."""

    matrix: csr_array
    limits: Longs
    #: What the proof log calls each row.
    numbers: Longs

    @property
    def total(self) -> int:
        return len(self.limits)

    def slack(self, x: Floats) -> Floats:
        return np.asarray(self.limits - self.matrix @ x)

    def chosen(self, places: Longs) -> "Rows":
        return Rows(self.matrix[places], self.limits[places], self.numbers[places])

    def followed_by(self, more: "Rows") -> "Rows":
        matrix = vstack([self.matrix, more.matrix], format="csr")
        return Rows(
            matrix, np.append(self.limits, more.limits), np.append(self.numbers, more.numbers)
        )

    def sums(self, groups: list[Ints]) -> tuple[csr_array, Longs]:
        """For each group of rows, the two sides of their sum."""
        starts = np.cumsum([0, *map(len, groups)])
        members = np.concatenate([np.empty(0, np.int32), *groups])
        ones = np.ones(len(members), np.int64)
        weights = csr_array((ones, members, starts), (len(groups), self.total))
        return weights @ self.matrix, weights @ self.limits


def halved(matrix: csr_array) -> csr_array:
    """Half of each coefficient, rounded down."""
    matrix = matrix.copy()
    matrix.data //= 2
    matrix.eliminate_zeros()
    return matrix


def degree_rows(edges: Table, log: ProofLog) -> Rows:
    """Row v says that the vertex v has at most two edges."""
    n, ones = len(log.vertices), np.ones(edges.size, np.int64)
    matrix = csr_array((ones, (edges.ravel(), np.arange(len(edges)).repeat(2))), (n, len(edges)))
    return Rows(matrix, np.full(n, 2), log.vertices)


def subtour_rows(degrees: Rows, subsets: list[Ints], log: ProofLog, *, cycle: bool) -> Rows:
    """Each subset S has at most |S| - 1 edges inside it.

    Floating point proposes the subsets, so one for which that is false gets no row: the empty set,
    and the set of all vertices if a Hamiltonian `cycle` is a solution.
    """
    sets = [each for each in map(np.unique, subsets) if 0 < len(each) <= degrees.total - cycle]
    ends, room = degrees.sums(sets)
    return Rows(halved(ends), room // 2 - 1, np.fromiter(map(log.subtour, sets), np.int64))
