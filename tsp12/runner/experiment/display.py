"""What `tsp12 run` shows in place of Snakemake's lines: one progress bar, and then the warnings."""

import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tqdm import tqdm

from tsp12.runner.experiment import jobs, notices, progress
from tsp12.runner.planning.plan import Plan
from tsp12.runner.records import catalogue, journal
from tsp12.runner.records.tasks import to_run

_OURS = "tsp12: "
#: Notices that are stale by the end.
_PASSING = re.compile("^building: |this happens only once$")
_TROUBLE = re.compile(r"Error|Exception|Traceback|Terminating processes")
_FORMAT, _LEFT = "{desc} |{bar}| {n:,} of {total:,} runs, {elapsed}", " so far, {remaining} left"
#: In seconds. A log gets a line now and then, where a terminal's one line is drawn over.
_TERMINAL_INTERVAL, _LOG_INTERVAL = 0.2, 30.0


@contextmanager
def quietly(plan: Plan) -> Iterator[None]:
    """Hold back what this process and its jobs write to standard error, and then sift it."""
    held: list[str] = []
    screen, (source, sink) = os.dup(2), os.pipe()

    def read() -> None:
        with os.fdopen(source, errors="replace") as pipe:
            for line in pipe:
                held.append(line.rstrip("\n"))  # One at a time, since the pipe may never close.

    bar = _Bar(plan, screen)
    threads = [threading.Thread(target=work, daemon=True) for work in (read, bar.run)]
    os.dup2(sink, 2)
    os.close(sink)
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        os.dup2(screen, 2)
        bar.finished.set()
        for thread in threads:
            thread.join(timeout=2)
        _sift(held)


def _sift(lines: list[str]) -> None:
    ours = [line.removeprefix(_OURS) for line in lines if line.startswith(_OURS)]
    ours = [line for line in dict.fromkeys(ours) if not _PASSING.search(line)]
    trouble = next((i for i, x in enumerate(lines) if _TROUBLE.search(x) and _OURS not in x), None)
    if any(line.startswith("error: ") for line in ours):
        notices.say(*ours)
    elif not notices.will_conclude():  # Snakemake was asked for something else, such as --lint.
        notices.repeat(lines)
    else:
        notices.keep_for_the_end(ours)
        if trouble is not None:
            notices.repeat([line for line in lines[trouble:] if not line.startswith(_OURS)])


class _Bar:
    """Follows the jobs by the files that they write, so it works on a cluster too."""

    def __init__(self, plan: Plan, screen: int) -> None:
        self.plan, self.screen, self.finished = plan, screen, threading.Event()
        self.recorded = set(journal.read(plan.run_records))
        self.total: int | None = None
        self.solving_since = time.monotonic()

    def run(self) -> None:
        on_terminal, shown = os.isatty(self.screen), time.monotonic()
        while not self.finished.wait(_TERMINAL_INTERVAL):
            line = self._line(on_terminal)
            if line and (on_terminal or time.monotonic() > shown + _LOG_INTERVAL):
                self._write(f"\r{line}\x1b[K" if on_terminal else f"{line}\n")
                shown = time.monotonic()
        last = f"{self._line(on_terminal)}\n" if self.total else ""
        self._write("\r\x1b[K" * on_terminal + last)

    def _line(self, on_terminal: bool) -> str:
        if self.plan.key not in jobs.begun:
            return ""
        stage, done = self._stage(), progress.runs_done(self.plan)
        if stage in ("making instances", "compiling"):
            self.solving_since = time.monotonic()
        if self.total is None and stage != "making instances":
            with suppress(KeyError):  # A damaged instance is being made again.
                self.total = self._count_new_runs()
        if not self.total:
            return stage
        width = os.get_terminal_size(self.screen).columns if on_terminal else 0
        elapsed = time.monotonic() - self.solving_since
        form = _FORMAT + _LEFT * (done < self.total)
        line: str = tqdm.format_meter(
            done, self.total, elapsed, (width or 80) - 1, stage, " #", bar_format=form
        )
        return line

    def _stage(self) -> str:
        def are_done(rule: str) -> bool:
            return len(list(self.plan.jobs_folder.glob(f"{rule}-*.done"))) >= self.plan.batches

        stages = {
            "making instances": are_done("instances"),
            "compiling": (self.plan.jobs_folder / "compiled").exists(),
            "solving": are_done("solve"),
            "proving optima": are_done("prove") or not self.plan.prover,
            "reporting": (self.plan.jobs_folder / "analyse.done").exists(),
        }
        return next((name for name, is_done in stages.items() if not is_done), "done")

    def _count_new_runs(self) -> int:
        tasks = (task for each in catalogue.listing(self.plan) for task in to_run(each, self.plan))
        return sum(x.variant.role == "solver" and x.key not in self.recorded for x in tasks)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # Nobody is reading, which is no reason to stop.
            os.write(self.screen, text.encode())
