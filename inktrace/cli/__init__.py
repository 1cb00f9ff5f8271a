"""The ``inktrace`` command: arguments and printing only, one private module per subcommand.

A subcommand imports the library inside its function, which keeps ``--help`` quick.
"""

import functools
import io
import os
import sys
import warnings
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from inktrace import __version__
from inktrace._errors import InktraceError
from inktrace.cli._console import say

__all__ = ["main"]

_COMMANDS = (
    "read", "live", "recognize", "check", "learn", "identify", "convert", "evaluate", "compare",
    "simulate", "cameras",
)  # fmt: skip

_app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _name in _COMMANDS:
    if find_spec(f"inktrace.cli._{_name}"):
        _app.command(_name)(getattr(import_module(f"inktrace.cli._{_name}"), _name))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"inktrace {__version__}")
        raise typer.Exit


@_app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Trace and read Chinese and Japanese written on paper, from a camera or a video."""


def main() -> None:
    """Run the command line. Exit status: 0 done, 1 an input failed, 2 wrong usage."""
    # The matrices are small: BLAS threads cost more than they give, and fight with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    say_once = functools.cache(say)
    warnings.showwarning = lambda message, *_, **__: say_once(str(message))
    try:
        _app(prog_name="inktrace")
    except InktraceError as error:
        say(error)
        sys.exit(1)
