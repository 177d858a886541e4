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
SUMMARY, CHANGES, HEADLINE = "checked", "changes.txt", "headline.txt"

_registered: set[tuple[Callable[[Plan], None], str]] = set()
#: Said at the start, where Snakemake's lines bury them, and so again at the end.
_warnings: list[str] = []


def say(*lines: str) -> None:
    for line in lines:
        _print(f"tsp12: {line}", sys.stderr)


def repeat(lines: list[str]) -> None:
    """Another program's lines, as they were."""
    for line in lines:
        _print(line, sys.stderr)


def keep_for_the_end(warnings: list[str]) -> None:
    _warnings.extend(each for each in warnings if each not in _warnings)


def will_conclude() -> bool:
    return any(speak is conclude for speak, _ in _registered)


def at_exit(speak: Callable[[Plan], None], plan: Plan) -> None:
    """Once, and after all that Snakemake prints. Its handlers run earlier, or not at all."""
    if (speak, plan.key) not in _registered:
        _registered.add((speak, plan.key))
        atexit.register(speak, plan)


def conclude(plan: Plan) -> None:
    """The warnings, and then the headline table and the summary, if the run got that far."""
    report, jobs = plan.folder / "report.html", plan.jobs_folder
    result = ""
    if all(path.exists() for path in (report, jobs / SUMMARY, jobs / HEADLINE)):
        headline, summary = ((jobs / name).read_text("utf-8") for name in (HEADLINE, SUMMARY))
        result = f"\n{headline.rstrip()}\n\n{summary}The report is {report}"
    if result or not (jobs / "failure.json").exists():  # A failure has the last word.
        say(*(warning for warning in _warnings if warning not in result))
        _warnings.clear()
    if result:
        _print(result, sys.stdout)
    with suppress(OSError):
        changes = (jobs / CHANGES).read_text("utf-8")
        _print(f"\nAgainst the runs that these replace:\n{changes}", sys.stdout)
        (jobs / CHANGES).unlink()  # It is news only once.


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
