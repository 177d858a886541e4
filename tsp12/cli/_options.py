"""Options that several subcommands share."""

import math
from pathlib import Path

import click

from tsp12.errors import InputError


def _parse_settings(_: click.Context, __: click.Parameter, items: list[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for item in items:
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise click.BadParameter(f"{item!r} is not KEY=VALUE")
        if key in settings:
            raise click.BadParameter(f"{key!r} is set twice")
        settings[key] = value
    return settings


def parse_seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter(f"{seconds} is not a positive number of seconds")
    return seconds


def check_outputs(outputs: list[str], inputs: tuple[str, ...] = ()) -> None:
    """Before any solving, so that neither a long run nor an input is lost."""
    taken = {Path(file).resolve() for file in inputs}
    for output in (Path(each) for each in outputs if each != "-"):
        if output.resolve() in taken:
            raise InputError(f"{output}: this would overwrite an input or the other output")
        if output.is_dir() or not output.parent.is_dir():
            raise InputError(f"{output}: cannot write: it is a folder, or its folder is missing")
        taken.add(output.resolve())


settings = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_parse_settings,
    help="An option or parameter. May be repeated.",
)
configfile = click.option(
    "--configfile",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The config whose labels may name a solver (default config.yaml).",
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Random seed (default 0)."
)
time_limit = click.option(
    "--time-limit",
    type=float,
    metavar="S",
    callback=parse_seconds,
    help="Seconds for each solver on each instance.",
)
file_format = click.option(
    "--format", "file_format", metavar="NAME", help="The file format, if not told by content."
)
ignore_weights = click.option(
    "--ignore-weights",
    is_flag=True,
    help="Take every listed edge as a 1-edge, whatever its weight or direction.",
)
directed = click.option(
    "--directed",
    is_flag=True,
    help="Read a digraph, in which a step may cost 1 in one direction only.",
)
columns = click.option(
    "--columns",
    metavar="A,B",
    help="The two columns of an edge list that hold the ends, by name or by number from 1.",
)
