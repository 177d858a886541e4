from pathlib import Path

import click

from tsp12.cli import _options
from tsp12.errors import CheckError, InputError

_SOLVERS = ("amp76", "amp87", "py76", "py119", "pez43", "paluch54")
_IMAGES = ("svg", "pdf", "png")
_MOST_VERTICES = 100


@click.command("explain")
@click.argument("file")
@click.option(
    "--solver",
    type=click.Choice(_SOLVERS),
    help="The algorithm (default amp76, or pez43 on a digraph).",
)
@_options.settings
@_options.seed
@_options.file_format
@_options.ignore_weights
@_options.directed
@_options.columns
@click.option("-o", "--output", required=True, metavar="OUT", help="A .svg, .pdf or .png file.")
def command(
    file: str,
    solver: str | None,
    settings: dict[str, str],
    seed: int,
    file_format: str | None,
    ignore_weights: bool,
    directed: bool,
    columns: str | None,
    output: str,
) -> None:
    """Draw how an algorithm solves a small instance.

    One panel for each stage: the 1-edges, the cycle cover, the matching with its half-edges, each
    colour class, the stars if they are used, and the tour.

    \b
    Example:
      tsp12 generate tight-amp76 --set n=12 -o tight.json
      tsp12 explain tight.json --solver amp76 --set start=planted -o tight.svg
    """
    from tsp12 import formats
    from tsp12.explain.drawing import draw
    from tsp12.files import atomic_write, place
    from tsp12.runner.solving.score import run_solver
    from tsp12.solvers.registry import find_solver

    image_format = Path(output).suffix.lower().removeprefix(".")
    if image_format not in _IMAGES:
        raise InputError(f"{output}: end the name in .svg, .pdf or .png")
    instance = formats.read(
        file, file_format, ignore_weights=ignore_weights, directed=directed, columns=columns
    )
    solver = solver or ("pez43" if instance.directed else "amp76")
    algorithm = find_solver(solver)
    options = algorithm.configure(settings)
    if instance.n > _MOST_VERTICES:
        raise InputError(
            f"{place(file)}: {instance.n:,} vertices are too many to draw; "
            f"the limit is {_MOST_VERTICES}"
        )
    result, trace = run_solver(instance, algorithm, options, seed=seed)
    if trace is None:
        error = InputError if result.status == "skipped" else CheckError
        raise error(f"{place(file)}: {solver}: {result.message}")
    atomic_write(output, draw(instance, result, trace, image_format))
