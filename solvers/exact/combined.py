"""`exact`: the reference optimum."""

from contextlib import suppress
from fractions import Fraction

from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact.answer import Answer
from tsp12.solvers.exact.cpsat import _components, _cover_components
from tsp12.solvers.exact.sat import hamiltonian_cycle


def exact(instance: Instance, options: Options, run: Run) -> Solution:
    answer = Answer(instance.graph)
    with suppress(TimeoutError):
        if (cycle := hamiltonian_cycle(instance.graph, run)) is not None:
            answer.offer(cycle)
        else:
            answer.raise_bound(1)
        if not answer.proven:
            _cover_components(answer, _components(instance.graph), run)
    return answer.solution()


EXACT = Solver(
    "exact", "exact: SAT for a cycle, then CP-SAT for paths", exact, Options, Fraction(1)
)
