import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tsp12.cli import _options
from tsp12.cli._listing import Listing
from tsp12.errors import InputError

if TYPE_CHECKING:
    from tsp12.runner.sweep import Sweep, Tally

_SOLVERS = ("amp76", "amp87", "py76", "py119", "bk87")
_DIRECTED = ("pez43", "cyclecover", "greedy", "paluch54")


@click.command("sweep", short_help="Find each solver's worst ratio on a stream of graphs.")
@click.argument("file", default="-", metavar="[FILE]")
@click.option(
    "--solver",
    "names",
    multiple=True,
    metavar="NAME",
    help=f"May be repeated (default: {', '.join(_SOLVERS)}; on digraphs {', '.join(_DIRECTED)}).",
)
@click.option("--gap", is_flag=True, help="Run no solver, and find the subtour LP's largest gap.")
@_options.configfile
@_options.settings
@click.option(
    "--seeds",
    type=click.IntRange(min=1),
    default=3,
    metavar="K",
    help="Break ties at random with each of the seeds 0..K-1 (default 3).",
)
@click.option("--cores", type=click.IntRange(min=1), metavar="N", help="Default: all.")
@_options.time_limit
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each row.")
def command(
    file: str,
    names: tuple[str, ...],
    gap: bool,
    configfile: Path | None,
    settings: dict[str, str],
    seeds: int,
    cores: int | None,
    time_limit: float | None,
    as_json: bool,
) -> None:
    """Run solvers on each graph6, sparse6 or digraph6 line of FILE (default: standard input).

    FILE may also be plantri's planar_code, or multicode.

    Prints, for each solver and n, the worst ratio to the proven optimum, with a graph and seed that
    give it. An invalid tour, a false bound or a broken guarantee ends the sweep with status 1.

    With --gap, prints for each n the largest ratio of the optimum to the subtour LP, as an exact
    fraction, with a graph that gives it.

    \b
    Example:
      nauty-geng 8 | tsp12 sweep --solver amp76 --solver py76
      echo 'WITNESS' | tsp12 solve - --solver amp76 --set ties=random --seed SEED
      nauty-geng 4 | nauty-directg | tsp12 sweep
      nauty-geng 9 | tsp12 sweep --gap
    """
    from tsp12.files import place
    from tsp12.runner.sweep import Sweep, graph_lines, starts_directed

    where, cores = place(file), cores or _all_cores()
    if gap:
        source = click.get_current_context().get_parameter_source("seeds")
        if names or settings or time_limit or source is not click.core.ParameterSource.DEFAULT:
            cause = "runs no solver, so it takes no --solver, --set, --seeds or --time-limit"
            raise InputError(f"sweep: --gap {cause}")
        rows, too_small = _gaps(where, graph_lines(file), cores)
    else:
        directed, lines = starts_directed(graph_lines(file))
        solvers = list(dict.fromkeys(names or (_DIRECTED if directed else _SOLVERS)))
        options = {"ties": "random"} | settings
        sweep = Sweep(where, solvers, options, range(seeds), time_limit, directed, configfile)
        rows, too_small = _ratios(sweep, lines, cores)
    if not rows:
        raise InputError(f"{where}: there is no graph of 3 or more vertices")
    if as_json:
        click.echo("\n".join(map(json.dumps, rows)))
    else:
        columns = [key for key in rows[0] if key != "repaired"]
        alignment = "".join("<" if key in ("solver", "witness") else ">" for key in columns)
        rounded = ({**row, "ratio": row["ratio"] and f"{row['ratio']:.4f}"} for row in rows)
        Listing(columns, alignment).print(*([row[key] for key in columns] for row in rounded))
    if too_small:
        click.echo(f"tsp12: skipped {too_small} graphs of fewer than 3 vertices", err=True)


def _ratios(sweep: "Sweep", lines: Iterator[bytes], cores: int) -> tuple[list[dict[str, Any]], int]:
    """The rows, and how many graphs were too small."""
    from tqdm import tqdm

    from tsp12.runner.sweep import Findings

    found = Findings()
    with tqdm(unit=" graphs", delay=2, disable=None) as progress:
        for stretch in sweep.run(lines, cores):
            found.add(stretch)
            progress.update(stretch.graphs)
    # At each size, the solvers were tallied in the order in which they were named.
    keys = sorted(found.tallies, key=lambda key: key[1])
    return [_row(*key, found.tallies[key]) for key in keys], found.too_small


def _gaps(where: str, lines: Iterator[bytes], cores: int) -> tuple[list[dict[str, Any]], int]:
    from tqdm import tqdm

    from tsp12.runner.gaps import GapSweep

    sweep = GapSweep(where)
    with tqdm(unit=" graphs", delay=2, disable=None) as progress:
        for count in sweep.run(lines, cores):
            progress.update(count)
    rows = [
        {
            "n": n,
            "graphs": sweep.graphs[n],
            "gap": f"{gap.ratio.numerator}/{gap.ratio.denominator}",
            "ratio": float(gap.ratio),
            "optimum": gap.optimum,
            "lp": str(gap.lp),
            "witness": gap.graph,
        }
        for n, gap in sorted(sweep.largest.items())
    ]
    return rows, sweep.too_small


def _row(solver: str, n: int, tally: "Tally") -> dict[str, Any]:
    counts = {key: int(value) for key, value in vars(tally).items() if key != "worst"}
    worst = tally.worst
    return {
        "solver": solver,
        "n": n,
        **counts,
        "ratio": worst and float(worst.ratio),
        "cost": worst and worst.cost,
        "optimum": worst and worst.optimum,
        "seed": worst and worst.seed,
        "witness": worst and worst.graph,
    }


def _all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
