"""`sat`: CaDiCaL for a Hamiltonian cycle, then RC2 for the fewest paths, both with lazy cuts."""

from collections.abc import Iterator
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial

import numpy as np
from pydantic import Field
from pysat.solvers import Cadical195, Minisat22

from tsp12.arrays import Ints, ints
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact.incumbent import Incumbent, cover_components
from tsp12.solvers.exact.oracle import Oracle
from tsp12.solvers.exact.plain.maxsat import SOURCE, fewest_paths
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.search.splice import merge_cycles
from tsp12.solvers.split import exact_on_digraphs

#: PySAT cannot interrupt CaDiCaL, so the deadline is checked after SLICE conflicts. Each may
#: undo and redo all the variables, so a formula with more than SMALL of them gets fewer.
SLICE, SMALL = 1000, 10_000
#: With more edges than this, only MiniSat, which can be interrupted at any decision, stops in time.
LARGE_FORMULA = 30_000


class SatOptions(Options):
    merge: bool = Field(True, description="merge neighbouring subtours before cutting them")


def hamiltonian_cycle(graph: Graph, run: Run) -> Ints | None:
    """A cycle of 1-edges through every vertex, or None if there is none.

    Raises TimeoutError at the deadline.

    >>> hamiltonian_cycle(Graph.from_edges(3, [(0, 1), (1, 2)]), Run()) is None
    True
    """
    for cover in cycle_covers(graph, run):
        if cover.is_hamiltonian_cycle():
            return cover.order
    return None


def cycle_covers(graph: Graph, run: Run, *, merge: bool = True) -> Iterator[Pieces]:
    """Covers by cycles, each with an edge out of every cycle of the earlier ones.

    The last is a Hamiltonian cycle, if there is one. Raises TimeoutError at the deadline.
    """
    if graph.degrees().min() < 2:
        return
    is_large = graph.m > LARGE_FORMULA
    with closing(Oracle(Minisat22() if is_large else Cadical195(), graph.edges(), run)) as oracle:
        oracle.add_degrees(ints(np.full(graph.n, 2)))
        conflicts = SLICE if is_large else min(SLICE, 1 + SLICE * SMALL // oracle.top)
        while not run.expired():
            oracle.solver.conf_budget(conflicts)
            if (verdict := oracle.solve()) is False:
                return
            if verdict:
                links = links_of(graph.n, oracle.edges[oracle.used()])
                yield (cover := merge_cycles(graph, links) if merge else pieces_of(links))
                if cover.total == 1:
                    return
                oracle.solver.append_formula(oracle.leaving(cover))
        raise TimeoutError


def sat(instance: Instance, options: SatOptions, run: Run) -> Solution:
    graph = instance.graph
    incumbent = Incumbent(graph, greedy_tour(graph), run=run)
    with suppress(TimeoutError):
        if not incumbent.bound:
            with run.stage("cycle"):
                for cover in cycle_covers(graph, run, merge=options.merge):
                    incumbent.offer(cover.order)
                    if incumbent.proven:
                        break
        if not incumbent.proven:
            incumbent.raise_bound(1, "a SAT solver's refutation of a Hamiltonian cycle")
            with run.stage("paths"):
                solve = partial(fewest_paths, merge=options.merge)
                tour, paths = cover_components(graph, incumbent.opened(), None, solve, run)
            incumbent.offer(tour)
            incumbent.raise_bound(paths, SOURCE)
    return incumbent.solution()


SAT = exact_on_digraphs(
    Solver("sat", "exact: CaDiCaL and RC2, with lazy subtour cuts", sat, SatOptions, Fraction(1))
)
