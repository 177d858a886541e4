"""The public surface of the installed tsp12, as a sorted list of facts.

Run as a script at a release, it prints that release's `surface.txt`.
"""

import inspect
from pkgutil import resolve_name

import click
from pydantic import BaseModel

#: What the manual and the examples import or name, and the members that they use.
NAMES = {
    "tsp12": "CheckError InputError Instance Result as_instance generate load_results read "
    "read_all solve write Instance.from_edges Instance.edges Instance.n Instance.m "
    "Instance.from_arcs Instance.directed Instance.arcs Instance.digraph Result.as_dict",
    "tsp12.stages": "Cover HalfEdgeMatching half_edge_matching join path_colouring "
    "star_paths triangle_free_two_matching two_matching",
    "tsp12.formats": "read read_all read_tour write write_tour",
    "tsp12.suites": "Member fetch held select",
    "tsp12.instance": "Instance Graph.degrees Graph.neighbours",
    "tsp12.graph": "Digraph.successors",
    "tsp12.arrays": "ints",
    "tsp12.analysis.sheets": "read_csv",
    "tsp12.solvers.base": "Options Run Skip Solution Solver Run.rng Run.remaining Run.expired "
    "Run.stage",
    "tsp12.solvers.subtour_lp": "subtour_lp",
}


def surface():
    return sorted({*_names(), *_commands(), *_settings()})


def _names():
    for module, names in NAMES.items():
        for name in names.split():
            yield f"python {module}.{name}"
            yield from _parameters(f"{module}.{name}", resolve_name(f"{module}:{name}"))


def _parameters(name, value):
    if not (inspect.isfunction(value) or inspect.ismethod(value) or _is_record(value)):
        return
    for place, each in enumerate(inspect.signature(value).parameters.values()):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"python {name} takes {each.name} in place {place}"
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"python {name} takes {each.name} by name"
        if each.default is not each.empty:
            yield f"python {name} has {each.name}={each.default!r}"


def _is_record(value):
    return hasattr(value, "__dataclass_fields__")


def _commands():
    from tsp12.cli import cli
    from tsp12.formats import FORMATS
    from tsp12.solvers.registry import SOLVERS

    yield from (f"format {name}" for name in FORMATS)
    context = click.Context(cli)
    for name in cli.list_commands(context):
        command = cli.get_command(context, name)
        if command.hidden:
            continue
        yield f"command {name}"
        for option in command.params:
            for flag in option.opts if isinstance(option, click.Option) else ():
                yield f"command {name} {flag}"
                free = SOLVERS if (name, flag) == ("explain", "--solver") else ()
                for choice in getattr(option.type, "choices", free):
                    yield f"command {name} {flag} {choice}"


def _settings():
    from tsp12.generators.registry import FAMILIES, find_family
    from tsp12.runner.planning.config import Config
    from tsp12.solvers.registry import SOLVERS, find_solver

    for name in SOLVERS:
        yield from _keys(f"solver {name}", find_solver(name).options)
    for name in FAMILIES:
        yield from _keys(f"family {name}", find_family(name).parameters)
    yield from _keys("config", Config)


def _keys(owner, model):
    for key, field in model.model_fields.items():
        yield f"{owner} {key}"
        if isinstance(field.default, str | int | float):
            yield f"{owner} {key}={field.default!r} by default"
        for part in _parts(field.annotation):
            if isinstance(part, str):
                yield f"{owner} {key}={part!r}"
            elif inspect.isclass(part) and issubclass(part, BaseModel):
                yield from _keys(f"{owner} {key}", part)


def _parts(annotation):
    """The models and literal values that an annotation is made of."""
    arguments = getattr(annotation, "__args__", ())
    return [part for each in arguments for part in _parts(each)] if arguments else [annotation]


if __name__ == "__main__":
    print("\n".join(surface()))
