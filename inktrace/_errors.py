"""The one exception that inktrace raises on purpose, and the record of an input that failed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


class InktraceError(Exception):
    """An input cannot be used. The message is one line: the file, the place in it, the cause."""


def explain(error: Exception) -> str:
    """One line for the user, whether or not the error was raised on purpose."""
    if isinstance(error, InktraceError):
        return str(error)
    return f"a bug in inktrace, please report it: {type(error).__name__}: {error}"


@dataclass(frozen=True)
class Failure:
    """A video that gave no reading."""

    source: str
    error: str
    """One line, which starts with the source."""
    worth_retrying: bool = False
    """Whether the cause may have been the worker and not the file."""


def all_or_tell(steps: Iterable[Callable[[], object]], say: Callable[[str], None]) -> None:
    """Take every step, whichever fail. The last error is raised, and `say` is told the others."""
    errors = []
    for step in steps:
        try:
            step()
        except InktraceError as error:
            errors.append(error)
    for each in errors[:-1]:
        say(str(each))
    if errors:
        raise errors[-1]
