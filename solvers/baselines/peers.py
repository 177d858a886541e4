"""`lkh` and `fasttsp`: general TSP heuristics from the `peers` extra, on the full cost matrix."""

import math
from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from tsp12.arrays import ints
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Skip, Solution, Solver
from tsp12.solvers.baselines.bound import with_bound

#: LKH takes minutes above this, in a first phase that no time limit stops.
LKH_MAX_VERTICES = 2000
#: fast-tsp takes 1 GB at this size.
FASTTSP_MAX_VERTICES = 10_000


class FastTspOptions(Options):
    seconds: float = Field(2.0, gt=0, description="how long to search")


def _peer(module: str, package: str, n: int, max_vertices: int) -> ModuleType:
    if n > max_vertices:
        raise Skip(f"{package} needs an n x n matrix, and n is above {max_vertices:,}")
    try:
        return import_module(module)
    except ImportError:
        raise Skip(f"{package} is not installed; it comes with the extra 'peers'") from None


def _cost_matrix(graph: Graph) -> NDArray[np.uint16]:
    matrix = np.full((graph.n, graph.n), 2, dtype=np.uint16)
    matrix[graph.tails(), graph.indices] = 1
    np.fill_diagonal(matrix, 0)
    return matrix


def lkh(instance: Instance, options: Options, run: Run) -> Solution:
    """One run of LKH. elkai's own wrapper passes on neither a seed nor a time limit."""
    with off_the_clock():
        native = _peer("elkai._elkai", "elkai", instance.n, LKH_MAX_VERTICES)
        problem = (
            f"TYPE : TSP\nDIMENSION : {instance.n}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
            "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        ) + "".join(" ".join(map(str, row.tolist())) + "\n" for row in _cost_matrix(instance.graph))
    # LKH takes a seed of 0 to mean the time of day.
    settings = f"RUNS = 1\nSEED = {1 + run.seed % (2**31 - 1)}\n"
    if run.deadline < math.inf:
        # Not TOTAL_TIME_LIMIT: when that runs out early, elkai returns the last call's tour.
        settings += f"TIME_LIMIT = {max(run.remaining(), 0.001):.3f}\n"
    tour = ints(native.solve_problem(settings + "PROBLEM_FILE = :stdin:\n", problem)) - 1
    return with_bound(instance, tour, run, timed_out=run.expired())


def fasttsp(instance: Instance, options: FastTspOptions, run: Run) -> Solution:
    """Its budget is in seconds and it takes no seed, so two runs may differ."""
    with off_the_clock():
        fast_tsp = _peer("fast_tsp", "fast-tsp", instance.n, FASTTSP_MAX_VERTICES)
        matrix = _cost_matrix(instance.graph)
    seconds = min(options.seconds, max(run.remaining(), 0.001))
    tour = ints(fast_tsp.find_tour(matrix, seconds, max_threads=run.threads))
    return with_bound(instance, tour, run, timed_out=run.expired() and seconds < options.seconds)


LKH = Solver(
    "lkh", "Helsgaun's LKH, through elkai (extra 'peers')", lkh, Options, loads=("elkai._elkai",)
)
FASTTSP = Solver(
    "fasttsp",
    "fast-tsp's local search (extra 'peers')",
    fasttsp,
    FastTspOptions,
    loads=("fast_tsp",),
)
