"""The processes that draw and save, while the main one works out the next numbers."""

import sys
from collections.abc import Callable, Iterable

from tqdm import tqdm

from tsp12.pool import process_pool

_PROCESSES = 2


def run_all(jobs: Iterable[Callable[[], None]]) -> None:
    """Start each job as soon as it is given, and wait for them all."""
    # A forked process has matplotlib imported already. Forking is safe only on Linux.
    with process_pool(_PROCESSES, "fork" if sys.platform == "linux" else "spawn") as pool:
        started = [pool.submit(job) for job in jobs]
        for job in tqdm(started, "tables and figures", leave=False, disable=None):
            job.result()
