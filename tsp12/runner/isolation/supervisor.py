"""Running tasks in a warm worker, under limits that hold whatever the solver does."""

import logging
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from multiprocessing import Pipe
from pathlib import Path
from typing import Self

import psutil

from tsp12.errors import InputError
from tsp12.files import temporary_folder_fault
from tsp12.runner.isolation.output import Spool
from tsp12.runner.planning.plan import LIBRARIES_MB, Variant
from tsp12.runner.processes import MB, Usage, killed_after, late_after, signal_name, tree_usage
from tsp12.runner.records.journal import Record

_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS", "RAYON_NUM_THREADS"),
)
_POLL_SECONDS = 0.02
#: Watching a run takes at most this share of a core.
_POLL_SHARE = 0.02
#: The worker stops a program itself, and has this long more to see to it.
_STOPPING_SECONDS = 10.0
#: Signals that come from outside, and may be meant for the whole job.
_STOP_SIGNALS = {signal.SIGKILL, signal.SIGTERM, signal.SIGINT, signal.SIGHUP}
#: A watcher that wakes this late was frozen, and not just waiting for a busy core.
_STALL_SECONDS = 0.25
_ATTEMPTS = 3
_UNMEASURED = "the system hid the memory of a process, so the memory limit may not have been kept"


def worker_kind(variant: Variant) -> tuple[int, str]:
    """Runs of one kind share a worker. A user's code does not share with any other."""
    return variant.threads, "" if variant.built_in or variant.command else variant.algorithm


class _Frozen(Exception):
    """The run stood still while its clock went on, so its time and status mean nothing."""


class Supervisor:
    """Starts a worker when one is needed, and replaces it when a run has ended it."""

    def __init__(self, log: Path) -> None:
        self._spool = Spool(log)
        self._worker: _Supervised | None = None
        #: The variants that did not come through a warm-up, and get no other.
        self._cold: set[str] = set()
        self._warned: set[str] = set()

    def run(self, variant: Variant, instance_file: Path, seed: int, **goal: object) -> Record:
        """The record of the run, however it ends. A run that was frozen is made again.

        Raises InputError if the machine failed it, as a full disk does: that is no result.
        """
        for _ in range(_ATTEMPTS):
            try:
                return self._attempt(variant, instance_file, seed, goal)
            except _Frozen as frozen:
                self._spool.flush(f"-- {frozen}\n")
                self._warn(f"{variant.label} on {instance_file.stem}: {frozen}")
        return {"status": "error", "message": f"it was frozen in each of {_ATTEMPTS} attempts"}

    def _attempt(self, variant: Variant, instance_file: Path, seed: int, goal: Record) -> Record:
        if variant.warm_up_seconds and variant.key not in self._cold:
            self._warm_up(variant)
        record = self._worker_for(variant).run(variant, instance_file, seed, goal, limits=variant)
        self._spool.flush()
        if fault := record.get("fault"):
            raise InputError(
                f"{fault}. That is no result of {variant.label} on {instance_file.stem}, "
                "so the next run tries it again"
            )
        if _UNMEASURED in record["message"]:
            self._warn(f"{variant.label}: {_UNMEASURED}")
        return record

    def _worker_for(self, variant: Variant) -> "_Supervised":
        if self._worker and self._worker.kind != worker_kind(variant):
            self._worker.stop()
        if self._worker is None or self._worker.stopped:
            self._worker = _Supervised(worker_kind(variant), self._spool)
        return self._worker

    def _warm_up(self, variant: Variant) -> None:
        worker = self._worker_for(variant)
        if variant.key in worker.warmed:
            return
        worker.warmed.add(variant.key)
        memory_mb = variant.memory_mb + LIBRARIES_MB
        limits = replace(variant, seconds=variant.warm_up_seconds, memory_mb=memory_mb)
        record = worker.run(variant, None, 0, {}, limits=limits)
        self._spool.flush("-- that was the warm-up\n")
        if worker.stopped:
            self._cold.add(variant.key)
            cause = record["message"] or "it left a process running"
            self._warn(f"{variant.label} runs without a warm-up, since that failed: {cause}")

    def _warn(self, warning: str) -> None:
        if warning not in self._warned:
            self._warned.add(warning)
            logging.getLogger("tsp12").warning("%s", warning)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._worker:
            self._worker.stop()
        self._spool.close()


