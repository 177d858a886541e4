"""Measuring and ending a process together with its descendants."""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

MB = 1 << 20

_LINUX = sys.platform == "linux"
_libc = ctypes.CDLL(None)
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36


class Usage(NamedTuple):
    memory: int
    cpu_seconds: float
    processes: int = 1


def tree_usage(root: psutil.Process) -> Usage:
    """The root's resident memory plus its descendants' share of theirs, and the CPU time of all."""
    memory, cpu_seconds, count = 0, 0.0, 0
    with suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                cpu_seconds += sum(process.cpu_times()[:4])
                memory += root.memory_info().rss if process is root else _share(process)
                count += 1
    return Usage(memory, cpu_seconds, count)


def _share(process: psutil.Process) -> int:
    """Resident memory would count a page once for each forked process that shares it."""
    memory = process.memory_full_info()
    return int(getattr(memory, "pss", memory.uss))


def adopt_orphans() -> None:
    """Keep a descendant in this process's tree even when it detaches itself."""
    if _LINUX:
        _libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    if _LINUX:
        _libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def has_children() -> bool:
    """Whether any child, living or dead, had not been waited for."""
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def kill_descendants() -> None:
    """In rounds, since one may start another meanwhile."""
    while has_children():
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def signal_name(number: int) -> str:
    return next((each.name for each in signal.Signals if each == number), f"signal {number}")


def release_memory() -> None:
    """Give the heap's free pages back, so that the next run cannot use them unseen."""
    if hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)


def reset_peak_memory() -> bool:
    """Make `peak_memory` count from now, if this system can."""
    try:
        Path("/proc/self/clear_refs").write_bytes(b"5")
    except OSError:
        return False
    return True


def peak_memory() -> int:
    """0 on a system that does not tell."""
    if not _LINUX:
        return 0
    status = Path("/proc/self/status").read_bytes()
    return int(status.partition(b"VmHWM:")[2].split(maxsplit=1)[0]) * 1024
