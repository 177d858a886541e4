"""The integrality gap of small graphs: a compiled bound on it, and the LP as an exact fraction."""

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from tsp12.arrays import Bytes, Floats, Ints, Longs, Table
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.subsets import optimum_of_sets
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.lp.rows import Rows
from tsp12.solvers.subtour_lp import solve_subtour_programme

#: A solution is rounded to fractions with denominators up to this, and is then checked.
_DENOMINATOR = 10_000
#: Flows are found in 32 bits.
_MOST_FLOW = 2**31 - 1


@kernel
def optima_and_bounds(graphs: Table) -> Table:
    """For each graph, its optimum and a lower bound on its subtour LP. O(2^n n) a graph.

    A graph is a row, in which the bits of entry v are the neighbours of v.
    """
    count, n = graphs.shape
    found = np.full((count, 2), n, np.int32)
    counts, sets = np.empty(1 << n, np.uint8), np.empty(1 << n, np.int32)
    for row in range(count):
        found[row, 0] = optimum_of_sets(graphs[row], counts, sets)
        if found[row, 0] > n:
            found[row, 1] = n + _scattering(graphs[row], counts, sets)
    return found


@subroutine
def _scattering(neighbours: Ints, components: Bytes, around: Ints) -> int:
    """The most that the components outnumber the vertices S whose removal leaves two or more.

    The LP puts at most 2 on the edges at each vertex of S, and |K| - 1 inside each component K.
    """
    n, most = len(neighbours), 0
    components[0] = around[0] = 0
    for v in range(n):
        for rest in range(1 << v):
            kept = rest | 1 << v
            around[kept] = around[rest] | neighbours[v] | 1 << v
            reached = 1 << v
            while around[reached] & kept != reached:
                reached = around[reached] & kept
            components[kept] = count = int(components[kept ^ reached]) + 1
            if count > max(most, 1):
                for w in range(n):
                    count -= ~kept >> w & 1
                most = max(most, count)
    return most


def exact_subtour_lp(graph: Graph, below: Fraction | float = math.inf) -> Fraction | None:
    """The value of the subtour LP, or None if it is not `below` that. Either is proved in integers.

    The duals prove a lower bound, and a solution that meets it proves the value.

    Raises:
        CheckError: If the floating-point solutions do not round to such a proof.

    >>> exact_subtour_lp(Graph.from_edges(6, [(0, 1), (1, 2), (2, 0), (0, 3), (1, 4), (2, 5)]))
    Fraction(15, 2)
    """
    if graph.m == 0:
        return Fraction(2 * graph.n) if 2 * graph.n < below else None
    rows, relaxation = solve_subtour_programme(graph, np.arange(graph.n, dtype=np.int32), Run())
    dual = linprog(-np.ones(graph.m), rows.matrix, rows.limits, bounds=(0, 1), method="highs-ds")
    most = _most(rows, -dual.ineqlin.marginals)
    if 2 * graph.n - most >= below:
        return None
    x, scale = _whole(relaxation.x, graph.n)
    if Fraction(int(x.sum()), scale) != most or not _is_solution(graph, x, scale):
        raise CheckError("the subtour LP's value could not be proved in exact arithmetic")
    return 2 * graph.n - most


def _whole(values: Floats, n: int) -> tuple[Longs, int]:
    """Numerators >= 0, and their common denominator, which is small enough for flows on n nodes."""
    fractions = [Fraction(value).limit_denominator(_DENOMINATOR) for value in values.clip(0)]
    scale = math.lcm(*(each.denominator for each in fractions))
    if 4 * n * scale > _MOST_FLOW:
        raise CheckError("the subtour LP's solution has denominators too large to check")
    return np.array([int(each * scale) for each in fractions]), scale


def _most(rows: Rows, duals: Floats) -> Fraction:
    """The upper bound on the sum of x that weak duality gives."""
    weights, scale = _whole(duals, 1)
    reduced_costs = (scale - rows.matrix.T @ weights).clip(0)
    return Fraction(int(weights @ rows.limits + reduced_costs.sum()), scale)


def _is_solution(graph: Graph, x: Longs, scale: int) -> bool:
    """Whether x / scale keeps every constraint, those that the programme never met included.

    Join each vertex to a new one by what it lacks of 2. Then a set S holds at most |S| - 1 just if
    its cut is at least 2. Each S but the whole parts vertex 0 from some other vertex.
    """
    n, (u, v) = graph.n, graph.edges().T
    lacking = np.full(n, 2 * scale)
    np.subtract.at(lacking, np.concatenate([u, v]), np.tile(x, 2))

    def flow(source: int, sink: int) -> int:
        # The new vertex is never in S, so the sink stands for it.
        tails = np.concatenate([u, v, np.arange(n)])
        heads = np.concatenate([v, u, np.full(n, sink)])
        capacities = np.concatenate([x, x, lacking]).astype(np.int32)
        network = csr_array((capacities, (tails.astype(np.int32), heads.astype(np.int32))), (n, n))
        return int(maximum_flow(network, source, sink).flow_value)

    return bool((lacking >= 0).all()) and all(
        min(flow(0, w), flow(w, 0)) >= 2 * scale for w in range(1, n)
    )
