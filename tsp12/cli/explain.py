from dataclasses import replace
from pathlib import Path

import click

from tsp12.cli import _options
from tsp12.errors import CheckError, InputError

_IMAGES = ("svg", "pdf", "png")
#: For the optimal tour, if no time limit is given.
_EXACT_SECONDS = 60


@click.command("explain", short_help="Draw a solver's tour beside an optimal one.")
@click.argument("file")
@click.option(
    "--solver",
    "name",
    metavar="NAME",
    help="Any solver, yours too (default amp76, or pez43 on a digraph).",
)
@_options.configfile
@_options.settings
@_options.seed
@click.option("--around", metavar="VERTEX", help="Draw only the neighbourhood of this vertex.")
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    callback=_options.parse_seconds,
    help=f"Seconds for the solver (default: any), and for the optimum (default {_EXACT_SECONDS}).",
)
@_options.file_format
@_options.ignore_weights
@_options.directed
@_options.columns
@click.option("-o", "--output", required=True, metavar="OUT", help="A .svg, .pdf or .png file.")
def command(
    file: str,
    name: str | None,
    configfile: Path | None,
    settings: dict[str, str],
    seed: int,
    around: str | None,
    time_limit: float | None,
    file_format: str | None,
    ignore_weights: bool,
    directed: bool,
    columns: str | None,
    output: str,
) -> None:
    """Draw a solver's tour beside an optimal one, with the 2-edges marked.

    Above 100 vertices, it draws the neighbourhood of a place where the solver loses. For amp76,
    amp87, py76, py119, pez43 and paluch54, each stage of the algorithm gets a panel too.

    \b
    Example:
      tsp12 generate tight-amp76 --set n=12 -o tight.json
      tsp12 explain tight.json --solver amp76 --set start=planted -o tight.svg
      tsp12 explain bad.json --solver mine.py:solve -o bad.pdf
    """
    from tsp12 import formats
    from tsp12.explain.drawing import draw
    from tsp12.explain.tours import best_near
    from tsp12.files import atomic_write, place
    from tsp12.runner.choice import configure_solvers
    from tsp12.runner.solving.answers import ProgramError
    from tsp12.runner.solving.score import run_solver
    from tsp12.solvers.registry import is_built_in

    image_format = Path(output).suffix.lower().removeprefix(".")
    if image_format not in _IMAGES:
        raise InputError(f"{output}: end the name in .svg, .pdf or .png")
    _options.check_outputs([output], (file,))
    instance = formats.read(
        file, file_format, ignore_weights=ignore_weights, directed=directed, columns=columns
    )
    centre = None
    if around is not None:
        vertices = [str(label) for label in instance.labelled(range(instance.n))]
        if around not in vertices:
            raise InputError(f"{place(file)}: --around: there is no vertex {around!r}")
        centre = vertices.index(around)
    name = name or ("pez43" if instance.directed else "amp76")
    ((name, solver, options),) = configure_solvers([name], settings, configfile)
    built_in = is_built_in(solver)
    try:
        result, trace = run_solver(
            instance, solver, options, seed=seed, time_limit=time_limit, built_in=built_in
        )
    except Exception as error:
        kind = "" if isinstance(error, ProgramError | CheckError) else f"{type(error).__name__}: "
        raise CheckError(f"{place(file)}: {name}: {kind}{error}") from None
    if result.tour is None:
        refusal = InputError if result.status == "skipped" else CheckError
        raise refusal(f"{place(file)}: {name}: {result.message}")
    best = best_near(instance, result, time_limit or _EXACT_SECONDS)
    traced = (solver.name, trace) if built_in and trace else None
    result = replace(result, solver=name)
    atomic_write(output, draw(instance, result, best, image_format, traced, centre))
