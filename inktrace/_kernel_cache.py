"""numba's cache, keyed on all that goes into a kernel.

numba checks only the kernel's own file, though it compiles in the kernels that it calls, the
values of constants and the order of a named tuple's fields, wherever they are defined. Those are
followed here as they were loaded, so no file is read, and an edit to anything else costs nothing.
"""

import hashlib
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys


class KernelCache(FunctionCache):
    """Raises `RuntimeError` if there is no folder that can be written."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The compiled kernel, or None."""
        try:
            # numba would first import all that it can compile, which takes a third of a second.
            # What is compiled already needs only the allocator.
            rtsys.initialize(target_context)
            with self._guard_against_spurious_io_errors():
                return self._load_overload(sig, target_context)
        except Exception:  # a pickle that is damaged, or names a class that has since moved
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        """A full disk costs only another compilation."""
        try:
            super().save_overload(sig, data)
        except OSError:  # the index is written first, and may now point to an older kernel
            self._forget()

    def _forget(self) -> None:
        try:
            self.flush()
        except OSError:
            self.disable()

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        # Worked out at the first call, since a callee may be defined below its caller.
        ingredients = _Ingredients(self._dispatcher.py_func.__module__)
        parts = ingredients.of((self._dispatcher, sig, np.__version__))
        digest = hashlib.sha256("\0".join(parts).encode()).hexdigest()
        return (*super()._index_key(sig, codegen), digest)


class _Ingredients:
    """Describes values in words that are the same in every process."""

    def __init__(self, module: str) -> None:
        self._package = module.partition(".")[0]
        self._seen: set[object] = set()

    def of(self, value: Any, names: tuple[str, ...] = ()) -> Iterator[str]:
        """`names` are the attributes that may be taken from the value, if it is a module."""
        if isinstance(value, Dispatcher):
            yield from self.of((sorted(value.targetoptions.items()), value.py_func))
        elif isinstance(value, FunctionType) and self._is_ours(value.__module__):
            yield from self._function(value)
        elif isinstance(value, CodeType):
            yield value.co_code.hex()
            yield from self.of((value.co_consts, value.co_names, value.co_varnames))
        elif isinstance(value, ModuleType):
            yield value.__name__
            if self._is_ours(value.__name__) and self._is_new((value, names)):
                yield from self.of([getattr(value, name, None) for name in names], names)
        elif isinstance(value, types.Type):
            yield from self._argument_type(value)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype!r} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, tuple | list):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for each in value:
                yield from self.of(each, names)
        elif isinstance(value, set | frozenset):
            yield repr(sorted(map(repr, value)))
        elif isinstance(value, EnumMeta):
            yield repr(value.__members__)
        elif callable(value):  # a class, or another library's function, whose repr is an address
            fields = getattr(value, "_fields", ()), getattr(value, "_field_defaults", {})
            yield f"{getattr(value, '__name__', type(value).__name__)} {fields}"
        else:
            yield repr(value)

    def _function(self, function: FunctionType) -> Iterator[str]:
        yield f"{function.__module__}.{function.__qualname__}"
        if self._is_new(function):
            names = tuple(_names(function.__code__))
            used = [function.__globals__.get(name) for name in names]
            used += [cell.cell_contents for cell in function.__closure__ or ()]
            yield from self.of((function.__code__, function.__defaults__, used), names)

    def _argument_type(self, kind: Any) -> Iterator[str]:
        """The cache names a tuple's class, and would take today's for the one it was built on."""
        yield from self.of(getattr(kind, "instance_class", None))
        if isinstance(kind, types.BaseTuple):
            yield from self.of(tuple(kind))
        elif isinstance(kind, types.List | types.ListType):
            yield from self.of(kind.dtype)

    def _is_ours(self, module: str | None) -> bool:
        return (module or "").partition(".")[0] == self._package

    def _is_new(self, thing: object) -> bool:
        new = thing not in self._seen
        self._seen.add(thing)
        return new


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that code uses, also in its comprehensions and inner functions."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
