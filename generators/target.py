"""The target of a hunt for worst cases: a solver, and what its cost is divided by."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from tsp12.arrays import Ints
from tsp12.errors import CheckError, InputError
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Skip, Solver
from tsp12.solvers.registry import find_solver
from tsp12.tour import checked_tour, tour_cost

Finder = Callable[[str], Solver[Any]]


class Trial(NamedTuple):
    tour: Ints
    cost: int
    #: The rival's cost if there is one, and otherwise the solver's own lower bound.
    divisor: int


class Target(NamedTuple):
    #: What the user calls the solver.
    name: str
    solver: Solver[Any]
    options: Options
    #: "optimum", "bound", or the name of the rival.
    against: str
    rival: Solver[Any] | None

    @classmethod
    def of(
        cls, name: str, options: Mapping[str, object], against: str, find: Finder = find_solver
    ) -> Self:
        solver, rival = find(name), None if against in ("optimum", "bound") else find(against)
        if own := {"start", "ties"} & options.keys():
            raise InputError(f"hunt: the hunter sets the option {min(own)!r} itself")
        return cls(name, solver, solver.configure(options), against, rival)

    def run(self, instance: Instance, *, wants_bound: bool = True) -> Trial:
        """As `tsp12 solve` would with the seed 0. `instance` must not state its optimum."""
        own = _run(self.solver, self.options, instance, wants_bound)
        if not self.rival:
            return own
        return own._replace(divisor=_run(self.rival, self.rival.configure({}), instance).cost)


def _run(
    solver: Solver[Any], options: Options, instance: Instance, wants_bound: bool = False
) -> Trial:
    try:
        solver.check_takes(instance)
        solution = solver.function(instance, options, Run(wants_bound=wants_bound))
    except Skip as reason:
        raise InputError(f"hunt: {solver.name} cannot run: {reason}") from None
    if solution.tour is None:
        raise CheckError(f"hunt: {solver.name} returned no tour")
    tour = checked_tour(instance.n, solution.tour)
    return Trial(tour, tour_cost(instance.graph, tour), max(instance.n, solution.lower_bound))
