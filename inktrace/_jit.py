"""The decorator of every numba kernel: serial, free of the GIL, and cached on disk."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from inktrace._kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_LAST_KNOWN = (0, 68)  # the newest numba with whose insides the lean compiler is known to work


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use. It must not rely on infinities or NaN."""
    return _cached(function)


def bare_kernel(function: _Function) -> _Function:
    """A `kernel` that only fills the arrays that it is given, and compiles in half the time.

    It counts no references, so neither it nor its subkernels can make an array or return one.
    """
    if numba.version_info.short > _LAST_KNOWN:
        return _cached(function)
    from inktrace._lean_compiler import LeanCompiler

    return _cached(function, _nrt=False, pipeline_class=LeanCompiler)


def _cached(function: _Function, **options: object) -> _Function:
    compiled = numba.njit(**_OPTIONS, **options)(function)
    if compiled is not function:  # as it is with NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # neither the install nor a cache folder can be written
            compiled._cache = KernelCache(compiled)
    return cast(_Function, compiled)


def subkernel(function: _Function) -> _Function:
    """For what only kernels call. It is compiled into them, and sooner for having no wrapper."""
    return cast(_Function, register_jitable(**_OPTIONS)(function))


def on_first_compile(announce: Callable[[], None]) -> None:
    """Call `announce` once, if a kernel turns out not to be in the cache."""

    class Listener(event.Listener):
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())
