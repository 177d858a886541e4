import json
import math
import shlex
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tsp12.cli import _options
from tsp12.errors import CheckError, InputError

if TYPE_CHECKING:
    from fractions import Fraction

    from tsp12.generators.hunt import Hunter
    from tsp12.generators.hunt_periodic import BlockHunter
    from tsp12.generators.target import Target
    from tsp12.instance import Instance
    from tsp12.solvers.base import Options, Run, Solution, Solver

Flags = Mapping[str, object]

#: With the runs at the full size that follow the search, this makes about a minute.
_PERIODIC_SECONDS = 50
_SECONDS_BETWEEN_LINES = 5
#: A solver's failure is told with the whole graph, if it has no more edges than this.
_MOST_EDGES_TOLD = 500


@click.command("hunt", short_help="Search for an instance on which a solver does badly.")
@click.option("--solver", required=True, metavar="NAME", help="The solver to make look bad.")
@click.option("--periodic", is_flag=True, help="Search over large rings with repeating chords.")
@click.option(
    "-n", "--n", "n", type=int, metavar="N", help="Number of vertices (default 12; periodic 3000)."
)
@click.option(
    "--against",
    default="optimum",
    metavar="NAME",
    help="Divide its cost by: optimum (default), bound (its own), or another solver's cost.",
)
@_options.configfile
@_options.settings
@click.option("--no-planted", is_flag=True, help="Leave the solver to make its own free choices.")
@click.option("--min-n", type=int, metavar="N", help="Let shrinking drop vertices, down to N.")
@click.option("--directed", is_flag=True, help="Periodic: search over digraphs.")
@click.option("--max-period", type=int, metavar="L", help="Periodic: longest block (default 30).")
@click.option("--start", metavar="BLOCK", help="Periodic: go on from a block such as 5:2+9,3+2.")
@click.option(
    "--steps",
    type=click.IntRange(min=1),
    metavar="K",
    help=f"Moves to try (default 10000; periodic, as many as fit in {_PERIODIC_SECONDS} seconds).",
)
@_options.seed
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    callback=_options.parse_seconds,
    help="Stop searching after S seconds, even with steps left.",
)
@click.option("-o", "--output", required=True, metavar="FILE", help="A .json file to write.")
def command(
    solver: str,
    periodic: bool,
    against: str,
    configfile: Path | None,
    settings: dict[str, str],
    no_planted: bool,
    steps: int | None,
    seed: int,
    time_limit: float | None,
    output: str,
    **sizes: int | str | None,
) -> None:
    """Search for a solver's worst ratio, over small graphs and planted starts.

    With --periodic, search over large rings with a repeating block of chords, and plant nothing.
    That gives a family of any size which hurts the solver as it really runs.

    A solver may be your own, such as mine.py:solve or a label of your config. --set gives its
    options. The same seed and steps give the same instance.

    \b
    Example:
      tsp12 hunt --solver amp76 -n 12 -o worst.json
      tsp12 hunt --solver py76 --against amp76 --no-planted -o apart.json
      tsp12 hunt --periodic --solver mine.py:solve -n 3000 -o bad.json
    """
    import numpy as np

    from tsp12.generators.hunt import Hunter, HuntParameters
    from tsp12.generators.hunt_periodic import BlockHunter, PeriodicParameters
    from tsp12.generators.target import Target

    given = {key: value for key, value in sizes.items() if value is not None and value is not False}
    known = (PeriodicParameters if periodic else HuntParameters).model_fields
    if others := given.keys() - known.keys():
        verb = "does not go with" if periodic else "needs"
        raise InputError(f"hunt: --{min(others).replace('_', '-')} {verb} --periodic")
    _options.check_outputs([output])
    if not output.lower().removesuffix(".gz").endswith(".json"):
        cause = "only a .json file keeps the optimum and the planted start"
        raise click.BadParameter(cause, param_hint="-o")

    find, config = partial(_find, configfile), {"configfile": configfile} if configfile else {}
    if periodic:
        limits = PeriodicParameters.parse(given, "hunt", "parameter")
        target = Target.of(solver, settings, against, find)
        # Not the stream of a family, whose renumberings must be fresh at the end.
        hunter = BlockHunter(limits, target, np.random.default_rng([seed, 3]))
        seconds = time_limit or (math.inf if steps else _PERIODIC_SECONDS)
        _search_blocks(hunter, steps or math.inf, seconds)
        rival = {"against": against} if target.rival else {}
        ending = {"steps": hunter.steps, "seed": seed, "output": output}
        flags: Flags = {"solver": solver, **rival, **config, **given, **ending}
        _tell_block(hunter, settings, output, config)
        click.echo(f"Repeat: {_command_line(['hunt', '--periodic'], flags, settings)}")
    else:
        given |= {"solver": solver, "against": against, "planted": not no_planted}
        given |= {"steps": steps} if steps else {}
        small = Hunter.of(HuntParameters.parse(given, "hunt", "parameter"), settings, find)
        _hunt_small(small, settings, seed, time_limit or math.inf, output, config)


