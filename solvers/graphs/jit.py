"""Compiling graph kernels with numba.

A `kernel` is called from Python. Its annotations are its one signature, so it is compiled once,
cached on disk, and never inside a measured time. A `subroutine` is called from compiled code.
With NUMBA_DISABLE_JIT=1 both stay Python functions, which a debugger can step through.

This module and the cache use private parts of numba, so pyproject.toml bounds numba's version.
"""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast, get_args, get_type_hints

import numba

from tsp12.clock import off_the_clock
from tsp12.solvers.graphs.kernel_cache import KernelCache
from tsp12.solvers.graphs.signals import uninterrupted

F = TypeVar("F", bound=Callable[..., Any])

_kernels: list["_Kernel"] = []


def kernel(function: F) -> F:
    """Compile `function` on its first call. It may allocate, and may call subroutines."""
    _kernels.append(_Kernel(function))
    return cast(F, _kernels[-1])


def subroutine(function: F) -> F:
    """A step of a kernel. It may not allocate, which spares it reference counting."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(function, error_model="numpy", **options)
    # numba would compile one copy for each mix of 32-bit, 64-bit and literal integers.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(_widened, types)), named)
    return cast(F, dispatcher)


def compile_kernels() -> None:
    """Compile, or load from the cache, each kernel of the modules imported so far."""
    for each in _kernels:
        _ = each.compiled


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        if numba.config.DISABLE_JIT:
            return self.function(*arguments)
        return uninterrupted(self.compiled, *arguments)

    @cached_property
    def compiled(self) -> Any:
        if numba.config.DISABLE_JIT:
            return self.function
        with off_the_clock():
            # LLVM calls back into Python, where an exception would be lost.
            return uninterrupted(self._compile)

    def _compile(self) -> Any:
        hints = get_type_hints(self.function, include_extras=True)
        signature = tuple(_numba_type(hint) for key, hint in hints.items() if key != "return")
        dispatcher = numba.njit(
            self.function, nogil=True, error_model="numpy", no_cfunc_wrapper=True
        )
        dispatcher._cache = KernelCache(self.function, dispatcher, signature, _widened)
        dispatcher.compile(signature)
        dispatcher.disable_compile()
        return dispatcher


def _widened(argument: Any) -> Any:
    is_signed = isinstance(argument, numba.types.Integer) and argument.signed
    return numba.int64 if is_signed else numba.types.unliteral(argument)


def _numba_type(hint: Any) -> Any:
    if hint in (int, float, bool):
        return numba.typeof(hint())
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(each) for each in fields], hint)
    # An array of records has its dtype last.
    array, dimensions, *record = get_args(hint)
    (scalar,) = record or get_args(get_args(array)[-1]) or get_args(array)
    return numba.types.Array(numba.from_dtype(scalar), dimensions, "C")
