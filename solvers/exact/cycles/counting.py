"""Filtering the degree constraints of a Hamiltonian cycle by a flow, which SAT is slow to do."""

import numpy as np

from tsp12.clock import off_the_clock
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph


def balanced(residual: ResidualGraph) -> ResidualGraph:
    """Decide each edge that has the same value, 0 or 1, in every fractional cover by cycles.

    Such covers are the flows in which each vertex sends what it needs to copies of its neighbours,
    at most 1 to each, and each copy receives as much. Two flows differ by cycles of arcs with
    room, so an arc between two of its strong components is the same in all (Régin, 1994).

    Raises:
        NoCycle: If there is no such cover, or the decisions lead to a contradiction.
    """
    with off_the_clock():
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components, maximum_flow
    n, m, deficits = residual.n, len(residual.edges), residual.deficits()
    tails, heads = np.concatenate([residual.edges, residual.edges[:, ::-1]]).T
    heads, vertices, source, sink = heads + n, np.arange(n), 2 * n, 2 * n + 1
    rows = np.concatenate([tails, np.full(n, source), vertices + n])
    columns = np.concatenate([heads, vertices, np.full(n, sink)])
    capacity = np.concatenate([np.ones(2 * m, np.int32), deficits, deficits])
    flow = maximum_flow(csr_array((capacity, (rows, columns)), (sink + 1, sink + 1)), source, sink)
    if flow.flow_value < deficits.sum():
        raise NoCycle
    used = flow.flow[tails, heads] > 0
    with_room = np.where(used, heads, tails), np.where(used, tails, heads)
    _, component = connected_components(
        csr_array((np.ones(2 * m), with_room), (2 * n, 2 * n)), connection="strong"
    )
    # A solution is a flow that uses both arcs of an edge or neither, so one arc decides.
    rigid = component[tails] != component[heads]
    take, drop = ((rigid & side).reshape(2, m).any(axis=0) for side in (used, ~used))
    return residual.after(take, drop)
