"""The built-in solvers by name. A solver's module is imported when it is first asked for."""

from functools import cache
from pkgutil import resolve_name
from typing import Any

from tsp12.errors import InputError, unknown
from tsp12.solvers.base import Solver

#: Where each `Solver` is defined, as module:attribute.
SOLVERS = {
    "amp76": "tsp12.solvers.approximation.amp:AMP76",
    "amp87": "tsp12.solvers.approximation.amp:AMP87",
    "py76": "tsp12.solvers.approximation.papadimitriou_yannakakis:PY76",
    "py119": "tsp12.solvers.approximation.papadimitriou_yannakakis:PY119",
    "bk87": "tsp12.solvers.approximation.berman_karpinski:BK87",
    "pez43": "tsp12.solvers.approximation.pez:PEZ43",
    "paluch54": "tsp12.solvers.approximation.paluch:PALUCH54",
    "christofides": "tsp12.solvers.baselines.christofides:CHRISTOFIDES",
    "greedy": "tsp12.solvers.baselines.greedy:GREEDY",
    "cyclecover": "tsp12.solvers.baselines.cover:CYCLECOVER",
    "2opt": "tsp12.solvers.baselines.kopt:TWO_OPT",
    "3opt": "tsp12.solvers.baselines.kopt:THREE_OPT",
    "3opt++": "tsp12.solvers.baselines.kopt:THREE_OPT_PLUS",
    "cpsat": "tsp12.solvers.exact.plain.cpsat:CPSAT",
    "sat": "tsp12.solvers.exact.plain.sat:SAT",
    "exact": "tsp12.solvers.exact.solver:EXACT",
    "best": "tsp12.solvers.approximation.best:BEST",
    "lkh": "tsp12.solvers.baselines.peers:LKH",
    "fasttsp": "tsp12.solvers.baselines.peers:FASTTSP",
}


@cache
def find_solver(name: str) -> Solver[Any]:
    if name not in SOLVERS:
        raise InputError(unknown("solver", name, SOLVERS))
    solver: Solver[Any] = resolve_name(SOLVERS[name])
    return solver


def is_built_in(solver: Solver[Any]) -> bool:
    """Whether tsp12 vouches for the solver's bound and guarantee. A changed copy is a user's."""
    return solver.name in SOLVERS and find_solver(solver.name) is solver
