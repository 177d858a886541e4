"""`sat`: CaDiCaL with lazy subtour cuts, for a Hamiltonian cycle and then for fewest paths."""

from collections.abc import Iterator
from contextlib import closing, suppress
from fractions import Fraction

from pydantic import Field

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact.formula import CycleFormula, PathFormula
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.split import exact_on_digraphs


class SatOptions(Options):
    merge: bool = Field(True, description="merge neighbouring subtours before cutting them")


def hamiltonian_cycle(graph: Graph, run: Run) -> Ints | None:
    """A cycle of 1-edges through every vertex, or None if there is none.

    Raises TimeoutError at the deadline.

    >>> hamiltonian_cycle(Graph.from_edges(3, [(0, 1), (1, 2)]), Run()) is None
    True
    """
    for cover in cycle_covers(graph, run):
        if cover and cover.is_hamiltonian_cycle():
            return cover.order
    return None


def cycle_covers(graph: Graph, run: Run, *, merge: bool = True) -> Iterator[Pieces | None]:
    """A cover by cycles for each slice of the search, or None for a slice that finds none.

    The last is a Hamiltonian cycle, if there is one. Raises TimeoutError at the deadline.
    """
    if graph.degrees().min() < 2:
        return
    with closing(CycleFormula(graph, run)) as formula:
        formula.add_degrees()
        while (verdict := formula.satisfiable([])) is not False:
            cover = formula.pieces(merge) if verdict else None
            yield cover
            if cover and cover.total == 1:
                return
            if cover:
                formula.cut(cover)


def _fewest_paths(incumbent: Incumbent, merge: bool, run: Run) -> None:
    """Core-guided MaxSAT (OLL), with no Hamiltonian cycle to be had. Each core is one more path."""
    with closing(PathFormula(incumbent.graph, run)) as formula:
        formula.add_degrees()
        # Each variable that is assumed false, with those that take its place in turn if it fails.
        costs: dict[int, Iterator[int]] = {end: iter(()) for end in formula.ends}
        cores = 0
        while not incumbent.proven:
            verdict = formula.satisfiable([-cost for cost in costs])
            if verdict:
                pieces = formula.pieces(merge)
                incumbent.offer(pieces.order)
                formula.cut(pieces)
            elif verdict is False:
                core = formula.core()
                for heirs in [*(costs.pop(cost) for cost in core), formula.at_least(core)]:
                    if heir := next(heirs, None):
                        costs[heir] = heirs
                cores += 1
                incumbent.raise_bound(cores, "a SAT solver's cores, each of which is one more path")


def sat(instance: Instance, options: SatOptions, run: Run) -> Solution:
    incumbent = Incumbent(instance.graph, greedy_tour(instance.graph), run=run)
    with suppress(TimeoutError):
        with run.stage("cycle"):
            for cover in filter(None, cycle_covers(instance.graph, run, merge=options.merge)):
                incumbent.offer(cover.order)
                if incumbent.proven:
                    break
        if not incumbent.proven:
            incumbent.raise_bound(1, "a SAT solver's refutation of a Hamiltonian cycle")
            with run.stage("paths"):
                _fewest_paths(incumbent, options.merge, run)
    return incumbent.solution()


SAT = exact_on_digraphs(
    Solver("sat", "exact: CaDiCaL with lazy subtour cuts", sat, SatOptions, Fraction(1))
)
