"""`exact`: the reference optimum. Its steps are in `combined.py` and `directed.py`."""

from fractions import Fraction

from tsp12.instance import Instance
from tsp12.solvers.base import Run, Solution, Solver
from tsp12.solvers.exact.combined import LOADS, solve
from tsp12.solvers.exact.directed import solve_digraph
from tsp12.solvers.exact.schedule import ExactOptions, Schedule


def exact(instance: Instance, options: ExactOptions, run: Run) -> Solution:
    if instance.directed:
        return solve_digraph(instance.digraph, run, Schedule.of(options))
    return solve(instance.graph, run, Schedule.of(options))


EXACT = Solver(
    "exact",
    "exact: bounds, reductions and search, then SAT or branch and cut",
    exact,
    ExactOptions,
    Fraction(1),
    LOADS,
    takes_digraphs=True,
    directed_guarantee=Fraction(1),
)
