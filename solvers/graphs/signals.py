"""Holding Ctrl-C back from code that cannot survive an exception at just any point.

numba calls Python code to hand back a kernel's arrays, and crashes if a signal's handler raises
there. Python runs no handler while native code works, so holding one back delays it no further.
"""

# `signal` wraps this in enums, which would take longer than most kernels do.
import _signal  # type: ignore[import-not-found]
from collections.abc import Callable
from threading import get_ident, main_thread
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

#: Ctrl-C, and those whose handlers commonly raise: a caller's timeout, and a request to end.
_HELD = [getattr(_signal, x) for x in ("SIGINT", "SIGALRM", "SIGTERM") if hasattr(_signal, x)]


def uninterrupted(function: Callable[..., T], *arguments: Any) -> T:
    """Call `function`, and only then the handlers of the signals that came meanwhile."""
    if get_ident() != main_thread().ident:  # No other thread runs handlers.
        return function(*arguments)
    handlers: dict[int, Any] = {}
    heard: dict[int, FrameType | None] = {}
    holding = True

    def hold(number: int, frame: FrameType | None) -> None:
        if holding:
            heard[number] = frame
        else:  # Another handler raised before this one was put back.
            handlers[number](number, frame)

    try:
        for number in _HELD:
            if callable(handler := _signal.getsignal(number)):
                handlers[number] = handler
                _signal.signal(number, hold)
        return function(*arguments)
    finally:
        holding = False
        for number in handlers:
            _signal.signal(number, handlers[number])
        for number in heard:
            handlers[number](number, heard[number])