class _Supervised:
    def __init__(self, kind: tuple[int, str], spool: Spool) -> None:
        self.kind, self.spool = kind, spool
        self.warmed: set[str] = set()
        self.connection, theirs = Pipe()
        settings = dict.fromkeys(_THREAD_VARIABLES, str(kind[0]))
        # Unbuffered, or a run that is killed would take what it printed with it.
        settings |= {"PYTHONHASHSEED": "0", "PYTHONUNBUFFERED": "1"}
        shared = [theirs.fileno(), spool.file.fileno()]
        with theirs:
            self.reaper = subprocess.Popen(
                [sys.executable, "-P", "-m", "tsp12.runner.isolation.reaper", *map(str, shared)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=shared,
                env={**os.environ, **settings},
                start_new_session=True,
            )
        self.process: psutil.Process | None = None

    @property
    def stopped(self) -> bool:
        return self.connection.closed

    def stop(self) -> int:
        """End the worker and all that it started, and return its exit code."""
        if self.stopped:
            return 0
        ending, _ = self.reaper.communicate()
        self.connection.close()
        return int(ending or self.reaper.returncode)

    def run(
        self, variant: Variant, file: Path | None, seed: int, goal: Record, limits: Variant
    ) -> Record:
        """Without a file, it is the warm-up. worker.py describes the messages."""
        watch = None
        try:
            self.connection.send((variant, file, seed, goal))
            while not isinstance(message := self.connection.recv(), dict):
                pid, before, started = message
                self.process = self.process or psutil.Process(pid)
                watch = _Watch(self.process, before, started, is_program=bool(variant.command))
                ended = self._ends_within(limits, watch)
                if watch.was_frozen():
                    self.stop()
                    raise _Frozen(f"the run was frozen for {watch.frozen:.1f} s, and is void")
                if not ended:
                    record = {"status": "ok", "message": "", **watch.measures()}
                    self.stop()
                    return _judged(record, limits)
                self.connection.recv()
        except (EOFError, ConnectionError, psutil.NoSuchProcess):
            return {**(watch.measures() if watch else {}), **_crash(self.stop())}
        record = _judged(watch.added_to(message) if watch else message, limits)
        # Where the peak cannot be reset, one that was too high would hide the next.
        if not record.pop("fit") or record["status"] == "memory":
            self.stop()
        return record

    def _ends_within(self, limits: Variant, watch: "_Watch") -> bool:
        deadline = killed_after(limits.seconds) + _STOPPING_SECONDS * watch.is_program
        while not self.connection.poll(max(0.0, min(watch.pause, deadline - watch.seconds))):
            usage = watch.sample()
            if self.connection.poll():
                break  # The sample may be of the scoring, which is not the solver's work.
            watch.count(usage)
            self.spool.trim()
            if (watch.peak_mb or 0) > limits.memory_mb or watch.seconds >= deadline:
                return False
        return True


class _Watch:
    """What a run has used so far, as seen from outside."""

    def __init__(
        self, process: psutil.Process, before: Usage, started: float, *, is_program: bool
    ) -> None:
        self.process, self.before, self.is_program = process, before, is_program
        self.start = time.monotonic()
        #: None until there has been a sample.
        self.peak_mb: float | None = None
        self.cpu_seconds = 0.0
        self.saw_children = self.hidden = False
        self.pause = _POLL_SECONDS
        #: The seconds in which it was stopped by a signal, or this whole machine or job was.
        self.frozen = 0.0
        # By the calendar's clock, which goes on in a laptop's sleep, and which some libraries use.
        self._last_time, self._last_usage = started, before

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.start

    def was_frozen(self) -> bool:
        """For longer than a run of its length may be late."""
        if self._is_overdue(time.time()):
            self.sample()
        return self.seconds + self.frozen > late_after(self.seconds)

    def _is_overdue(self, now: float) -> bool:
        """Whether a sample should have been taken long ago."""
        return now - self._last_time > self.pause + _STALL_SECONDS

    def sample(self) -> Usage:
        start = time.process_time()
        usage = tree_usage(self.process)
        now = time.time()
        if usage.stopped or self._is_overdue(now):
            worked = max(0.0, usage.cpu_seconds - self._last_usage.cpu_seconds)
            self.frozen += max(0.0, now - self._last_time - worked)
        self._last_time, self._last_usage = now, usage
        self.pause = max(_POLL_SECONDS, (time.process_time() - start) / _POLL_SHARE)
        return usage

    def count(self, usage: Usage) -> None:
        self.cpu_seconds = max(self.cpu_seconds, usage.cpu_seconds - self.before.cpu_seconds)
        self.saw_children |= usage.descendants_memory is not None
        self.hidden |= usage.hidden
        memory = usage.descendants_memory
        if not self.is_program:
            memory = (memory or 0) + max(0, usage.own_memory - self.before.own_memory)
        if memory is not None and (memory or not usage.hidden):
            self.peak_mb = max(self.peak_mb or 0.0, memory / MB)

    def measures(self) -> Record:
        return self.added_to({"seconds": self.seconds, "cpu_seconds": self.cpu_seconds})

    def added_to(self, record: Record) -> Record:
        """The worker may know its own peak exactly, but never its children's."""
        if self.peak_mb is not None and (self.saw_children or "peak_mb" not in record):
            record = {**record, "peak_mb": max(record.get("peak_mb", 0.0), self.peak_mb)}
        if self.hidden:
            message = "; ".join(filter(None, [record.get("message"), _UNMEASURED]))
            record = {**record, "message": message}
        return record


def _judged(record: Record, limits: Variant) -> Record:
    """A run that broke a limit gets that status, even if it ended before it could be killed."""
    if record["status"] == "invalid":
        return record
    if record.get("peak_mb", 0) > limits.memory_mb:
        message = f"over the memory limit of {limits.memory_mb} MB"
        return {**record, "status": "memory", "message": message}
    if record["status"] == "ok" and record["seconds"] > late_after(limits.seconds):
        message = f"over the time limit of {limits.seconds:g} s"
        return {**record, "status": "timeout", "message": message}
    return record


def _crash(exit_code: int) -> Record:
    if cause := temporary_folder_fault():
        return {"status": "error", "message": cause, "fault": f"the temporary folder: {cause}"}
    if exit_code >= 0:
        return {"status": "error", "message": f"the process exited with status {exit_code}"}
    if -exit_code in _STOP_SIGNALS:
        # If this process is next, the run was in flight, and must not be recorded as failed.
        time.sleep(1)
    return {"status": "error", "message": f"the process was killed by {signal_name(-exit_code)}"}
