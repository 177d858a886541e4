"""The linear programme for the 1-edges of a tour, with subtour constraints added as needed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, vstack

from tsp12.arrays import Floats, Ints
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.separation import TOLERANCE, violated_sets

#: Dual values are rounded to multiples of 1 / DENOMINATOR.
DENOMINATOR = 2**24
#: The most that unequal gains add to the objective.
TILT = 0.1


class Relaxation(NamedTuple):
    #: An optimal value for each edge, in floating point.
    x: Floats
    #: No tour has more 1-edges than this. It is proved in integer arithmetic.
    most_edges: int


class Programme:
    """Maximise the sum of 0 <= x <= 1 over the edges, subject to `rows @ x <= limits`.

    A vertex has at most 2, and a proper subset S of the vertices has at most |S| - 1 inside it.
    """

    def __init__(self, graph: Graph) -> None:
        self.n, self.edges = graph.n, graph.edges()
        ones, columns = np.ones(2 * graph.m, dtype=np.int64), np.arange(graph.m).repeat(2)
        self._incidence = csr_array((ones, (self.edges.ravel(), columns)), (graph.n, graph.m))
        self.rows, self.limits = self._incidence, np.full(graph.n, 2)

    def add_subsets(self, subsets: list[Ints]) -> None:
        sizes = np.array([len(subset) for subset in subsets])
        members = np.arange(len(subsets)).repeat(sizes), np.concatenate(subsets)
        matrix = csr_array((np.ones(sizes.sum(), dtype=np.int64), members), (len(sizes), self.n))
        inside = (matrix @ self._incidence == 2).astype(np.int64)
        self.rows = vstack([self.rows, inside], format="csr")
        self.limits = np.concatenate([self.limits, sizes - 1])

    def relaxations(self, run: Run) -> Iterator[Relaxation]:
        """Solve and cut, until nothing is violated. Raises TimeoutError at the deadline.

        With equal gains, optima are so many that each round would find new subtours. Slightly
        unequal gains hold the solution still, and the true ones then have the last word.
        """
        true = np.ones(len(self.edges))
        tilted = true + np.random.default_rng(0).random(len(true)) * TILT / self.n
        feasible = -1.0
        for gains in (tilted, true):
            while True:
                relaxation = self._solve(gains, run)
                yield relaxation
                if relaxation.x.sum() < feasible + TOLERANCE:
                    return
                if not (subsets := violated_sets(self.n, self.edges, relaxation.x, run)):
                    break
                self.add_subsets(subsets)
            feasible = relaxation.x.sum()

    def _solve(self, gains: Floats, run: Run) -> Relaxation:
        if run.expired():
            raise TimeoutError
        options = {"time_limit": run.remaining()}
        result = linprog(
            -gains, self.rows, self.limits, bounds=(0, 1), method="highs-ds", options=options
        )
        if result.status == 1:
            raise TimeoutError
        if not result.success:
            raise CheckError(f"the subtour LP failed: {result.message}")
        return Relaxation(result.x, self._dual_bound(-result.ineqlin.marginals))

    def _dual_bound(self, duals: Floats) -> int:
        """Weak duality holds for any prices >= 0, once each edge makes up what it lacks of 1."""
        prices = np.rint(duals.clip(0, 1) * DENOMINATOR).astype(np.int64)
        lacking = np.maximum(0, DENOMINATOR - self.rows.T @ prices)
        return int(self.limits @ prices + lacking.sum()) // DENOMINATOR
