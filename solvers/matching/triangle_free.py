"""Exact maximum triangle-free 2-matching.

This is not the polynomial algorithm of Hartvigsen or of Paluch. It closes the gap between a
heuristic solution and upper bounds, component by component, and gives what is left to CP-SAT. The
result is the same, but the worst case is exponential.
"""

from dataclasses import dataclass

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.connectivity import components
from tsp12.solvers.links import edges_of, links_of
from tsp12.solvers.matching.triangle_exchanges import has_triangle, without_triangles
from tsp12.solvers.matching.triangle_reductions import reduce_for_triangles
from tsp12.solvers.matching.two_matching import barrier, maximum_two_matching

#: The slow imports that this step may make.
LOADS = ("tsp12.solvers.matching.triangle_cpsat",)


@dataclass
class TriangleFree:
    #: The largest triangle-free 2-matching found.
    links: Table
    #: A 2-matching that no triangle-free one beats in any component: `links`, if that is proved.
    ceiling: Table
    #: How many components went to CP-SAT.
    cpsat_calls: int = 0

    @property
    def proved(self) -> bool:
        return self.ceiling is self.links


def maximum_triangle_free(graph: Graph, run: Run) -> TriangleFree:
    """A largest 2-matching with no cycle of length 3, unless the run's deadline comes first."""
    plain = maximum_two_matching(graph)
    if not has_triangle(plain):
        return TriangleFree(plain, plain)
    graph = reduce_for_triangles(graph)
    kept = edges_of(plain)
    plain = maximum_two_matching(graph, links_of(graph.n, kept[graph.has_edges(kept)]))
    result = TriangleFree(without_triangles(graph, plain, run), plain)
    try:
        _close_gaps(graph, result, run)
    except TimeoutError:
        return result
    result.ceiling = result.links
    return result


def _close_gaps(graph: Graph, result: TriangleFree, run: Run) -> None:
    """Prove `result.links` maximum in each component, or replace it there by what is."""
    component = components(graph)
    found, most = _edges_by(component, result.links), _edges_by(component, result.ceiling)
    if (found == most).all():
        return
    if run.expired():
        raise TimeoutError

    # Any set U of vertices meets at most 2|U| edges. Without those that the plain optimum has too
    # many edges for, the graph falls apart and its unavoidable triangles stand bare.
    unsettled = (found < most)[component]
    crowded = barrier(graph, result.ceiling)[0] & unsettled
    if crowded.any():
        rest = maximum_triangle_free(graph.among(unsettled & ~crowded), run)
        result.cpsat_calls += rest.cpsat_calls
        split = 2 * np.bincount(component, crowded) + _edges_by(component, rest.ceiling)
        most = np.where(found < most, np.minimum(most, split), most)

    for each in np.flatnonzero(found < most):
        _ask_cpsat(graph, component == each, int(most[each]), result, run)


def _ask_cpsat(graph: Graph, inside: Flags, most: int, result: TriangleFree, run: Run) -> None:
    with off_the_clock():
        from tsp12.solvers.matching.triangle_cpsat import solve_component
    vertices = ints(np.flatnonzero(inside))
    known = result.links[vertices]
    known = ints(np.where(known == NONE, NONE, vertices.searchsorted(known)))
    result.cpsat_calls += 1
    best = solve_component(graph.subgraph(vertices), known, most, run)
    result.links[vertices] = np.where(best == NONE, NONE, vertices[best])


def _edges_by(component: Ints, links: Table) -> Ints:
    return ints(np.bincount(component, (links != NONE).sum(axis=1)) // 2)
