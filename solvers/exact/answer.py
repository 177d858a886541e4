"""The best tour and the best bound so far, which an exact solver returns whenever it stops."""

from collections.abc import Iterable

from tsp12.arrays import Ints, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run, Solution
from tsp12.tour import tour_cost


class Answer:
    """Counts 2-edges: the optimum lies from n + `bound` to n + `jumps`."""

    def __init__(self, graph: Graph, tour: Ints | None = None, bound: int = 0) -> None:
        self.graph = graph
        self.tour = nearest_neighbour_tour(graph) if tour is None else tour
        self.jumps = tour_cost(graph, self.tour) - graph.n
        self.bound = bound

    @property
    def proven(self) -> bool:
        return self.jumps <= self.bound

    def offer(self, tour: Ints) -> None:
        jumps = tour_cost(self.graph, tour) - self.graph.n
        if jumps < self.jumps:
            self.tour, self.jumps = tour, jumps

    def raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)

    def solution(self) -> Solution:
        return Solution(self.tour, self.graph.n + self.bound, timed_out=not self.proven)


def nearest_neighbour_tour(graph: Graph) -> Ints:
    """Follow 1-edges to new vertices, and jump to the first new vertex when there is none."""
    indptr, indices = graph.indptr.tolist(), graph.indices.tolist()
    tour: dict[int, None] = {}
    for first in range(graph.n):
        v = None if first in tour else first
        while v is not None:
            tour[v] = None
            v = next((w for w in indices[indptr[v] : indptr[v + 1]] if w not in tour), None)
    return ints(list(tour))


def on_time(steps: Iterable[int], run: Run) -> Iterable[int]:
    """The steps of a long loop, which the deadline ends with a TimeoutError."""
    for step in steps:
        if run.expired():
            raise TimeoutError
        yield step
