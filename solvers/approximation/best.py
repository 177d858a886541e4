"""`best`: for those who only want a good tour.

It improves the tour of `amp76`, and so keeps 7/6. On a digraph it takes the better tour and the
better bound of `paluch54` and `pez43`, and so keeps 5/4.
"""

import math
from fractions import Fraction
from typing import Any, Literal

from pydantic import Field

from tsp12.arrays import Ints
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.approximation.amp import AMP76
from tsp12.solvers.approximation.paluch import PALUCH54
from tsp12.solvers.approximation.pez import PEZ43
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.directed.bounds import DirectedBound, with_known_bound
from tsp12.solvers.exact import bracket
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.search.polish import PATIENCE
from tsp12.solvers.split import on_split, split_tour
from tsp12.tour import tour_cost

#: With more vertices and edges than this, the methods of `exact` need too much time and memory.
PROVABLE_SIZE = 1_000_000
#: The first has the ratio, so the second can be left out when time is short.
_DIRECTED_STARTS: tuple[Solver[Any], ...] = (PALUCH54, PEZ43)


class BestOptions(Options):
    until: Literal["limit", "budget"] = Field(
        "limit",
        description="go on until the time limit, if there is one, or stop at the fixed budget",
    )


def best(instance: Instance, options: BestOptions, run: Run) -> Solution:
    first = AMP76.function(instance, AMP76.configure({}), run)
    assert first.tour is not None
    assert first.trace is not None
    tour, bound, cost = first.tour, first.lower_bound, tour_cost(instance.graph, first.tour)
    run.report(cost, bound)
    if (cost == bound or run.expired()) and not (run.wants_proof and bound > instance.n):
        return Solution(tour, bound, timed_out=cost > bound)
    return _improved(instance.graph, tour, bound, instance.n, first.trace.cover, options, run)


def best_directed(instance: Instance, options: BestOptions, run: Run) -> Solution:
    digraph, tours, bounds = instance.digraph, [], []
    for solver in _DIRECTED_STARTS:
        start = solver.function(instance, solver.configure({}), run)
        assert start.tour is not None
        assert start.proof is not None
        tours.append((tour_cost(digraph, start.tour), start.tour))
        bounds.append(DirectedBound(start.lower_bound, start.proof))
        cost, tour = min(tours, key=lambda each: each[0])
        bound = max(bounds, key=lambda each: each.cost)
        run.report(cost, bound.cost)
        if cost == bound.cost or run.expired():
            return Solution(tour, bound.cost, timed_out=cost > bound.cost, proof=bound.proof)

    def improve(graph: Graph, run: Run) -> Solution:
        known = bound.cost + 2 * instance.n
        return _improved(graph, split_tour(tour), known, known, None, options, run)

    return with_known_bound(digraph, on_split(digraph, improve, run), bound)


def _improved(
    graph: Graph,
    tour: Ints,
    known: int,
    free: int,
    cover: Pieces | None,
    options: BestOptions,
    run: Run,
) -> Solution:
    """Go on from `tour` and the bound `known`. A bound of up to `free` needs no proof from here."""
    patient = Schedule(patience=PATIENCE, cycle_patience=PATIENCE)
    search = bracket.bracket(graph, tour, known, cover, run, patient)
    lower = search.bound
    goes_on = not search.proven and options.until == "limit" and run.deadline < math.inf
    closes_gap = goes_on and graph.n + graph.m <= PROVABLE_SIZE and not run.expired()
    if closes_gap or (run.wants_proof and lower.cost > free and lower.on_trust()):
        with off_the_clock():
            from tsp12.solvers.exact.combined import prove
        if closes_gap:
            return prove(search).solution()
        prove(search, enough=lower.two_edges)
    while goes_on and not search.proven and not run.expired():
        with run.stage("search"):
            search.round()
    timed_out = not search.proven and run.expired()
    return Solution(
        search.tour, lower.cost, timed_out, proof=lower.proof if run.wants_proof else None
    )


BEST = Solver(
    "best",
    "amp76, or paluch54 and pez43 on a digraph, then local search",
    best,
    BestOptions,
    Fraction(7, 6),
    (*AMP76.loads, "tsp12.solvers.exact.combined"),
).with_digraphs(best_directed, PALUCH54.directed_guarantee)
