import logging
import os
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import click

from tsp12.errors import CheckError, InputError
from tsp12.files import disk_fault

_STEPS = (
    *("download", "instances", "compile", "solve", "prove"),
    *("table", "check", "analyse", "exhibit"),
)


@click.command(hidden=True)
@click.argument("step", type=click.Choice(_STEPS))
@click.argument("jobs", type=Path)
@click.option("--batch", type=int, default=0, help="Counted from 0.")
@click.option("--file", type=Path, default=Path(), help="The table or figure to write.")
@click.option("--log", type=Path, required=True)
@click.option("--parent", type=int, help="Stop when this process is no longer the parent.")
def command(step: str, jobs: Path, batch: int, file: Path, log: Path, parent: int | None) -> int:
    """Do one job of the workflow, for the plan in the folder JOBS.

    \b
    Example:
      tsp12 step solve results/default/jobs/1f0c --batch 3 --log solve.log
    """
    if parent is not None:
        threading.Thread(target=_exit_when_orphaned, args=[parent], daemon=True).start()
    try:
        with _logging_to(log):
            _do(step, jobs, batch, file, log)
    except (InputError, CheckError) as error:
        return _fail(error, jobs, log)
    except OSError as error:
        if not disk_fault(error):
            raise
        where = error.filename or f"{jobs.parent.parent}, or the temporary folder"
        return _fail(InputError(f"{where}: {error.strerror}; make room, and run again"), jobs, log)
    return 0


@contextmanager
def _logging_to(log: Path) -> Iterator[None]:
    """The log gets all that is printed, and a copy of each message, such as how a file was read."""
    with log.open("a", buffering=1, errors="backslashreplace") as notes, redirect_stdout(notes):
        logger, handler = logging.getLogger("tsp12"), logging.StreamHandler(notes)
        logger.addHandler(handler)
        try:
            yield
        finally:
            logger.removeHandler(handler)


def _fail(error: InputError | CheckError, jobs: Path, log: Path) -> int:
    """Leave the message for the end of the run or, if the disk is too full for that, print it."""
    from tsp12.runner.experiment.jobs import note_failure

    try:
        note_failure(jobs, error)
        with log.open("a", errors="backslashreplace") as notes:
            if error.__cause__:
                traceback.print_exception(error.__cause__, file=notes)
            print(error, file=notes)
    except (InputError, OSError):
        raise error from None
    return 2 if isinstance(error, InputError) else 1


def _do(step: str, jobs: Path, number: int, file: Path, log: Path) -> None:
    from tsp12.runner.experiment import batch
    from tsp12.runner.planning.plan import Plan
    from tsp12.runner.records.table import Results

    plan = Plan.load(jobs / "plan.json")
    work = {
        "download": lambda: batch.download(plan),
        "instances": lambda: batch.make_instances(plan, number),
        "compile": lambda: batch.compile_kernels(plan),
        "solve": lambda: batch.solve(plan, number, log),
        "prove": lambda: batch.prove(plan, number, log),
        "table": lambda: Results(plan).write(),
        "check": lambda: batch.check(plan),
        "analyse": lambda: batch.analyse(plan),
        "exhibit": lambda: batch.exhibit(file),
    }
    work[step]()


def _exit_when_orphaned(parent: int) -> None:
    """After kill -9 of Snakemake, this job would go on beside the one that replaces it."""
    while os.getppid() == parent:
        time.sleep(0.05)
    os._exit(1)
