"""``inktrace worksheet``."""

import os
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from inktrace._choices import Grid, Lang, PaperSize
from inktrace._errors import InktraceError
from inktrace.cli._console import say
from inktrace.cli._output import distinct, save_each

_MOST_LETTERS = 1000
_STANDARDS = {"zh": "Chinese", "ja": "Japanese"}


def worksheet(
    text: Annotated[
        str,
        typer.Argument(
            metavar="TEXT", help="The characters to practise. Punctuation and repeats are left out."
        ),
    ],
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The PDF. Without this, worksheet.pdf, or a numbered name if that is taken.",
        ),
    ] = None,
    lang: Annotated[
        Lang,
        typer.Option(
            metavar="all|zh|ja|en",
            help="Whose shapes and stroke order to show. With all, those that suit the text.",
        ),
    ] = "all",
    paper: Annotated[
        PaperSize, typer.Option(metavar="a4|letter", case_sensitive=False, help="The paper.")
    ] = "a4",
    grid: Annotated[
        Grid, typer.Option(metavar="tian|mi", help="tian is 田字格; mi is 米字格, with diagonals.")
    ] = "tian",
    square: Annotated[
        int, typer.Option(min=12, max=40, metavar="MM", help="The side of a square.")
    ] = 18,
) -> None:
    """Make a sheet to print, with the stroke order, pale models to write over, and empty squares.

    Film the writing, and give the same TEXT to `inktrace check --expect`.
    """
    from inktrace._files import check_writable, write_atomically
    from inktrace.feedback import letters_to_practise
    from inktrace.paths import check_replaceable
    from inktrace.views import Worksheet

    letters = letters_to_practise(text)
    if not 0 < len(letters) <= _MOST_LETTERS:
        raise typer.BadParameter(
            f"give from 1 to {_MOST_LETTERS:,} different characters", param_hint="TEXT"
        )
    outputs = distinct(output) or [_unused_name()]
    for path in outputs:
        check_writable(path, ())
        if path.suffix.lower() != ".pdf":
            raise InktraceError(f"{path}: a worksheet is a PDF; end its name with .pdf")
        check_replaceable(path)

    sheet = Worksheet(letters, lang, paper, grid, square)
    unknown = ", ".join(f"{each} (U+{ord(each[0]):04X})" for each in sheet.unknown)
    if len(sheet.unknown) == len(letters):
        raise InktraceError(f"there is no model for {unknown}, so no worksheet was made")
    content = sheet.pdf()
    save_each(outputs, lambda path: write_atomically(path, content))
    if unknown:
        say(f"there is no model for {unknown}: the squares are left empty")
    standard = _STANDARDS.get(sheet.standard)
    if standard and sheet.borrowed:
        say(f"there is no {standard} model for {sheet.borrowed}: the other language's is shown")
    pages = len(sheet.pages())
    order = f", in the {standard} stroke order" if standard else ""
    say(f"wrote {', '.join(map(str, outputs))}: {pages} page{'s' * (pages > 1)}{order}")


def _unused_name() -> Path:
    names = (Path(f"worksheet{f'-{number}' * (number > 1)}.pdf") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
