"""``inktrace convert``."""

import sys
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from inktrace._errors import InktraceError
from inktrace.cli._console import announce_compiling, say, visible
from inktrace.cli._ink_inputs import InkArgument, ink_sources
from inktrace.cli._options import JsonOption
from inktrace.cli._output import distinct, reserve, save_each

if TYPE_CHECKING:
    from inktrace.ink import Reading

_Format = Literal[
    "jsonl",
    "json",
    "inkml",
    "tegaki",
    "charcol",
    "tomoe",
    "zinnia",
    "xopp",
    "svg",
    "html",
    "text",
    "pdf",
    "markdown",
    "png",
]
_PICTURES = ("svg", "html", "text", "pdf", "markdown", "png")
_ONE_CHARACTER = 84  # strokes, in the most intricate on record


def convert(
    inputs: InkArgument,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write: .jsonl .json .inkml .xml (Tegaki) .charcol .tomoe "
            ".sexp (zinnia) .xopp .svg .html .pdf .md .png or .txt. Repeat it for several. "
            "Without it, JSON Lines are printed.",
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
    from inktrace.views import BINARY, format_of, render, save

    if as_json and to and not output:
        raise typer.BadParameter("--json and --to both choose what is printed; give one of them")
    outputs = distinct(output)
    if to in BINARY and not outputs:
        raise typer.BadParameter(f"{to} cannot be printed; name a file with -o", param_hint="--to")
    names = {each: to or format_of(each) for each in outputs}
    sources, failed = ink_sources(inputs)
    reserve(outputs, sources, any_ending=True)
    documents = []
    for path in sources:
        try:
            documents.append(load_document(path, say))
        except InktraceError as error:
            say(error)
    loaded = [reading for document in documents for reading in document.readings]
    ignored = sorted({what for document in documents for what in document.ignored})
    split = cache(partial(_split, loaded))

    def readings_for(name: str) -> "list[Reading]":
        return loaded if name == "xopp" else split(name in _PICTURES)  # which holds pages

    def tell_losses(name: str, where: object) -> None:
        if name not in _PICTURES and (lost := ignored + losses(name, readings_for(name))):
            say(f"{where}: not kept: {', '.join(lost)}")

    def write(path: Path) -> None:
        save(path, readings_for(names[path]), name=names[path])
        tell_losses(names[path], path)

    if documents:
        save_each(outputs, write)
        if as_json or not outputs:
            name = next(iter(names.values()), to or "jsonl")
            content = render("jsonl" if as_json else name, readings_for(name))
            is_shown = sys.stdout.isatty() or name in ("text", "markdown")
            sys.stdout.write(visible(content, keep="\n\t\f") if is_shown else content)
            if not outputs:
                tell_losses(name, name)
    if failed or len(documents) < len(sources):
        raise typer.Exit(1)


def _split(readings: "list[Reading]", pictured: bool) -> "list[Reading]":
    """Ungrouped ink is read only if it is to be shown, or cannot be saved as one character."""
    from inktrace.ink import is_ungrouped

    sizes = (len(c.strokes) for each in readings for c in each.characters if is_ungrouped(c))
    if max(sizes, default=0) <= (1 if pictured else _ONE_CHARACTER):
        return readings
    from inktrace.reading import InkReader, Options

    announce_compiling()
    return list(map(InkReader(Options()).split, readings))
