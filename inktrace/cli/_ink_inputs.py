"""What the commands that take only ink share."""

from collections.abc import Iterable
from typing import Annotated

import typer

from inktrace._errors import Failure
from inktrace.cli._console import say

FOLDERS_TOO = "A folder means the ink files in it, and - standard input."
InkArgument = Annotated[
    list[str],
    typer.Argument(metavar="INK", help=f"Ink files, told apart by content. {FOLDERS_TOO}"),
]


def ink_sources(names: Iterable[str]) -> tuple[list[str], bool]:
    """The files that the names mean, and whether a folder failed, which is told at once."""
    from inktrace.paths import find_ink

    found = find_ink(names)
    failures = [each for each in found if isinstance(each, Failure)]
    for failure in failures:
        say(failure.error)
    return [each for each in found if isinstance(each, str)], bool(failures)
