"""Solving one instance from Python."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from tsp12.convert import as_instance
from tsp12.errors import InputError
from tsp12.instance import Instance
from tsp12.result import Result
from tsp12.runner.solving.plugins import as_solver, load_solver
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.base import Solver
from tsp12.solvers.registry import is_built_in


def solve(
    instance: object,
    solver: str | Callable[..., object] | Solver[Any] = "best",
    seed: int = 0,
    *,
    time_limit: float | None = None,
    ignore_weights: bool = False,
    directed: bool = False,
    columns: str | Sequence[str | int] | None = None,
    **options: object,
) -> Result:
    """Run a solver on an instance, and check and cost its tour.

    Args:
        instance: Anything that `as_instance` takes: a graph, a matrix, edges, a path or an
            `Instance`.
        solver: A name that `tsp12 solvers` lists, or a solver of your own: a function from an
            `Instance` to a tour of 0..n-1, a `Solver`, or a name such as `"mine.py:solve"`.
        seed: The seed of the solver's random choices.
        time_limit: Seconds, or None for no limit. The solver finishes the step that it is in.
        ignore_weights: Take every edge of a weighted graph for a 1-edge.
        directed: Take each edge or matrix entry for a step from its first vertex to its second.
        columns: The two columns of an edge list that hold the ends, such as `("from", "to")`.
        **options: The solver's options, which `tsp12 solvers NAME` lists.

    Returns:
        The result. If `instance` has labels of its own, as a networkx graph or a list of edges has,
        the tour is in those labels. For a matrix, a file or an `Instance`, it is in 0..n-1.

    Raises:
        InputError: If the instance, the solver, an option, the seed or the limit is unusable.

    >>> result = solve([("a", "b"), ("b", "c"), ("c", "d")], solver="amp76")
    >>> result.tour, result.cost, result.optimal
    (['a', 'b', 'c', 'd'], 5, True)
    """
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed {seed!r} is not an integer >= 0")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise InputError(f"the time limit {time_limit!r} is not a positive number of seconds")
    found = load_solver(solver) if isinstance(solver, str) else as_solver(solver)
    if columns is not None and "columns" in found.options.model_fields:
        options["columns"], columns = columns, None  # A user's solver has an option of this name.
    settings = found.configure(options)
    converted = as_instance(
        instance, ignore_weights=ignore_weights, directed=directed, columns=columns
    )
    result, _ = run_solver(
        converted, found, settings, seed=seed, time_limit=time_limit, built_in=is_built_in(found)
    )
    if isinstance(instance, Instance | str | os.PathLike):
        return result
    return replace(result, tour=result.labelled_tour)
