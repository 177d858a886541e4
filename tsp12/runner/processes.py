"""Measuring and ending a process together with its descendants."""

import ctypes
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

MB = 1 << 20

_LINUX = sys.platform == "linux"
_SELF = Path("/proc/self")
_libc = ctypes.CDLL(None)
_PR_SET_CHILD_SUBREAPER = 36


def late_after(seconds: float) -> float:
    """A solver that uses its whole budget may take this long to hand in its tour."""
    return 1.05 * seconds + 0.1


def killed_after(seconds: float) -> float:
    return 1.1 * seconds + 1.0


class Usage(NamedTuple):
    """Of a process and its descendants. Memory is in bytes."""

    own_memory: int
    cpu_seconds: float
    #: None if it has none.
    descendants_memory: int | None = None
    #: Whether the system would not tell the memory of one of them.
    hidden: bool = False
    #: Whether a signal has stopped one of them.
    stopped: bool = False


def tree_usage(root: psutil.Process) -> Usage:
    try:
        descendants, hidden = root.children(recursive=True), False
    except (psutil.AccessDenied, PermissionError):
        descendants, hidden = [], True
    memory, cpu_seconds, stopped = {}, 0.0, False
    for process in [root, *descendants]:
        with suppress(psutil.Error):
            cpu_seconds += sum(process.cpu_times()[:4])
            stopped |= process.status() == psutil.STATUS_STOPPED
        try:
            memory[process] = root.memory_info().rss if process is root else _share(process)
        except psutil.AccessDenied:
            hidden = True
        except psutil.NoSuchProcess:
            continue
    own = memory.pop(root, 0)
    # A process that has ended, but has not been waited for, has no memory.
    return Usage(own, cpu_seconds, sum(memory.values()) or None, hidden, stopped)


def _share(process: psutil.Process) -> int:
    """Resident memory counts a page once for each process that shares it. macOS tells no more."""
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:
        return int(process.memory_info().rss)
    return int(getattr(memory, "pss", memory.uss))


def adopt_orphans() -> None:
    """Keep a descendant in this process's tree even when it detaches itself."""
    if _LINUX:
        _libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def has_children() -> bool:
    """Whether any child, living or dead, had not been waited for."""
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def stop_descendants(grace_seconds: float) -> None:
    """Send each SIGTERM, and SIGKILL if it has not ended in time. Wait for none."""
    deadline = time.monotonic() + grace_seconds
    descendants = psutil.Process().children(recursive=True)
    _send(signal.SIGTERM, descendants)
    while any(map(_is_running, descendants)) and time.monotonic() < deadline:
        time.sleep(0.005)
    _send(signal.SIGKILL, descendants)


def kill_descendants() -> None:
    """In rounds, since one may start another meanwhile."""
    while has_children():
        _send(signal.SIGKILL, psutil.Process().children(recursive=True))


def _send(number: int, receivers: list[psutil.Process]) -> None:
    for process in receivers:
        with suppress(psutil.Error):
            process.send_signal(number)


def _is_running(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    return False


def signal_name(number: int) -> str:
    return next((each.name for each in signal.Signals if each == number), f"signal {number}")


def release_memory() -> None:
    """Give the heap's free pages back, so that the next run cannot use them unseen."""
    if hasattr(_libc, "malloc_trim"):
        _libc.malloc_trim(0)


def peak_from_now() -> Callable[[], int | None]:
    """A gauge of this process's most resident memory from now on. None means unknown."""
    try:
        (_SELF / "clear_refs").write_bytes(b"5")
    except OSError:
        # The peak cannot be reset, so it tells of what comes next only if that sets a record.
        before = peak_memory()
        return lambda: peak if (peak := peak_memory()) > before else None
    return peak_memory


def peak_memory() -> int:
    """This process's most resident memory so far, in bytes."""
    try:
        status = (_SELF / "status").read_bytes()
        return int(status.partition(b"VmHWM:")[2].split(maxsplit=1)[0]) * 1024
    except (OSError, IndexError):
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
