"""What a worker does for each kind of variant: a solver, a program, a bound or a proof."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import Any

from tsp12 import clock
from tsp12.instance import Instance
from tsp12.runner.planning.plan import Variant
from tsp12.runner.records.journal import Record
from tsp12.runner.solving import plugins
from tsp12.runner.solving.command import Program
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.base import Options, Run, Solution, Solver

#: Takes an instance, a seed and a time limit. That of a proof takes its goal too.
Runner = Callable[..., Record]
#: Gives the context in which the work that counts is done.
Measured = Callable[[], AbstractContextManager[None]]

#: The fields of a `Result` that the plan cannot tell.
_RECORDED = (
    *("status", "message", "cost", "lower_bound", "repaired", "cost_before_repair"),
    *("seconds", "cpu_seconds", "stages", "details"),
)
#: Three paths between 0 and 1. It has no Hamiltonian cycle, so no search can stop at once.
_WARM_UP_EDGES = [(0, 2), (2, 3), (3, 1), (0, 4), (4, 5), (5, 1), (0, 6), (6, 7), (7, 1)]
#: The time limit that a solver is told in its warm-up, for one that uses all it gets.
_WARM_UP_BUDGET = 1.0
_MOST_REPEATS = 4


def prepared(variant: Variant, measured: Measured) -> Runner:
    """Does the imports, and compiles tsp12's kernels or loads them from the cache."""
    if variant.role in ("lp", "bound"):
        return _bound_runner(variant, measured)
    if variant.role == "proof":
        from tsp12.runner.isolation.proving import prove
        from tsp12.solvers.graphs.jit import compile_kernels

        compile_kernels()
        return partial(prove, measured)
    if variant.command:
        keys = variant.command, variant.format, variant.options, variant.exit_codes
        program = Solver(variant.label, "", Program(*keys, measured), Options)
        return _solver_runner(program, variant, {})
    solver = plugins.with_fresh_options(plugins.load_solver(variant.algorithm))
    if solver.loads or "tsp12.solvers.graphs.jit" in sys.modules:
        solver.prepare()

    def solve(instance: Instance, options: Options, run: Run) -> Solution:
        run.wants_bound = False  # A baseline's bound is a task of its own.
        with measured():
            return solver.function(instance, options, run)

    return _solver_runner(replace(solver, function=solve), variant, variant.options)


def warm_up(runner: Runner, seconds: float) -> Record:
    """Solve a tiny instance, so that a solver's first run is not charged for compiling."""
    arguments = Instance.from_edges(8, _WARM_UP_EDGES, "warm-up"), 0, min(seconds, _WARM_UP_BUDGET)
    record = runner(*arguments)
    # A solver whose budget went on compiling its first function has not reached its second.
    for _ in range(_MOST_REPEATS if "numba" in sys.modules else 0):
        from numba.core import event

        with event.install_recorder("numba:compile") as compilations:
            record = runner(*arguments)
        if not compilations.buffer:
            break
    return record


def _solver_runner(solver: Solver[Any], variant: Variant, given: dict[str, Any]) -> Runner:
    solver = replace(solver, takes_digraphs=variant.takes_digraphs)
    options = solver.configure(given)

    def run(instance: Instance, seed: int, seconds: float) -> Record:
        result, _ = run_solver(
            instance,
            solver,
            options,
            seed=seed,
            time_limit=seconds,
            threads=variant.threads,
            built_in=variant.built_in,
        )
        record = {name: getattr(result, name) for name in _RECORDED}
        return {**record, "tour": result.tour and " ".join(map(str, result.tour))}

    return run


def _bound_runner(variant: Variant, measured: Measured) -> Runner:
    from tsp12.solvers.graphs.jit import compile_kernels

    function: Callable[[Instance, Run], float | None]
    if variant.role == "lp":
        from tsp12.solvers.subtour_lp import subtour_lp

        function, field = lambda instance, run: subtour_lp(instance.graph, run), "lp_bound"
    else:
        from tsp12.solvers.baselines.bound import shared_bound

        function, field = shared_bound, "lower_bound"
    compile_kernels()

    def run(instance: Instance, seed: int, seconds: float) -> Record:
        with measured():
            start, cpu_start = clock.now(), clock.cpu_now()
            value = function(instance, Run(seed, start + seconds))
            times = {"seconds": clock.now() - start, "cpu_seconds": clock.cpu_now() - cpu_start}
        return {
            "status": "timeout" if value is None else "ok",
            "message": "",
            field: value,
            **times,
        }

    return run
