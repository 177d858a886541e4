"""The subtour (Held-Karp) linear programme of an instance, by cutting planes on the 1-edges."""

from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.programme import Programme
from tsp12.solvers.exact.separation import TOLERANCE
from tsp12.solvers.greedy import greedy_tour
from tsp12.solvers.local.polish import polish
from tsp12.tour import tour_cost


def subtour_lp(graph: Graph, run: Run) -> float | None:
    """The value of the subtour LP, to six decimals, or None if time ran out.

    It is 2n less the most that a `Programme` can put on the 1-edges: docs/baselines.md says why.

    >>> subtour_lp(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)]), Run())
    6.0
    """
    # The value lies from n to the cost of any tour, so a good tour can end the cutting early.
    cost = tour_cost(graph, polish(graph, greedy_tour(graph), graph.n, run))
    if cost == graph.n or graph.m == 0:
        return float(cost)
    try:
        for relaxation in Programme(graph).relaxations(run):
            value = 2 * graph.n - float(relaxation.x.sum())
            if value > cost - TOLERANCE:
                break
    except TimeoutError:
        return None
    return round(value, 6)
