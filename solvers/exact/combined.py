"""`exact`: the reference optimum, from search and bounds, then SAT or cuts on what is left."""

import math
from collections.abc import Iterator
from contextlib import closing, suppress
from fractions import Fraction
from functools import partial
from itertools import count, islice

import numpy as np

from tsp12.arrays import Flags
from tsp12.clock import off_the_clock
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact import bracket
from tsp12.solvers.exact.cycles.refutation import refute_by_sat
from tsp12.solvers.exact.cycles.search import CycleSearch
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.protrusions.cycle import refute_by_protrusions
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.solvers.proof_steps import Steps
from tsp12.solvers.search.polish import Search
from tsp12.solvers.split import exact_on_digraphs

#: The slow imports that `prove` may make.
LOADS = ("networkx", "scipy.sparse.csgraph", "tsp12.solvers.exact.paths.branch_and_cut")
#: The first search ends after this many rounds without a gain, or sooner if SAT can take over.
PATIENCE, CYCLE_PATIENCE = 10, 4
#: While a Hamiltonian cycle is sought, the search gets a round after this many turns.
TURNS_A_ROUND = 8
#: SAT is poor at counting, so the linear programme gets slices of work too. Each turn earns a
#: slice on a graph with this many edges, and less on a larger one.
LP_EDGES_A_TURN = 600
#: A refutation by protrusions is tried after a turn for each so many edges.
PIECES_EDGES_A_TURN = 300
#: Writing a refutation gets so many times the turns of finding it, and at least LEAST_TURNS.
REFUTING_SHARE, LEAST_TURNS = 20, 200


def exact(instance: Instance, options: Options, run: Run) -> Solution:
    graph = instance.graph
    with run.stage("bounds"):
        cover = pieces_of(maximum_two_matching(graph))
    search = bracket.bracket(graph, cover.order, graph.n, cover, run, (CYCLE_PATIENCE, PATIENCE))
    return prove(search).solution()


def prove(search: Search, enough: float = math.inf) -> Incumbent:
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
                _decide_hamiltonicity(incumbent, search, run)
            if not incumbent.proven:
                with run.stage("search"):
                    search = Search(lower, incumbent.tour, run)
                    search.spend_budget(PATIENCE)
        if not incumbent.proven and incumbent.bound and not run.expired():
            with off_the_clock():
                from tsp12.solvers.exact.paths.branch_and_cut import prove_paths
            with run.stage("paths"):
                prove_paths(incumbent, search)
    return incumbent


def _decide_hamiltonicity(incumbent: Incumbent, search: Search, run: Run) -> None:
    """Find a Hamiltonian cycle, or raise the bound. The search and the programme get some turns."""
    graph, slices, earned = incumbent.graph, _cutting(incumbent, run), 0
    with closing(CycleSearch(graph, run)) as decision:
        for turn in count(1):
            try:
                decision.advance()
            finally:
                if decision.tour is not None:
                    incumbent.offer(decision.tour)
            if decision.settled:
                break
            if turn == 1 + graph.m // PIECES_EDGES_A_TURN:
                _accept(incumbent, refute_by_protrusions(graph, run))
            if turn % TURNS_A_ROUND == 0:
                search.round()
                incumbent.offer(search.tour)
            due, earned = divmod(earned + LP_EDGES_A_TURN, graph.m)
            for _ in islice(slices, 0 if incumbent.bound else due):
                pass
            if incumbent.proven or incumbent.bound:
                return
    if decision.cycle is None:
        if run.wants_proof:
            _refute_again(incumbent, slices, max(LEAST_TURNS, REFUTING_SHARE * turn), run)
        incumbent.lower.add(1, "the reductions and SAT solver by which exact excluded a cycle")


def _refute_again(incumbent: Incumbent, slices: Iterator[None], turns: int, run: Run) -> None:
    """Seek a proof that there is no Hamiltonian cycle, once that is known, for so many turns."""
    _accept(incumbent, refute_by_protrusions(incumbent.graph, run, known=True))
    with closing(refute_by_sat(incumbent.graph, run)) as by_sat:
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


def _cutting(incumbent: Incumbent, run: Run) -> Iterator[None]:
    """Work on the programme in slices, until it excludes a cycle or there are no cuts to add."""
    with off_the_clock():
        from tsp12.solvers.lp.programme import Programme
        from tsp12.solvers.lp.proof_log import ProofLog
    graph = incumbent.graph
    programme = Programme(graph, ProofLog(graph, cycle=True, keep=run.wants_proof), cycle=True)
    programme.widen(np.ones(graph.n, np.bool_), programme.along(incumbent.opened()))
    while True:
        relaxation = programme.advance(run)
        if relaxation and relaxation.fewest_paths:
            incumbent.lower.add(1, programme.reason(relaxation))
            return
        yield
        if relaxation and not programme.cut(relaxation, run, deeply=False):
            return


EXACT = exact_on_digraphs(
    Solver(
        "exact",
        "exact: bounds, reductions and search, then SAT or branch and cut",
        exact,
        Options,
        Fraction(1),
        loads=LOADS,
    )
)
