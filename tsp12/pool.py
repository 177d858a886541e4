"""A pool of worker processes that outlive neither their parent nor its interest in their work."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager

from tsp12.errors import CheckError

_PR_SET_PDEATHSIG = 1


@contextmanager
def process_pool(size: int, start_method: str) -> Iterator[ProcessPoolExecutor]:
    """An exception inside, such as Ctrl-C, kills the workers. One that dies is a CheckError."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(size, multiprocessing.get_context(start_method), _follow_parent)
    try:
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        if isinstance(error, BrokenProcessPool):
            raise CheckError("a worker process crashed, or was killed for lack of memory") from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def die_with_parent() -> None:
    """On Linux, even while native code holds the interpreter's lock."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent()
    threading.Thread(target=watch, daemon=True).start()
