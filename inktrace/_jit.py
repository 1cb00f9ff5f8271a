"""The decorator of every numba kernel: serial, free of the GIL, and cached on disk."""

import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from inktrace._digest import source_digest
from inktrace._folders import cache_folder

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "fastmath": True, "error_model": "numpy"}
_ROOM = 10_000_000  # bytes; numba fails a kernel's first call if it cannot save the kernel
_settings_lock = threading.Lock()


def kernel(function: _Function) -> _Function:
    """Compile `function` on first use. It must not rely on infinities or NaN."""
    # Either error means that the folder cannot be written.
    with suppress(OSError, RuntimeError), _cache_of_this_build() as folder:
        folder.mkdir(parents=True, exist_ok=True)
        if shutil.disk_usage(folder).free > _ROOM:
            return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def subkernel(function: _Function) -> _Function:
    """For what only kernels call. It is compiled into them, and sooner for having no wrapper."""
    return cast(_Function, register_jitable(**_OPTIONS)(function))


@contextmanager
def _cache_of_this_build() -> Iterator[Path]:
    """A kernel that is declared in this block is cached in the build's own folder, or nowhere.

    numba checks only a kernel's own file, though it compiles in subkernels and constants from
    others. It reads these settings as a kernel is declared, so the user's are put straight back.
    """
    config = numba.config
    with _settings_lock:
        usual = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
        root = Path(config.CACHE_DIR or cache_folder() / "kernels")
        folder = root / f"inktrace-{source_digest()}-numpy-{np.__version__}"
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
        try:
            yield folder
        finally:
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = usual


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
