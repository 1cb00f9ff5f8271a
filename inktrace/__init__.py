"""Digital ink from a camera: traces and reads Chinese and Japanese written on paper.

The names in ``__all__`` are the public interface. They load on first use, so that work on ink
never pays for OpenCV and ``inktrace --help`` pays for nothing.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from inktrace._errors import InktraceError
    from inktrace.ink._types import Candidate, Character, Reading
    from inktrace.reader import Reader, read
    from inktrace.recognition._recognizer import Recognizer

__version__ = "0.1.0"
__all__ = ["Candidate", "Character", "InktraceError", "Reader", "Reading", "Recognizer", "read"]

_HOMES = {
    "Candidate": "ink._types",
    "Character": "ink._types",
    "InktraceError": "_errors",
    "Reader": "reader",
    "Reading": "ink._types",
    "Recognizer": "recognition._recognizer",
    "read": "reader",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'inktrace' has no attribute {name!r}")
    return getattr(_import_module(f"inktrace.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
