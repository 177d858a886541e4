"""Running one solver on one instance, in this process. The runner scores; a solver never does."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from numbers import Integral, Real
from threading import Event
from typing import Any

import numpy as np

from tsp12 import clock
from tsp12.arrays import ints
from tsp12.errors import CheckError
from tsp12.instance import Instance, own_copy
from tsp12.result import PendingProof, Result, ratio_text, within
from tsp12.runner.solving.seeding import seeded_globals
from tsp12.solvers.base import Options, Run, Skip, Solution, Solver
from tsp12.solvers.graphs.trace import Trace
from tsp12.tour import checked_tour, tour_cost

#: A detail that is text is cut to this length.
DETAIL_LENGTH = 200
INTERRUPTED = "stopped by Ctrl-C"


def run_solver(
    instance: Instance,
    solver: Solver[Any],
    options: Options,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    threads: int = 1,
    built_in: bool = False,
    wants_proof: bool = False,
    interrupt: Event | None = None,
    listener: Callable[[int | None, int | None], None] | None = None,
) -> tuple[Result, Trace | None]:
    """Run, check and cost. The solver keeps the time limit itself; its exceptions pass through."""
    guarantee = solver.guarantee_with(options, instance.directed)
    blank = Result(
        instance=instance.name,
        solver=solver.name,
        n=instance.n,
        m=instance.m,
        status="ok",
        guarantee=None if guarantee is None else ratio_text(guarantee),
    )
    run = Run(seed, threads=threads, wants_proof=wants_proof, listener=listener)
    run.interrupt = interrupt or run.interrupt
    order = ints(run.rng.permutation(instance.n)) if options.ties == "random" else None
    # The known optimum is the harness's to check against, not the solver's to use.
    shown = replace(instance, optimum=None, optimal_tour=None)
    if order is not None:
        shown = shown.reordered(order)
    elif not built_in:
        shown = own_copy(shown)

    # tsp12's own solvers use `run.rng` alone, and so may run in several threads at once.
    with nullcontext() if built_in else seeded_globals(seed):
        start, cpu_start = clock.now(), clock.cpu_now()
        run.deadline = math.inf if time_limit is None else start + time_limit
        try:
            solver.check_takes(instance)
            solution = solver.function(shown, options, run)
        except Skip as reason:
            return replace(blank, status="skipped", message=str(reason)), None
        seconds, cpu_seconds = clock.now() - start, clock.cpu_now() - cpu_start
    blank = replace(blank, seconds=seconds, cpu_seconds=cpu_seconds, stages=run.stages)
    if solution.timed_out and run.interrupt.is_set():
        solution = replace(solution, message=INTERRUPTED)
    if wants_proof and solution.proof:
        proof = PendingProof(solution.proof, None if order is None else order.tolist())
        blank = replace(blank, proof=proof)

    try:
        if solution.tour is not None:
            tour = checked_tour(instance.n, solution.tour)
            solution = replace(solution, tour=tour if order is None else order[tour])
        result = _scored(blank, instance, solution, guarantee)
    except CheckError as fault:
        return replace(blank, status="invalid", message=str(fault), proof=None), None
    trace = solution.trace
    return result, trace if trace is None or order is None else trace.renamed(order)


def _detail(value: object) -> int | float | str:
    """As a plain value, in which a truth value is 0 or 1."""
    if isinstance(value, np.generic | np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    text = str(value)
    return text if len(text) <= DETAIL_LENGTH else f"{text[: DETAIL_LENGTH - 3]}..."


def _scored(
    blank: Result, instance: Instance, solution: Solution, guarantee: Fraction | None
) -> Result:
    bound = max(instance.n, int(solution.lower_bound))
    result = replace(
        blank,
        status="timeout" if solution.timed_out else "ok",
        message=solution.message or ("stopped at the time limit" if solution.timed_out else ""),
        lower_bound=bound,
        repaired=solution.cost_before_repair is not None,
        cost_before_repair=solution.cost_before_repair,
        details={
            str(key): _detail(value) for key, value in solution.details.items() if value is not None
        },
    )
    if solution.tour is None:
        if not solution.timed_out:
            raise CheckError("the solver returned no tour")
        return result
    cost = tour_cost(instance.graph, solution.tour)
    if bound > cost:
        raise CheckError(f"the lower bound {bound} is above the tour's cost {cost}")
    tour = solution.tour.tolist()
    return replace(
        result,
        tour=instance.indexed(tour),
        labelled_tour=instance.labelled(tour),
        cost=cost,
        optimal=cost == bound,
        certified=within(cost, guarantee, bound),
    )
