"""The subtour (Held-Karp) linear programme of an instance, by cutting planes on the 1-edges."""

import numpy as np

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.lp.programme import Programme, Relaxation
from tsp12.solvers.lp.rows import Rows
from tsp12.solvers.search.polish import polish
from tsp12.tour import tour_cost


def subtour_lp(graph: Graph, run: Run) -> float | None:
    """The value of the subtour LP, which is a lower bound on the optimum.

    It is 2n less the most that can be put on the 1-edges: docs/baselines.md says why.

    Args:
        graph: The graph of 1-edges, such as `instance.graph`.
        run: Gives the deadline. `Run()` has none.

    Returns:
        The value, found in floating point and rounded to six decimals. None if time ran out.

    Raises:
        CheckError: If HiGHS fails to solve the programme.

    >>> subtour_lp(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)]), Run())
    6.0
    """
    if graph.m == 0:
        return 2.0 * graph.n
    # The value lies from n to the cost of any tour, and a Hamiltonian cycle is often quickly found.
    tour = polish(graph, greedy_tour(graph), graph.n, run)
    if tour_cost(graph, tour) == graph.n:
        return float(graph.n)
    try:
        return round(graph.n + solve_subtour_programme(graph, tour, run)[1].ends / 2, 6)
    except TimeoutError:
        return None


def solve_subtour_programme(graph: Graph, tour: Ints, run: Run) -> tuple[Rows, Relaxation]:
    """The rows that it took, and an optimum. A good `tour` saves rounds of cuts."""
    programme = Programme(graph, cycle=True)
    programme.widen(np.ones(graph.n, np.bool_), programme.along(tour))
    _cut_all_subtours(programme, run)
    programme.remove_perturbation()
    relaxation = _cut_all_subtours(programme, run)
    return programme.rows, relaxation


def _cut_all_subtours(programme: Programme, run: Run) -> Relaxation:
    while programme.cut_subtours((relaxation := programme.solve(run)).x, run):
        pass
    return relaxation
