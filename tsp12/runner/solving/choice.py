"""Several solvers with one list of options, as the command line gives them."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from tsp12.errors import InputError, unknown
from tsp12.runner.solving.plugins import load_solver, with_fresh_options
from tsp12.solvers.base import Options, Solver


class Configured(NamedTuple):
    solver: Solver[Any]
    options: Options


def configure_solvers(names: Iterable[str], settings: Mapping[str, str]) -> list[Configured]:
    """Each setting goes to those of the solvers that have it, and one of them must."""
    solvers = [with_fresh_options(load_solver(name)) for name in names]
    known = {key: None for solver in solvers for key in solver.options.model_fields}
    for key in settings:
        if key not in known:
            where = ", ".join(solver.name for solver in solvers)
            raise InputError(f"solver {where}: {unknown('option', key, known)}")
    return [Configured(solver, solver.configure(_own(solver, settings))) for solver in solvers]


def _own(solver: Solver[Any], settings: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in settings.items() if key in solver.options.model_fields}
