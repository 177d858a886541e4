"""The reductions for a Hamiltonian cycle in turn, for as long as they shrink the graph."""

from collections.abc import Iterator

from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.counting import balanced
from tsp12.solvers.exact.cycles.elimination import Elimination
from tsp12.solvers.exact.cycles.residual import ResidualGraph
from tsp12.solvers.exact.treewidth.ordering import least_fill
from tsp12.solvers.exact.treewidth.patterns import MOST_SLOTS

#: The most work for one join, when elimination can only thin the graph, and when it can solve it.
THINNING_JOIN, DECIDING_JOIN = 1_000_000, 100_000_000
#: The work of a pass for each edge, apart from the joins, and of ordering one vertex.
EDGE_WORK, VERTEX_WORK = 5_000, 50_000
#: Another round follows one that leaves less than this share of the edges.
SHRINKAGE = 0.9
#: Beyond this, a pass that cannot be interrupted would take more than about a second.
MOST_EDGES = 200_000


def reductions(residual: ResidualGraph, run: Run) -> Iterator[tuple[ResidualGraph, int]]:
    """After each small step: a graph that has a solution if the first has, and the work done.

    Raises:
        NoCycle: If there is no solution.
        TimeoutError: At the deadline.
    """
    while 0 < (before := len(residual.edges)) <= MOST_EDGES:
        residual = balanced(residual)
        yield residual, EDGE_WORK * before
        order = []
        for v in least_fill(residual.shape(), MOST_SLOTS - 1, run):
            order.append(v)
            yield residual, VERTEX_WORK
        if not order:
            return
        allowed = DECIDING_JOIN if len(order) == residual.n else THINNING_JOIN
        elimination = Elimination(residual, allowed)
        for v in order:
            for work in elimination.eliminate(v):
                yield residual, work
        residual = elimination.thinned()
        yield residual, EDGE_WORK * before
        if len(residual.edges) > SHRINKAGE * before:
            return
