"""`exact`: the reference optimum, from search and bounds, then SAT or cuts on what is left."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial

import numpy as np

from tsp12.arrays import Flags
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Run, Solution, Solver
from tsp12.solvers.exact import bracket
from tsp12.solvers.exact.cycles.refutation import refute_by_sat
from tsp12.solvers.exact.cycles.search import CycleSearch
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.protrusions.cycle import refute_by_protrusions
from tsp12.solvers.exact.schedule import DEFAULT, ExactOptions, Schedule
from tsp12.solvers.exact.turns import Task, interleave
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.solvers.proof_steps import Steps
from tsp12.solvers.search.polish import Search
from tsp12.solvers.split import exact_on_digraphs

#: The slow imports that `prove` may make.
LOADS = ("networkx", "scipy.sparse.csgraph", "tsp12.solvers.exact.paths.branch_and_cut")


def exact(instance: Instance, options: ExactOptions, run: Run) -> Solution:
    return solve(instance.graph, run, Schedule.of(options))


def solve(graph: Graph, run: Run, schedule: Schedule = DEFAULT) -> Solution:
    with run.stage("bounds"):
        cover = pieces_of(maximum_two_matching(graph))
    search = bracket.bracket(graph, cover.order, graph.n, cover, run, schedule)
    return prove(search, schedule).solution()


def prove(search: Search, schedule: Schedule = DEFAULT, enough: float = math.inf) -> Incumbent:
    """Go on from `search` until the bound meets a tour or is `enough`, or until the deadline.

    If a proof is wanted, a bound that has none is dropped, for the programme to find again.
    """
    lower, run = search.bound, search.run
    if run.wants_proof:
        lower.distrust()
        search.reduced.bound.distrust()
    incumbent = Incumbent(search.graph, search.tour, lower, run)
    incumbent.enough = enough
    with suppress(TimeoutError):
        if not incumbent.proven and not incumbent.bound and not run.expired():
            with run.stage("cycle"):
                _decide_hamiltonicity(incumbent, search, schedule)
            if not incumbent.proven:
                with run.stage("search"):
                    search = schedule.search(lower, incumbent.tour, run)
                    search.spend_budget(schedule.patience)
        if not incumbent.proven and incumbent.bound and not run.expired():
            with off_the_clock():
                from tsp12.solvers.exact.paths.branch_and_cut import prove_paths
            with run.stage("paths"):
                prove_paths(incumbent, search, schedule)
    return incumbent


def _decide_hamiltonicity(incumbent: Incumbent, search: Search, schedule: Schedule) -> None:
    """Find a Hamiltonian cycle, or raise the bound. Other methods are due after so many turns."""
    graph, run = incumbent.graph, search.run
    cutting = _cutting(incumbent, run, schedule)
    with closing(CycleSearch(graph, run, schedule)) as cycles:
        main = Task(_turns(incumbent, cycles), lambda turns: turns + 0.5)
        for _ in interleave(
            main,
            Task(
                _refuting(incumbent, run, schedule),
                lambda _: 1 + graph.m // schedule.protrusion_edges_a_turn,
            ),
            Task(_rounds(incumbent, search), lambda rounds: (rounds + 1) * schedule.turns_a_round),
            Task(
                cutting, lambda slices: math.ceil((slices + 1) * graph.m / schedule.lp_edges_a_turn)
            ),
        ):
            pass
    if cycles.settled and cycles.cycle is None:
        if run.wants_proof:
            turns = max(schedule.least_refuting_turns, schedule.refuting_share * (main.work + 1))
            _refute_again(incumbent, cutting, turns, run, schedule)
        incumbent.lower.add(1, "the reductions and SAT solver by which exact excluded a cycle")


def _turns(incumbent: Incumbent, cycles: CycleSearch) -> Iterator[int]:
    while not (incumbent.proven or incumbent.bound):
        try:
            cycles.advance()
        finally:
            if cycles.tour is not None:
                incumbent.offer(cycles.tour)
        if cycles.settled:
            return
        yield 1


def _refuting(incumbent: Incumbent, run: Run, schedule: Schedule) -> Iterator[int]:
    _accept(incumbent, refute_by_protrusions(incumbent.graph, run, schedule))
    yield 1


def _rounds(incumbent: Incumbent, search: Search) -> Iterator[int]:
    while True:
        search.round()
        incumbent.offer(search.tour)
        yield 1


def _refute_again(
    incumbent: Incumbent, slices: Iterator[int], turns: int, run: Run, schedule: Schedule
) -> None:
    """Seek a proof that there is no Hamiltonian cycle, once that is known, for so many turns."""
    _accept(incumbent, refute_by_protrusions(incumbent.graph, run, schedule, known=True))
    with closing(refute_by_sat(incumbent.graph, run, schedule)) as by_sat:
        for _ in range(turns):
            if not incumbent.bound:
                next(slices, None)
            if incumbent.bound:
                return
            try:
                _accept(incumbent, next(by_sat, None))
            except TimeoutError:
                raise
            except OSError as fault:
                # The tour and the bound stand. Only whoever asks for the proof hears of this.
                incumbent.lower.add(1, partial(_fail, fault))


def _fail(fault: OSError, _: Flags) -> Steps:
    raise fault


def _accept(incumbent: Incumbent, refutation: Steps | None) -> None:
    if refutation is not None:
        incumbent.lower.add(1, lambda _: refutation)


def _cutting(incumbent: Incumbent, run: Run, schedule: Schedule) -> Iterator[int]:
    """Work on the programme in slices, until a cycle is excluded or there are no cuts to add."""
    if incumbent.bound or not schedule.uses.cycle_lp:
        return
    with off_the_clock():
        from tsp12.solvers.lp.programme import Programme
        from tsp12.solvers.lp.proof_log import ProofLog
    graph = incumbent.graph
    programme = Programme(
        graph, ProofLog(graph, cycle=True, keep=run.wants_proof), cycle=True, schedule=schedule.cuts
    )
    programme.widen(np.ones(graph.n, np.bool_), programme.along(incumbent.opened()))
    while True:
        relaxation = programme.advance(run)
        if relaxation and relaxation.fewest_paths:
            incumbent.lower.add(1, programme.reason(relaxation))
            return
        yield 1
        if incumbent.bound:
            return
        if relaxation and not programme.cut(relaxation, run, deeply=False):
            return


EXACT = exact_on_digraphs(
    Solver(
        "exact",
        "exact: bounds, reductions and search, then SAT or branch and cut",
        exact,
        ExactOptions,
        Fraction(1),
        loads=LOADS,
    )
)
