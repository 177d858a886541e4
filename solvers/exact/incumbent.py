"""The best tour and the best bound so far, which an exact solver returns whenever it stops."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from tsp12.arrays import Flags, Ints, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.graphs.adjacency import one_edges
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.proof_steps import Steps, part_step
from tsp12.tour import tour_cost


class Incumbent:
    """A tour with `jumps` 2-edges, and a `bound` on how few any tour can have.

    With a bound of 1 or more it asks for the fewest paths instead, since a cycle is then one path.

    Attributes:
        lower: The bound with its reasons.
        enough: A bound at which to stop, even if the tour does not meet it.
    """

    def __init__(
        self, graph: Graph, tour: Ints, bound: LowerBound | int = 0, run: Run | None = None
    ) -> None:
        """A `bound` that is a number is taken on trust. `run` is told of progress."""
        self.graph, self.tour, self._run = graph, tour, run or Run()
        self.jumps, self.enough = tour_cost(graph, tour) - graph.n, math.inf
        self.lower = LowerBound(graph) if isinstance(bound, int) else bound
        self.raise_bound(bound if isinstance(bound, int) else 0)

    @property
    def bound(self) -> int:
        return self.lower.two_edges

    @property
    def goal(self) -> int:
        """The bound that is sought."""
        return int(min(self.jumps, self.enough))

    @property
    def proven(self) -> bool:
        return self.bound >= self.goal

    def offer(self, tour: Ints) -> None:
        jumps = tour_cost(self.graph, tour) - self.graph.n
        if jumps < self.jumps:
            self.tour, self.jumps = tour, jumps
        self.report()

    def raise_bound(self, bound: int, source: str = "the solver's word") -> None:
        """Take `bound` on trust from `source`."""
        self.lower.claim(bound, source)
        self.report()

    def report(self) -> None:
        self._run.report(self.graph.n + self.jumps, self.lower.cost)

    def opened(self) -> Ints:
        """The tour, turned so that it closes by a 2-edge if it has one."""
        steps = np.column_stack([np.roll(self.tour, 1), self.tour])
        return np.roll(self.tour, -int(self.graph.has_edges(steps).argmin()))

    def solution(self) -> Solution:
        proof = self.lower.proof if self._run.wants_proof else None
        return Solution(self.tour, self.lower.cost, not self.proven, proof=proof)


def path_edges(graph: Graph, order: Ints) -> Table:
    """The 1-edges between vertices that are next to each other in `order`."""
    return one_edges(graph, pairs(np.column_stack([order[:-1], order[1:]])))


def cover_components(
    graph: Graph,
    order: Ints,
    lower: LowerBound | None,
    solve: Callable[[Incumbent, Run], None],
    run: Run,
    enough: float = math.inf,
) -> tuple[Ints, int]:
    """Let `solve` find the fewest paths in each component, the smallest first.

    It starts from the paths in `order`, and raises the `lower` bound of the graph until it is
    `enough`. Returns the new order, and a lower bound on the paths in all.
    """
    lower = lower or LowerBound(graph, least=1)
    order = order[np.argsort(lower.component[order], kind="stable")]
    sizes = lower.tally(order)
    ends, paths = sizes.cumsum(), sizes - lower.tally(path_edges(graph, order)[:, 0])
    indptr, indices = graph.subgraph(order)
    needed, proved, parts = lower.paths.copy(), lower.proved.copy(), []
    jumps, bound, source = int(paths.sum()), int(needed.sum()), ""
    for c in sorted(np.flatnonzero(paths > needed), key=lambda c: sizes[c]):
        if run.expired() or bound >= enough:
            break
        first, end = int(ends[c] - sizes[c]), int(ends[c])
        rows, vertices = indptr[first : end + 1], order[first:end].copy()
        alone = Graph(rows - rows[0], indices[rows[0] : rows[-1]] - first)
        jumps, bound, others = jumps - int(paths[c]), bound - int(needed[c]), graph.n - alone.n
        inner = offset(run, others + jumps, others + bound)
        part = Incumbent(alone, ints(np.arange(alone.n)), LowerBound(alone, least=1), inner)
        # The other components cannot need more than they have.
        part.raise_bound(max(int(needed[c]), lower.two_edges - jumps))
        part.enough = enough - bound
        with suppress(TimeoutError):
            solve(part, inner)
        order[first:end] = vertices[part.opened()]
        jumps, bound = jumps + max(part.jumps, 1), bound + part.bound
        if part.bound > needed[c]:
            needed[c], source = part.bound, part.lower.on_trust() or source
        if part.lower.proved[0] > proved[c]:
            proved[c] = part.lower.proved[0]
            parts.append((vertices, part.lower))
    lower.add(proved, partial(_part_by_part, parts))
    lower.add(needed, source)
    return order, bound


def offset(run: Run, cost: int, bound: int) -> Run:
    """A run for a part of the problem, which reports to `run` with so much added for the rest."""

    def report(its_cost: int | None, its_bound: int | None) -> None:
        # A Hamiltonian cycle of the part is still a path of the whole.
        run.report(
            its_cost and max(its_cost, its_bound or 0) + cost, its_bound and its_bound + bound
        )

    return replace(run.part(), listener=report)


def _part_by_part(parts: list[tuple[Ints, LowerBound]], among: Flags) -> Steps:
    return [part_step(part, lower.steps()) for part, lower in parts if among[part[0]]]
