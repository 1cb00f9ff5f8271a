"""The ``inktrace`` command: arguments and printing only, one private module per subcommand.

A subcommand imports the library inside its function, which keeps ``--help`` quick.
"""

import functools
import os
import sys
import warnings
from typing import Annotated

import typer

from inktrace import __version__
from inktrace._errors import InktraceError
from inktrace._tuning import tune_process
from inktrace.cli import (
    _cameras,
    _check,
    _compare,
    _convert,
    _evaluate,
    _identify,
    _label,
    _learn,
    _live,
    _measure,
    _read,
    _recognize,
    _serve,
    _simulate,
    _worksheet,
)
from inktrace.cli._console import say
from inktrace.cli._streams import guarded_streams
from inktrace.cli._wildcards import expanded

__all__ = ["main"]

_app = typer.Typer(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    _read.read,
    _live.live,
    _serve.serve,
    _recognize.recognize,
    _check.check,
    _worksheet.worksheet,
    _learn.learn,
    _identify.identify,
    _convert.convert,
    _measure.measure,
    _label.label,
    _evaluate.evaluate,
    _compare.compare,
    _simulate.simulate,
    _cameras.cameras,
):
    _app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)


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
    tune_process()
    say_once = functools.cache(say)
    warnings.showwarning = lambda message, *_, **__: say_once(str(message))
    with guarded_streams():
        try:
            arguments = [*expanded(sys.argv[1:])] if os.name == "nt" else sys.argv[1:]
            _app(arguments, prog_name="inktrace")
        except InktraceError as error:
            say(error)
            sys.exit(1)
