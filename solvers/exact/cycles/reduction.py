"""The reductions for a Hamiltonian cycle in turn, for as long as they shrink the graph."""

from collections.abc import Iterator

from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.counting import balanced
from tsp12.solvers.exact.cycles.elimination import Elimination
from tsp12.solvers.exact.cycles.residual import ResidualGraph
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.exact.treewidth.ordering import least_fill

#: The work of a pass for each edge, apart from the joins, and of ordering one vertex.
EDGE_WORK, VERTEX_WORK = 5_000, 50_000
#: Another round follows one that leaves less than this share of the edges.
SHRINKAGE = 0.9


def reductions(
    residual: ResidualGraph, run: Run, schedule: Schedule
) -> Iterator[tuple[ResidualGraph, int]]:
    """After each small step: a graph that has a solution if the first has, and the work done.

    Raises:
        NoCycle: If there is no solution.
        TimeoutError: At the deadline.
    """
    while 0 < (before := len(residual.edges)) <= schedule.most_reduced_edges:
        residual = balanced(residual)
        yield residual, EDGE_WORK * before
        order = []
        for v in least_fill(residual.shape(), schedule.widest, run):
            order.append(v)
            yield residual, VERTEX_WORK
        if not order:
            return
        allowed = schedule.deciding_join if len(order) == residual.n else schedule.thinning_join
        elimination = Elimination(residual, allowed)
        for v in order:
            for work in elimination.eliminate(v):
                yield residual, work
        residual = elimination.thinned()
        yield residual, EDGE_WORK * before
        if len(residual.edges) > SHRINKAGE * before:
            return
