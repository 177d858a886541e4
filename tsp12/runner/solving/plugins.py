"""Solvers and families by what a config calls them.

That is a built-in name, the name of an entry point, `module:function` or `file.py:function`.
"""

import inspect
import sys
from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import cache
from importlib import import_module, metadata, util
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import ConfigDict, create_model

from tsp12.errors import InputError, unknown
from tsp12.generators.base import Family
from tsp12.generators.registry import FAMILIES
from tsp12.instance import Instance, in_order
from tsp12.runner.fingerprint import digest, fingerprint, users_files
from tsp12.runner.solving.seeding import seeded_globals
from tsp12.settings import Settings
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.registry import SOLVERS, is_built_in

S = TypeVar("S", bound=Settings)


class Location(NamedTuple):
    #: A module's name, or the path of a Python file.
    module: str
    attribute: str

    @property
    def is_file(self) -> bool:
        return self.module.endswith(".py")

    def fingerprint(self, *other_modules: str) -> str:
        modules, files = self.roots
        return fingerprint([*modules, *other_modules], files)

    def users_files(self) -> set[Path]:
        return set() if self.module.startswith("tsp12.") else users_files(*self.roots)

    @property
    def roots(self) -> tuple[list[str], list[Path]]:
        """As the modules and the files that `dependencies` starts from."""
        return ([], [Path(self.module).resolve()]) if self.is_file else ([self.module], [])


class SeededFamily(Family[Any]):
    """A user's family. A parameter named `seed` gets the instance's seed, unless it is given."""

    def generate(self, parameters: Any, seed: int = 0) -> Instance:
        unset = type(parameters).model_fields.keys() - parameters.model_fields_set
        filled = parameters.model_copy(update={"seed": seed}) if "seed" in unset else parameters

        def function(_: Any, rng: np.random.Generator) -> Instance:
            # Not the stream of a solver with the same seed, whose shuffle would find a hidden tour.
            with seeded_globals(np.random.SeedSequence([seed, 2]).generate_state(1)[0]):
                return in_order(self.function(filled, rng))

        return Family(self.name, self.summary, function, self.parameters).generate(parameters, seed)


def locate_solver(name: str) -> Location:
    return _locate(name, "solver", SOLVERS, "tsp12.solvers")


def locate_family(name: str) -> Location:
    return _locate(name, "family", FAMILIES, "tsp12.families")


@cache
def load_solver(name: str) -> Solver[Any]:
    return as_solver(_load(locate_solver(name)), name)


def as_solver(found: Any, name: str = "") -> Solver[Any]:
    """A `Solver`, or one made from `function(instance, ...) -> tour or Solution`."""
    if isinstance(found, Solver):
        return found
    name = name or getattr(getattr(found, "func", found), "__name__", type(found).__name__)
    own = _parameters(found, name)[1:]
    if not inspect.signature(found).parameters:
        raise InputError(f"{name} must take the instance as its first argument")

    def solve(instance: Instance, options: Options, run: Run) -> Solution:
        offered = {**dict(options), **_from_run(run)}
        answer = found(instance, **{each.name: offered[each.name] for each in own})
        return answer if isinstance(answer, Solution) else Solution(answer)

    options = _settings(found, own, Options, _from_run(Run()))
    return Solver(name, "", solve, options, takes_digraphs=getattr(found, "takes_digraphs", False))


def with_fresh_options(solver: Solver[Any]) -> Solver[Any]:
    """For options that serve many runs: a user's solver gets its own copy of each list."""

    def solve(instance: Instance, options: Options, run: Run) -> Solution:
        copies = {key: deepcopy(x) for key, x in options if isinstance(x, list | dict | set)}
        return solver.function(instance, options.model_copy(update=copies), run)

    return solver if is_built_in(solver) else replace(solver, function=solve)


def _from_run(run: Run) -> dict[str, object]:
    """What a plain function gets, if it has parameters of these names."""
    return {"seed": run.seed, "time_limit": run.remaining(), "threads": run.threads}


@cache
def load_family(name: str) -> Family[Any]:
    """A `Family`, or one made from `function(rng, ...) -> graph, matrix, edges or Instance`."""
    found = _load(locate_family(name))
    if isinstance(found, Family):
        own_code = SeededFamily(name, found.summary, found.function, found.parameters, found.kind)
        return found if name in FAMILIES else own_code
    # A `seed` need not be given, since it is filled in.
    own = [
        each.replace(default=None) if each.name == "seed" else each
        for each in _parameters(found, name)
    ]

    def generate(parameters: Settings, rng: np.random.Generator) -> Instance:
        from tsp12.convert import as_instance

        offered = {**dict(parameters), "rng": rng}
        return as_instance(found(**{each.name: offered[each.name] for each in own}))

    return SeededFamily(name, "", generate, _settings(found, own, Settings, {"rng"}))


def _locate(name: str, kind: str, built_in: Mapping[str, str], group: str) -> Location:
    place = built_in.get(name, name)
    if place.endswith(".py"):
        raise InputError(f"{kind} {name!r}: name the function too, as in '{name}:function'")
    if ":" not in place:
        installed = {each.name: each for each in metadata.entry_points(group=group)}
        if name not in installed:
            raise InputError(unknown(kind, name, [*built_in, *installed]))
        return Location(installed[name].module, installed[name].attr)
    module, _, attribute = place.rpartition(":")
    return Location(module, attribute)


def _load(location: Location) -> Any:
    if location.is_file and not Path(location.module).is_file():
        raise InputError(f"{location.module}: no such file")
    try:
        module = _import(location)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"cannot import {location.module}: {cause}") from None
    if not hasattr(module, location.attribute):
        names = [name for name in vars(module) if not name.startswith("_")]
        raise InputError(f"{location.module}: {unknown('function', location.attribute, names)}")
    return getattr(module, location.attribute)


def _import(location: Location) -> ModuleType:
    if not location.module.startswith("tsp12."):
        _search_last(Path.cwd())
    if not location.is_file:
        return import_module(location.module)
    path = Path(location.module).resolve()
    _search_last(path.parent)
    name = f"_tsp12_file_{digest(str(path))}"
    if name not in sys.modules:
        spec = util.spec_from_file_location(name, path)
        assert spec is not None
        assert spec.loader is not None
        sys.modules[name] = util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def _search_last(folder: Path) -> None:
    """Last, so that a user's `random.py` cannot stand in for a library's."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _parameters(function: Any, name: str) -> list[inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a Python function") from None
    return [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]


def _settings(
    function: Callable[..., Any],
    parameters: list[inspect.Parameter],
    base: type[S],
    supplied: Collection[str],
) -> type[S]:
    """Settings with the names, annotations and defaults of the function's parameters."""
    fields: dict[str, Any] = {
        each.name: (
            Any if each.annotation is each.empty else each.annotation,
            ... if each.default is each.empty else each.default,
        )
        for each in parameters
        if each.name not in supplied
    }
    # pydantic before 2.11.4 takes a base or a config, but not both.
    lenient = type(
        base.__name__, (base,), {"model_config": ConfigDict(arbitrary_types_allowed=True)}
    )
    # Annotations that are text are looked up in the module of the function, or of a partial's.
    module = getattr(function, "func", function).__module__ or "builtins"
    return create_model(base.__name__, __base__=lenient, __module__=module, **fields)
