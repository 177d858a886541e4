"""Solvers as a command line names them: as a config's `solver` would, or by a config's label."""

import math
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import create_model

from tsp12.errors import InputError, place, unknown
from tsp12.instance import Instance
from tsp12.runner.planning.config import read_solvers
from tsp12.runner.planning.plan import Variant
from tsp12.runner.planning.planner import variants_of
from tsp12.runner.solving import build, command
from tsp12.runner.solving.plugins import load_solver, with_fresh_options
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.registry import SOLVERS

_CONFIG = Path("config.yaml")


class Named(NamedTuple):
    #: What the user calls it.
    name: str
    solver: Solver[Any]
    #: The options that its label stands for.
    given: Mapping[str, Any]

    def with_defaults(self) -> Solver[Any]:
        """A solver of this name, whose options default to the label's."""
        if not self.given and self.name == self.solver.name:
            return self.solver
        options, parsed = self.solver.options, self.solver.configure(self.given)
        fields: dict[str, Any] = {}
        for key in self.given:
            field = copy(options.model_fields[key])
            field.default, field.default_factory = getattr(parsed, key), None
            fields[key] = field.annotation, field
        options = create_model(options.__name__, __base__=options, **fields)
        return replace(self.solver, name=self.name, options=options)


class Configured(NamedTuple):
    name: str
    solver: Solver[Any]
    options: Options


def configure_solvers(
    names: Iterable[str], settings: Mapping[str, str], configfile: Path | None = None
) -> list[Configured]:
    """Each setting goes to those of the solvers that have it, and one of them must."""
    found = [find(name, configfile) for name in names]
    known = {key: None for each in found for key in each.solver.options.model_fields}
    for key in settings:
        if key not in known:
            where = ", ".join(each.name for each in found)
            raise InputError(f"solver {where}: {unknown('option', key, known)}")
    configured = []
    for name, solver, given in found:
        own = {key: value for key, value in settings.items() if key in solver.options.model_fields}
        configured.append(Configured(name, solver, solver.configure({**given, **own})))
    return configured


def find(name: str, configfile: Path | None = None) -> Named:
    """The labels of `configfile` come first. Those of config.yaml serve only for unknown names."""
    if configfile and (labelled := _labelled(name, configfile.absolute())):
        return labelled
    try:
        solver = with_fresh_options(load_solver(name))
    except InputError as error:
        path = configfile or _CONFIG
        if not path.is_file():
            raise
        try:
            if labelled := _labelled(name, path.absolute()):
                return labelled
        except InputError as second:
            raise InputError(f"solver {name!r}: {second}") from None
        labels = [each.label for each in read_solvers(path).solvers if each.label]
        is_unknown = str(error).startswith("unknown solver")
        raise InputError(
            unknown("solver", name, [*SOLVERS, *labels]) if is_unknown else error
        ) from None
    return Named(solver.name, solver, {})


@cache
def _labelled(name: str, path: Path) -> Named | None:
    """Only an entry that may have this label is loaded, since loading runs the user's code."""
    config, in_grid = read_solvers(path), []
    for index, entry in enumerate(config.solvers):
        stem = entry.label or str(entry.solver)
        if name == stem or name.startswith(f"{stem} "):
            with place(f"{path.name}: solvers[{index}]"):
                for variant in variants_of(entry, config):
                    if variant.label == name:
                        return Named(name, _solver_of(variant), variant.options)
                    in_grid += [variant.label] * (name == entry.label)
    if in_grid:
        raise InputError(f"{path.name}: that is a grid; name one of it, such as {in_grid[0]!r}")
    return None


def _solver_of(variant: Variant) -> Solver[Any]:
    if variant.built_in:
        return load_solver(variant.algorithm)
    solver = _program(variant) if variant.command else load_solver(variant.algorithm)
    on_graphs, on_digraphs = variant.guarantee, variant.directed_guarantee
    return replace(
        with_fresh_options(solver),
        name=variant.label,
        guarantee=Fraction(on_graphs) if on_graphs else None,
        takes_digraphs=variant.takes_digraphs,
        directed_guarantee=Fraction(on_digraphs) if on_digraphs else None,
    )


def _program(variant: Variant) -> Solver[Any]:
    """Unless the command line gives a time limit, a program has that of its config."""
    template = variant.command
    assert template is not None
    build.bring_up_to_date(variant.build, template, variant.sources)
    fields: dict[str, Any] = dict.fromkeys(variant.options, (Any, ...))

    def solve(instance: Instance, options: Options, run: Run) -> Solution:
        values = {key: getattr(options, key) for key in variant.options}
        program = command.Program(template, variant.format, values, variant.exit_codes)
        seconds = variant.seconds if run.deadline == math.inf else run.remaining()
        return program.run_apart(instance, run, seconds)

    summary = " ".join(template)
    return Solver(
        variant.label, summary, solve, create_model("Options", __base__=Options, **fields)
    )
