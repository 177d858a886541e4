"""After `Solver.prepare`, a run imports and compiles nothing: its time limit would pay for that."""

import ast
import multiprocessing
import sys
from pathlib import Path

import pytest
from numba.core import event

import tsp12
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.graphs import jit
from tsp12.solvers.registry import SOLVERS, find_solver


def deferred_imports(module):
    """Those inside functions, which only some instances reach."""
    for function in ast.walk(ast.parse(Path(module.__file__).read_text())):
        for node in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (each.name for each in node.names)


def late_work(name, instances):
    solver = find_solver(name)
    options = solver.configure({})
    solver.prepare()
    before = dict(sys.modules)
    ours = [module for key, module in before.items() if key.startswith("tsp12.solvers.")]
    if name in ("amp76", "py119"):  # They share a module with solvers that have this step.
        ours = [module for module in ours if ".triangle_free" not in module.__name__]
    late = {each for module in ours for each in deferred_imports(module)}
    late |= {each.__name__ for each in jit._kernels if "compiled" not in vars(each)}
    with event.install_recorder("numba:compile") as compilations:
        for instance in instances:
            run_solver(instance, solver, options, time_limit=0.1, built_in=True)
    return sorted((late | sys.modules.keys()) - before.keys()), len(compilations.buffer)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_prepared_solver_imports_and_compiles_nothing(solver):
    instances = [
        tsp12.generate("flower-snark", n=28),
        tsp12.generate("geometric", n=300),
        tsp12.generate("directed-gnp", n=60, degree=2),
    ]
    # A process in which no other solver has imported anything.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", "numba.np.arraymath", "tsp12.runner.solving.score"])
    with context.Pool(1) as pool:
        assert pool.apply(late_work, (solver, instances)) == ([], 0)
