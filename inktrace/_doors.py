"""A package's ``__init__`` is its door: other packages import only what its ``__all__`` lists.

A door states its imports once, under ``if TYPE_CHECKING``, where type checkers and editors see
them. Each is carried out on first use, so that work on ink never pays for OpenCV and
``inktrace --help`` pays for nothing.
"""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any


def lazy_door(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The ``__getattr__`` and ``__dir__`` of the named package."""
    door: Any = sys.modules[package]

    @cache
    def homes() -> dict[str, str]:
        return {
            alias.name: node.module
            for node in ast.walk(ast.parse(door.__spec__.loader.get_source(package)))
            if isinstance(node, ast.ImportFrom) and node.module
            for alias in node.names
        }

    def load(name: str) -> object:
        if name not in door.__all__:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes()[name]), name)

    def listing() -> list[str]:
        return [*door.__all__, *(name for name in vars(door) if name.startswith("__"))]

    return load, listing
