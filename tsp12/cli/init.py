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


@click.command()
@click.argument("experiment", type=click.Choice(_EXPERIMENTS), default="starter")
def command(experiment: str) -> None:
    """Write a commented config.yaml in this folder.

    It is a small experiment that shows the main keys, or else the shipped experiment that you name.

    \b
    Example:
      tsp12 init
      tsp12 run --cores 2
    """
    content = (files("tsp12.workflow") / "experiments" / f"{experiment}.yaml").read_bytes()
    if os.path.lexists("config.yaml"):
        raise InputError("config.yaml exists already; move it away first")
    atomic_write("config.yaml", content)
    click.echo("Wrote config.yaml. Edit it if you like, then: tsp12 run --cores 2")
