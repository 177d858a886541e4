"""The warm process in which solvers run, one after another.

For each task it sends its id, its `Usage` and the time when the solver starts, None when the solver
ends, and then the record. The supervisor holds it to the limits between the first two, which a task
may send several times, or not at all if it fails early. The record's `fit` says whether the process
is fit for another task. If it has a `fault`, the machine failed and not the solver.
"""

import faulthandler
import gc
import logging
import os
import resource
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TextIO

import psutil

from tsp12 import clock, formats
from tsp12.errors import CheckError, InputError
from tsp12.files import disk_fault, temporary_folder_fault
from tsp12.runner import processes
from tsp12.runner.isolation import runners
from tsp12.runner.planning.plan import Variant
from tsp12.runner.processes import MB, Usage
from tsp12.runner.records.journal import Record
from tsp12.runner.solving.answers import ProgramError

_MESSAGE_LENGTH = 500
#: After a run that leaves more than this, garbage is collected and what remains counts as leaked.
_LARGE_RUN = 4 * MB
_LEAK_ALLOWED = 256 * MB


def serve(channel: int, scratch: Path, terminal: TextIO) -> None:
    faulthandler.enable()
    logging.getLogger("tsp12").addHandler(handler := logging.StreamHandler(terminal))
    handler.setFormatter(logging.Formatter("tsp12: %(message)s"))
    worker = _Worker(Connection(channel), scratch)
    with suppress(EOFError, ConnectionError):
        while True:
            worker.serve_one()


class _Worker:
    def __init__(self, connection: Connection, scratch: Path) -> None:
        self.connection, self.scratch = connection, scratch
        self.process = psutil.Process()
        self.runners: dict[str, runners.Runner] = {}
        self.leaked = 0
        #: Of the latest solver's run.
        self.measures: Record = {}

    def serve_one(self) -> None:
        variant, path, seed, goal = self.connection.recv()
        self.measures = {}
        try:
            runner = self._runner(variant)
            if path:
                record = self._solve(partial(runner, **goal), variant, path, seed)
            else:
                record = self._warm(runner, variant)
        except (Exception, SystemExit) as error:
            record = _failure(error)
        record = self._with_measures(record, variant)
        record["message"] = " ".join(record["message"].split())[:_MESSAGE_LENGTH]
        record["fit"] = self.leaked < _LEAK_ALLOWED and not processes.has_children()
        with suppress(OSError):
            sys.stdout.flush()
        self.connection.send(record)

    def _runner(self, variant: Variant) -> runners.Runner:
        if variant.key not in self.runners:
            self.runners[variant.key] = runners.prepared(variant, self._measured)
            _freeze()
        return self.runners[variant.key]

    def _warm(self, runner: runners.Runner, variant: Variant) -> Record:
        with _own_folder(self.scratch):
            record = runners.warm_up(runner, variant.seconds)
        _freeze()
        return record

    def _solve(self, runner: runners.Runner, variant: Variant, path: Path, seed: int) -> Record:
        try:
            instance = formats.read(path, "json")
        except InputError as error:
            return {"status": "error", "message": "", "fault": str(error)}
        before = self.process.memory_info().rss
        with _own_folder(self.scratch) as folder:
            try:
                record = runner(instance, seed, variant.seconds)
            except (Exception, SystemExit) as error:
                record = _failure(error)
            # Before the folder is emptied. A program may not notice that its tour was cut short.
            in_doubt = variant.command or record["status"] in ("error", "invalid")
            if in_doubt and (cause := temporary_folder_fault()):
                record["fault"] = f"the temporary folder {self.scratch.parent}: {cause}"
        if self.process.memory_info().rss - before > _LARGE_RUN:
            gc.collect()
            processes.release_memory()
            self.leaked += self.process.memory_info().rss - before
        # The same fault should read the same in each run.
        return {**record, "message": record["message"].replace(f"{folder}/", "")}

    @contextmanager
    def _measured(self) -> Iterator[None]:
        """Round the solver alone, so that it is not charged for shuffling or for scoring."""
        with clock.off_the_clock():
            processes.release_memory()
            gauge, children_start = processes.peak_from_now(), _children_cpu()
            before = Usage(self.process.memory_info().rss, sum(os.times()[:4]))
            self.connection.send((os.getpid(), before, time.time()))
        start, cpu_start = clock.now(), clock.cpu_now()
        try:
            yield
        finally:
            times = {"seconds": clock.now() - start, "cpu_seconds": clock.cpu_now() - cpu_start}
            with clock.off_the_clock():
                self.measures = {**times, "children_cpu": _children_cpu() - children_start}
                if (peak := gauge()) is not None:
                    self.measures["peak_mb"] = max(0, peak - before.own_memory) / MB
                self.connection.send(None)

    def _with_measures(self, record: Record, variant: Variant) -> Record:
        record = {"seconds": 0.0, **record, **self.measures}
        if variant.command:  # This process only watched.
            record.pop("peak_mb", None)
            record["cpu_seconds"] = 0.0
        record["cpu_seconds"] = record.get("cpu_seconds", 0.0) + record.pop("children_cpu", 0.0)
        return record


def _freeze() -> None:
    """Or a collection would walk every library, inside some run's time."""
    gc.collect()
    gc.freeze()


def _failure(error: BaseException) -> Record:
    if isinstance(error, ProgramError):
        return {"status": "error", "message": str(error)}
    if fault := disk_fault(error):
        return {"status": "error", "message": "", "fault": fault}
    with suppress(OSError):
        traceback.print_exception(error)
    if isinstance(error, MemoryError):
        return {"status": "memory", "message": "the system refused it memory"}
    if isinstance(error, CheckError):
        return {"status": "invalid", "message": str(error)}
    return {"status": "error", "message": f"{type(error).__name__}: {error}".removesuffix(": ")}


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@contextmanager
def _own_folder(scratch: Path) -> Iterator[str]:
    """A new folder, as both the working folder and the place for temporary files."""
    home = Path.cwd()
    folder = tempfile.mkdtemp(dir=scratch)
    os.chdir(folder)
    tempfile.tempdir = os.environ["TMPDIR"] = folder
    try:
        yield folder
    finally:
        tempfile.tempdir = os.environ["TMPDIR"] = str(scratch)
        os.chdir(home)
        shutil.rmtree(folder, ignore_errors=True)