def _hunt_small(
    hunter: "Hunter",
    settings: dict[str, str],
    seed: int,
    seconds: float,
    output: str,
    config: Flags,
) -> None:
    from dataclasses import replace

    import numpy as np
    from tqdm import tqdm

    from tsp12 import clock
    from tsp12.generators.hunt import Catch

    with tqdm(total=hunter.parameters.steps, unit=" moves", delay=2, disable=None) as progress:

        def show(best: Catch) -> None:
            progress.set_postfix_str(f"worst {best.cost}/{best.against}", refresh=False)
            progress.update()

        catch = hunter.hunt(np.random.default_rng([seed, 1]), clock.now() + seconds, show)
    name = f"hunt(solver={hunter.parameters.solver}, seed={seed})"
    instance = replace(catch.instance, name=name)
    options = settings | ({"start": "planted"} if any(hunter.choices) else {})
    _save(hunter.target, options, instance, (catch.cost, catch.against), output, config)


def _search_blocks(hunter: "BlockHunter", steps: float, seconds: float) -> None:
    """Progress goes out as whole lines, so that the log of a long hunt keeps its best blocks."""
    from tsp12 import clock

    start, told = clock.now(), 0.0
    while hunter.steps < steps and (not hunter.steps or clock.now() - start < seconds):
        hunter.step()
        if (spent := clock.now() - start) >= told + max(_SECONDS_BETWEEN_LINES, told / 10):
            best, told = hunter.ranked()[0], spent
            where = f"{best.block.period}:{best.block.text}"
            line = f"{spent:4.0f} s, {hunter.steps:,} steps: about {best.mean:.3f} on {where}"
            click.echo(line, err=True)
    click.echo(f"Measuring the best blocks at n = {hunter.parameters.n:,}", err=True)


def _tell_block(
    hunter: "BlockHunter", settings: dict[str, str], output: str, config: Flags
) -> None:
    """Saves the renumbering with the median ratio, unless another breaks a guarantee."""
    from statistics import fmean

    block = hunter.winner()
    runs = hunter.fresh_runs(block)
    click.echo(
        f"Mean ratio {fmean(run.ratio for run in runs):.4f} on {len(runs)} fresh renumberings, "
        f"from {runs[0].ratio:.4f} to {runs[-1].ratio:.4f}"
    )
    dearest = max(runs, key=lambda run: run.cost)
    broke = _broken(hunter.target, hunter.instance(block, dearest.seed), dearest.cost)
    kept = dearest if broke else runs[len(runs) // 2]
    instance = hunter.instance(block, kept.seed)
    _save(hunter.target, settings, instance, (kept.cost, kept.divisor), output, config)
    given = hunter.family_parameters(block).items()
    parameters = ", ".join(f"{key}: {json.dumps(value)}" for key, value in given)
    click.echo(f"Config: - {{family: ring, parameters: {{{parameters}}}}}")


def _save(
    target: "Target",
    options: dict[str, str],
    instance: "Instance",
    costs: tuple[int, int],
    output: str,
    config: Flags,
) -> None:
    from tsp12.formats import write

    (cost, divisor), name = costs, target.name
    write(instance, output)
    click.echo(
        f"{output}: n = {instance.n}, m = {instance.m}; {name} costs {cost} against "
        f"{divisor} ({target.against}), a ratio of {cost / divisor:.4f}"
    )
    click.echo(f"Replay: {_command_line(['solve', output], {'solver': name, **config}, options)}")
    if guarantee := _broken(target, instance, cost):
        raise CheckError(f"{output}: {name} broke its guarantee of {guarantee}")


def _broken(target: "Target", instance: "Instance", cost: int) -> "Fraction | None":
    """The solver's guarantee, if this cost breaks it."""
    guarantee = target.solver.guarantee_with(target.options, instance.directed)
    broken = guarantee and instance.optimum and cost > guarantee * instance.optimum
    return guarantee if broken else None


def _command_line(words: list[str], flags: Flags, settings: dict[str, str]) -> str:
    for key, value in flags.items():
        flag = f"-{key[0]}" if key in ("n", "output") else f"--{key.replace('_', '-')}"
        words = [*words, flag] if value is True else [*words, flag, str(value)]
    sets = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    return shlex.join(["tsp12", *words, *sets])


def _find(configfile: Path | None, name: str) -> "Solver[Any]":
    """A user's solver is run as `tsp12 solve` would run it, so that the catch replays."""
    from dataclasses import replace

    from tsp12.instance import own_copy
    from tsp12.runner.choice import find
    from tsp12.runner.solving.seeding import seeded_globals
    from tsp12.solvers.base import Skip
    from tsp12.solvers.registry import is_built_in

    named = find(name, configfile)
    if own := {"start", "ties"} & named.given.keys():
        raise InputError(f"hunt: the hunter sets the option {min(own)!r} itself, and {name} has it")
    solver = named.with_defaults()

    def seeded(instance: "Instance", options: "Options", run: "Run") -> "Solution":
        try:
            with seeded_globals(run.seed):
                return solver.function(own_copy(instance), options, run)
        except Skip:
            raise
        except (Exception, SystemExit) as error:
            kind = "arcs" if instance.directed else "edges"
            listed = instance.arcs() if instance.directed else instance.edges()
            few = instance.m <= _MOST_EDGES_TOLD
            graph = f"{kind} {listed.tolist()}" if few else f"with {instance.m} {kind}"
            raise CheckError(f"{name} failed on n = {instance.n}, {graph}: {error!r}") from None

    return solver if is_built_in(solver) else replace(solver, function=seeded)
