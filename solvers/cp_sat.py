"""The one way in which we call OR-Tools' CP-SAT."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

from ortools.sat.python import cp_model

from tsp12.errors import CheckError
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.signals import uninterrupted


def solve_model(model: cp_model.CpModel, run: Run) -> tuple[cp_model.CpSolver, object]:
    """Solve reproducibly, on `run.threads` threads, until the deadline or Ctrl-C."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = run.threads
    solver.parameters.interleave_search = run.threads > 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = run.remaining()
    # CP-SAT's own handler would make Ctrl-C look like the time limit.
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as thread:
        try:
            search = uninterrupted(thread.submit, solver.solve, model)
            with suppress(TimeoutError):
                run.wait_for(search)
        finally:
            idle = thread.submit(lambda: None)
            # A search that has not yet begun misses the request.
            while not uninterrupted(wait, [idle], 0.01).done:
                solver.stop_search()
    status = search.result()
    if status == cp_model.MODEL_INVALID:
        raise CheckError(f"CP-SAT refused the model: {model.validate()}")
    return solver, status
