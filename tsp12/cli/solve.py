import json
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tsp12.cli import _options
from tsp12.cli._listing import Listing
from tsp12.errors import CheckError, InputError
from tsp12.result import Result, Status

if TYPE_CHECKING:
    from tsp12.formats import TooSmall
    from tsp12.instance import Instance
    from tsp12.runner.choice import Configured
    from tsp12.solvers.graphs.trace import Trace

_COLUMNS = ("instance", "solver", "n", "cost", "bound", "gap", "seconds", "verdict")
#: Up to this many vertices, a run takes about as long as handing it to the watched thread would.
_INSTANT = 16


@click.command("solve", short_help="Solve the instances in some files.")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--solver",
    "names",
    multiple=True,
    default=["best"],
    metavar="NAME",
    help="One that `tsp12 solvers` lists (default best), or your own. May be repeated.",
)
@_options.configfile
@_options.settings
@_options.seed
@_options.time_limit
@_options.file_format
@_options.ignore_weights
@_options.directed
@_options.columns
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each run.")
@click.option("--tour", "tour_file", metavar="OUT", help="Write the tour in TSPLIB's format.")
@click.option("--certificate", "certificate_file", metavar="OUT", help="For `tsp12 verify`.")
def command(
    files: tuple[str, ...],
    names: tuple[str, ...],
    configfile: Path | None,
    settings: dict[str, str],
    seed: int,
    time_limit: float | None,
    file_format: str | None,
    ignore_weights: bool,
    directed: bool,
    columns: str | None,
    as_json: bool,
    tour_file: str | None,
    certificate_file: str | None,
) -> None:
    """Run each solver on each instance, and check and cost every tour. FILE - is standard input.

    Ctrl-C stops the solver, and keeps its best tour and bound. A second Ctrl-C quits at once.

    \b
    Example:
      tsp12 solve graph.hcp --tour graph.tour
      tsp12 solve graph.hcp --solver amp76 --solver exact --time-limit 60
      tsp12 solve tight.json --solver amp76 --set start=planted --json
    """
    from tsp12.cli._watch import Watch
    from tsp12.formats import read_all
    from tsp12.runner.choice import configure_solvers
    from tsp12.runner.solving.evidence import Evidence, Outcome
    from tsp12.solvers.registry import is_built_in

    solvers = configure_solvers(names, settings, configfile)
    instances: Iterator[Instance | TooSmall]
    instances = chain.from_iterable(
        read_all(
            file, file_format, ignore_weights=ignore_weights, directed=directed, columns=columns
        )
        for file in files
    )
    outputs = [path for path in (tour_file, certificate_file) if path is not None]
    if outputs:
        _options.check_outputs(outputs, files)
        instances = _only(instances, len(solvers))

    table = Listing(_COLUMNS, "<<>>>>><", [0, max(len(each.name) for each in solvers), 5, 5])
    watch = Watch()
    run = partial(
        _run,
        seed=seed,
        time_limit=time_limit,
        wants_proof=certificate_file is not None,
        interrupt=watch.interrupt,
        listener=watch.hear,
    )

    def solve(instance: "Instance | TooSmall", configured: "Configured") -> Result:
        built_in = is_built_in(configured.solver)
        work = partial(run, instance, configured, built_in=built_in)
        # A user's solver may print, and may never look at the clock, so it is left to itself.
        watched = built_in and instance.n > _INSTANT
        with watch.holding_ctrl_c() if watched else nullcontext():
            label = f"{configured.name} on {instance.name}"
            result, trace = watch.call(label, work) if watched else work()
            if as_json:
                click.echo(json.dumps(result.as_dict()))
            else:
                table.print(_row(result, built_in))
            if outputs:
                save = partial(_save, instance, result, trace, tour_file, certificate_file)
                watch.call(f"writing {' and '.join(outputs)}", save)
        return result

    found: list[str] = []
    for instance in instances:
        going_on = takewhile(lambda _: not watch.interrupt.is_set(), solvers)
        outcomes = [Outcome.of(solve(instance, configured)) for configured in going_on]
        stated = getattr(instance, "optimum", None)
        found += Evidence(instance.name, instance.n, outcomes, stated).faults()
        if watch.interrupt.is_set():
            break
    if found:
        raise CheckError(found[0] + (f" (and {len(found) - 1} more)" if found[1:] else ""))
    if watch.interrupt.is_set():
        raise click.Abort


def _only(
    instances: "Iterator[Instance | TooSmall]", solvers: int
) -> "Iterator[Instance | TooSmall]":
    first = list(islice(instances, 2))
    if len(first) > 1 or solvers > 1:
        raise InputError("--tour and --certificate take one instance and one solver")
    return iter(first)


def _run(
    instance: "Instance | TooSmall", configured: "Configured", **how: Any
) -> "tuple[Result, Trace | None]":
    from tsp12.formats import TooSmall
    from tsp12.runner.solving.answers import ProgramError
    from tsp12.runner.solving.score import run_solver

    def blank(status: Status, message: str) -> Result:
        name, n, m = instance.name, instance.n, instance.m
        return Result(
            instance=name, solver=configured.name, n=n, m=m, status=status, message=message
        )

    if isinstance(instance, TooSmall):
        return blank("skipped", instance.message), None
    try:
        result, trace = run_solver(instance, configured.solver, configured.options, **how)
        return replace(result, solver=configured.name), trace
    except MemoryError:
        return blank("memory", "the system refused it memory"), None
    except ProgramError as error:
        return blank("error", str(error)), None
    except CheckError as error:
        return blank("invalid", str(error)), None
    except Exception as error:
        return blank("error", f"{type(error).__name__}: {error}"), None


def _save(
    instance: "Instance | TooSmall",
    result: Result,
    trace: "Trace | None",
    tour_file: str | None,
    certificate_file: str | None,
) -> None:
    from tsp12.files import save
    from tsp12.formats import TooSmall, write_tour

    if result.tour is None or isinstance(instance, TooSmall):
        raise CheckError(f"{result.instance}: there is no tour to write: {result.message}")
    if tour_file is not None:
        write_tour(instance, result.tour, tour_file, by="index")
    if certificate_file is not None:
        from tsp12.runner.solving.certify import certify

        text = json.dumps(certify(instance, result, trace), separators=(",", ": "))
        save(certificate_file, text.encode() + b"\n")


def _row(result: Result, built_in: bool) -> tuple[object, ...]:
    cost, bound = result.cost, result.lower_bound
    gap = f"{cost / bound - 1:6.2%}" if cost and bound else None
    verdict = "optimal" if result.optimal else f"certified {result.guarantee}" * result.certified
    # tsp12 cannot check a user's bound, unless it is just n.
    is_claim = verdict and not built_in and bound != result.n
    remarks = [
        f"{verdict}, if its own bound is right" if is_claim else verdict,
        "by the stars" * bool(result.details.get("stars")),
        "repaired" * result.repaired,
    ]
    if short := result.details.get("cover_gap"):
        remarks.append(f"cover within {short} edge{'s' * (short != 1)} of maximum")
    if result.status != "ok":
        remarks.append(f"{result.status}: {result.message}")
    summary = ", ".join(filter(None, remarks)) or None
    return (
        result.instance,
        result.solver,
        result.n,
        cost,
        bound,
        gap,
        f"{result.seconds:.3f}",
        summary,
    )
