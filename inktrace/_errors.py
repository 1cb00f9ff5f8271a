"""The one exception that inktrace raises on purpose, and the record of an input that failed."""

from dataclasses import dataclass


class InktraceError(Exception):
    """An input cannot be used. The message is one line: the file, the place in it, the cause."""


@dataclass(frozen=True)
class Failure:
    """A video that gave no reading."""

    source: str
    error: str
    """One line, which starts with the source."""
    worth_retrying: bool = False
    """Whether the cause may have been the worker and not the file."""
