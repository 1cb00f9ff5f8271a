"""Rows for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator
from unicodedata import normalize

BYTE_ORDER_MARK = "\ufeff"
"""Without it at the start of a file, Excel takes UTF-8 for the local code page."""


def csv_lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """Each with its line ending. Text is quoted, numbers are not, and None is an empty cell."""
    for row in rows:
        line = io.StringIO()
        # Quotes keep a name whole where the spreadsheet would split at a semicolon.
        writer = csv.writer(line, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(_as_text(cell) if isinstance(cell, str) else cell for cell in row)
        yield line.getvalue()


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running what looks like a formula, even full-width."""
    cell = cell.encode(errors="backslashreplace").decode()  # a file's name need not be Unicode
    is_formula = normalize("NFKC", cell).lstrip().startswith(("=", "+", "-", "@"))
    return "'" * (is_formula or cell.startswith(("\t", "\r", "\n"))) + cell
