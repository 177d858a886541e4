"""What a run tells its user, before Snakemake's own lines and after them."""

import atexit
import json
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from tsp12.errors import InputError
from tsp12.runner.planning.plan import Plan
from tsp12.runner.records import catalogue, journal
from tsp12.runner.records.tasks import to_run

#: In the jobs folder: what the steps `check` and `analyse` have to say at the end.
SUMMARY, HEADLINE = "checked", "headline.txt"

_registered: set[Callable[[Plan], None]] = set()
#: Said at the start, where Snakemake's lines bury them, and so again at the end.
_warnings: list[str] = []


def say(*lines: str) -> None:
    for line in lines:
        _print(f"tsp12: {line}", sys.stderr)


def at_exit(speak: Callable[[Plan], None], plan: Plan) -> None:
    """Once, and after all that Snakemake prints. Its handlers run earlier, or not at all."""
    if speak not in _registered:
        _registered.add(speak)
        atexit.register(speak, plan)


def conclude(plan: Plan) -> None:
    """The summary, the headline table and the report's path, if the experiment got that far."""
    report, jobs = plan.folder / "report.html", plan.jobs_folder
    if all(path.exists() for path in (report, jobs / SUMMARY, jobs / HEADLINE)):
        say(*_warnings)
        headline, summary = ((jobs / name).read_text("utf-8") for name in (HEADLINE, SUMMARY))
        _print(f"\n{headline.rstrip()}\n\n{summary}The report is {report}", sys.stdout)


def forecast(plan: Plan) -> None:
    """How many runs are new. It generates and downloads nothing."""
    try:
        instances, unmade = catalogue.foreseen(plan)
    except InputError as error:
        say(f"the run would fail: {error}")
        return
    done = journal.read(plan.run_records).keys()
    tasks = (task for instance in [*instances, *unmade] for task in to_run(instance, plan))
    counts = Counter((task.variant.role == "solver", task.key not in done) for task in tasks)
    new, old, about = counts[True, True], counts[True, False], "up to " * bool(unmade)
    line = f"{about}{new:,} of {new + old:,} solver runs are new"
    if counts[False, True]:
        line += f", and {about}{counts[False, True]:,} runs for optima and bounds"
    say(*_warnings)
    say(line + (f"; {len(unmade):,} instances are still to be made" if unmade else ""))


def explain_forcing(_: Plan) -> None:
    say("forcing repeats no run that has a record; `tsp12 run --repeat LABEL` times a solver again")


def warn_of_another_config(plan: Plan) -> None:
    """Two files that give the same `name`, by choice or by their stem, share a results folder."""
    try:
        stored = json.loads((plan.folder / "provenance.json").read_bytes())
        files, config = stored["config_files"], stored["config"]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return
    if files != plan.config_files and config != plan.config:
        earlier, now = (" with ".join(map(str, each)) for each in (files, plan.config_files))
        warning = (
            f"warning: {plan.folder} held the results of {earlier}, which those of {now} replace. "
            "The earlier runs stay recorded; to keep both reports, give each config its own `name`"
        )
        say(warning)
        _warnings.append(warning)


def _print(text: str, stream: TextIO) -> None:
    with suppress(BrokenPipeError):
        encoding = stream.encoding or "utf-8"
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
