"""``inktrace convert``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, say, visible
from inktrace.cli._ink_inputs import InkArgument, ink_sources
from inktrace.cli._options import JsonOption
from inktrace.cli._output import reserve

if TYPE_CHECKING:
    from inktrace.ink import Reading

_Format = Literal[
    "jsonl", "json", "inkml", "tegaki", "charcol", "tomoe", "zinnia", "xopp", "svg", "html", "text"
]
_PICTURES = ("svg", "html", "text")
_ONE_CHARACTER = 84  # strokes, in the most intricate on record


def convert(
    inputs: InkArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write: .jsonl .json .inkml .xml (Tegaki) .charcol .tomoe "
            ".sexp (zinnia) .xopp .svg .html or .txt. Without it, JSON Lines are printed.",
        ),
    ] = None,
    to: Annotated[
        _Format | None,
        typer.Option(
            metavar="FORMAT",
            help=f"The format, whatever the ending: {', '.join(get_args(_Format))}.",
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Convert ink files to another format, or join several into one.

    Reads JSON, JSON Lines, InkML, Tegaki, Tomoe, UNIPEN, Xournal++, zinnia S-expressions and
    CASIA .pot, also in gzip or bzip2.
    """
    from inktrace.ink.formats import load_document, losses
    from inktrace.views import format_of, render, save

    if as_json and to and not output:
        raise typer.BadParameter("--json and --to both choose what is printed; give one of them")
    name = to or (format_of(output) if output else "jsonl")
    sources, failed = ink_sources(inputs)
    if output:
        reserve(output, sources, any_ending=True)
    documents = []
    for path in sources:
        try:
            documents.append(load_document(path, say))
        except InktraceError as error:
            say(error)
    if documents:
        readings = [reading for document in documents for reading in document.readings]
        if name != "xopp":  # which holds pages
            readings = _split(readings, pictured=name in _PICTURES)
        if output:
            save(output, readings, name=name)
        if as_json or not output:
            content = render("jsonl" if as_json else name, readings)
            is_shown = sys.stdout.isatty() or name == "text"
            sys.stdout.write(visible(content, keep="\n\t\f") if is_shown else content)
        ignored = sorted({what for document in documents for what in document.ignored})
        if name not in _PICTURES and (lost := ignored + losses(name, readings)):
            say(f"{output or name}: not kept: {', '.join(lost)}")
    if failed or len(documents) < len(sources):
        raise typer.Exit(1)


def _split(readings: "list[Reading]", pictured: bool) -> "list[Reading]":
    """Ungrouped ink is read only if it is to be shown, or cannot be saved as one character."""
    from inktrace.ink import is_ungrouped

    sizes = (len(c.strokes) for each in readings for c in each.characters if is_ungrouped(c))
    if max(sizes, default=0) <= (1 if pictured else _ONE_CHARACTER):
        return readings
    from inktrace.batch import InkReader, Options

    announce_compiling()
    return list(map(InkReader(Options()).split, readings))
