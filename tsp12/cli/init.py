import os
from importlib.resources import files

import click

from tsp12.errors import InputError
from tsp12.files import atomic_write

_EXPERIMENTS = (
    "starter",
    "smoke",
    "full",
    "variants",
    "scaling",
    "public",
    "directed",
    "threshold",
)


_SCHEMA = "config.schema.json"
#: Where Snakemake looks.
_SNAKEFILES = ("Snakefile", "snakefile", "workflow/Snakefile", "workflow/snakefile")
_MODULE = """\
from tsp12.workflow import SNAKEFILE

# Rules of your own can depend on results/NAME/tables/ and figures/. The first rule is the default.


module tsp:
    snakefile:
        SNAKEFILE


use rule * from tsp
"""


@click.command()
@click.argument("experiment", type=click.Choice(_EXPERIMENTS), default="starter")
def command(experiment: str) -> None:
    """Write a commented config.yaml in this folder, with a Snakefile that runs it.

    It is a small experiment that shows the main keys, or else the shipped experiment that you name.
    config.schema.json lets an editor complete the keys.

    \b
    Example:
      tsp12 init
      tsp12 run --cores 2
    """
    shipped = files("tsp12.workflow") / "experiments"
    if os.path.lexists("config.yaml"):
        raise InputError("config.yaml exists already; move it away first")
    atomic_write("config.yaml", (shipped / f"{experiment}.yaml").read_bytes())
    if not os.path.lexists(_SCHEMA):
        atomic_write(_SCHEMA, (shipped / _SCHEMA).read_bytes())
    if own := next(filter(os.path.lexists, _SNAKEFILES), None):
        click.echo(
            f"Wrote config.yaml. Run it with `tsp12 run`, or add this to {own}:\n\n{_MODULE}"
        )
    else:
        atomic_write("Snakefile", _MODULE)
        click.echo("Wrote config.yaml and a Snakefile. Run `tsp12 run` or `snakemake --cores 2`.")
