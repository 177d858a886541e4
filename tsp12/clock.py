"""The clock that solvers are timed and limited by. It stands still for imports and compilation."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_wall_off = 0.0
_cpu_off = 0.0


def now() -> float:
    return time.perf_counter() - _wall_off


def cpu_now() -> float:
    return time.process_time() - _cpu_off


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Whatever runs inside takes no time. May be nested."""
    global _wall_off, _cpu_off
    wall, cpu = now(), cpu_now()
    try:
        yield
    finally:
        _wall_off = time.perf_counter() - wall
        _cpu_off = time.process_time() - cpu
