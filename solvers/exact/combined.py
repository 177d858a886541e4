"""The steps of `exact` on a graph: search and bounds, then SAT or branch and cut."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

import numpy as np

from tsp12.arrays import Flags, Ints
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.exact import bracket
from tsp12.solvers.exact.cycles.refutation import refute_by_sat
from tsp12.solvers.exact.cycles.search import CycleSearch
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.protrusions.cycle import refute_by_protrusions
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.exact.turns import Task, interleave
from tsp12.solvers.proof_steps import Steps
from tsp12.solvers.search.polish import Search

#: The slow imports that `prove` may make.
LOADS = ("networkx", "scipy.sparse.csgraph", "tsp12.solvers.exact.paths.branch_and_cut")


def solve(graph: Graph, run: Run, schedule: Schedule = DEFAULT) -> Solution:
    return prove(first_search(graph, run, schedule), schedule).solution()


def first_search(
    graph: Graph, run: Run, schedule: Schedule, tour: Ints | None = None, known: int = 0
) -> Search:
    """Local search and the quick bounds, from `tour` and a `known` bound on its 2-edges."""
    return bracket.bracket(graph, tour, graph.n + known, None, run, schedule)


def prove(
    search: Search, schedule: Schedule = DEFAULT, enough: float = math.inf, known: int = 0
) -> Incumbent:
    """Go on from `search` until the bound meets a tour or is `enough`, or until the deadline.

    If a proof is wanted, a bound that has none is dropped, for the programme to find again. But the
    caller answers for the proof that a tour has `known` 2-edges.
    """
    lower, run = search.bound, search.run
    if run.wants_proof:
        lower.distrust()
        search.reduced.bound.distrust()
    for bound in (lower, search.reduced.bound):
        bound.claim(known, "the caller's bound")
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
    refute_at = 1 + graph.m // schedule.protrusion_edges_a_turn
    others = (
        Task(_refuting(incumbent, run, schedule), lambda _: refute_at),
        Task(_rounds(incumbent, search), lambda done: (done + 1) * schedule.turns_a_round),
        Task(cutting, lambda done: math.ceil((done + 1) * graph.m / schedule.lp_edges_a_turn)),
    )
    with closing(CycleSearch(graph, run, schedule)) as cycles:
        main = Task(_turns(incumbent, cycles), lambda done: done + 0.5)
        for _ in interleave(main, *others):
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
