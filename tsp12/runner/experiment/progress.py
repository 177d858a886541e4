"""How jobs tell their progress: in whole lines, for a log, and in files, for `tsp12 run`'s bar."""

import secrets
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import TypeVar

from tsp12.runner.planning.plan import Plan
from tsp12.runner.records.tasks import Task

T = TypeVar("T")

INTERVAL_SECONDS = 10.0


def counted(tasks: Iterable[Task], plan: Plan) -> Iterator[Task]:
    """Yield the tasks, and add a byte to a file of this job's own for each solver's run done."""
    with (plan.jobs_folder / f"{secrets.token_hex(4)}.runs").open("ab", buffering=0) as file:
        for task in tasks:
            yield task
            file.write(b"." * (task.variant.role == "solver"))


def runs_done(plan: Plan) -> int:
    return sum(file.stat().st_size for file in plan.jobs_folder.glob("*.runs"))


def with_progress(items: Sequence[T], title: str, noun: str) -> Iterator[T]:
    """Yield the items, and say now and then how many are done, even during a long one."""
    start, done, finished = time.monotonic(), 0, threading.Event()

    def say() -> None:
        elapsed = timedelta(seconds=round(time.monotonic() - start))
        with suppress(BrokenPipeError):  # Nobody is reading, which is no reason to stop.
            sys.stderr.write(f"{title}: {done:,} of {len(items):,} new {noun} done in {elapsed}\n")

    def keep_saying() -> None:
        # Less often as time goes on, so that a night's log stays short.
        while not finished.wait(max(INTERVAL_SECONDS, (time.monotonic() - start) / 20)):
            say()

    threading.Thread(target=keep_saying, daemon=True).start()
    try:
        for item in items:
            yield item
            done += 1
    finally:
        finished.set()
    if items:
        say()
