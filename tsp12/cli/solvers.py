from fractions import Fraction
from pathlib import Path
from typing import get_args

import click

from tsp12.cli import _options
from tsp12.cli._listing import Listing


@click.command("solvers", short_help="List the solvers.")
@click.argument("names", nargs=-1, metavar="[SOLVER]...")
@_options.configfile
def command(names: tuple[str, ...], configfile: Path | None) -> None:
    """List the solvers with their proven ratios, or explain the options of those named.

    \b
    Example:
      tsp12 solvers
      tsp12 solvers amp87
    """
    from tsp12.generators.base import spelled
    from tsp12.runner.choice import find
    from tsp12.solvers.registry import SOLVERS

    solvers = [find(name, configfile).with_defaults() for name in names or SOLVERS]
    if not names:
        rows = [
            (
                each.name,
                _ratio(each.guarantee),
                _ratio(each.directed_guarantee) if each.takes_digraphs else "skips",
                each.summary,
            )
            for each in solvers
        ]
        Listing(("solver", "ratio", "digraphs", "method"), "<<<<").print(*rows)
        click.echo("\n`tsp12 solvers SOLVER` explains a solver's options.")
    for solver in solvers if names else ():
        click.echo(f"{solver.name}: {solver.summary}\n")
        table = Listing(("option", "default", "or", "meaning"), "<<<<")
        table.print(
            *(
                (
                    key,
                    None if field.is_required() else spelled(field.default),
                    ", ".join(
                        choice
                        for choice in get_args(field.annotation)
                        if isinstance(choice, str) and choice != field.default
                    ),
                    field.description,
                )
                for key, field in solver.options.model_fields.items()
            )
        )


def _ratio(guarantee: Fraction | None) -> object:
    return "exact" if guarantee == 1 else guarantee
