"""A class's results for a spreadsheet."""

import csv
import io
from collections.abc import Iterator
from unicodedata import normalize

from inktrace._errors import Failure
from inktrace.feedback import ClassResults


def format_class_csv(results: ClassResults) -> str:
    """A row for each pupil and a column for each letter, then two rows about the whole class."""
    file = io.StringIO()
    # Quotes keep a name whole where the spreadsheet would split at a semicolon.
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    for row in _rows(results):
        writer.writerow(_as_text(cell) if isinstance(cell, str) else cell for cell in row)
    return "\ufeff" + file.getvalue()  # without the mark, Excel takes UTF-8 for the local code page


def _rows(results: ClassResults) -> Iterator[list[str | int]]:
    letters = results.letters
    yield ["Pupil", "Right", *letters, "Extra", "Notes"]
    for pupil in results.pupils:
        if isinstance(pupil.work, Failure):
            yield [pupil.name, "", *[""] * len(letters), "", pupil.work.error]
            continue
        cells = (pupil.cells[letter].summary for letter in letters)
        extra = "".join(each.char or "?" for each in pupil.extra)
        yield [pupil.name, pupil.right, *cells, extra, "; ".join(pupil.work.notes)]
    yield ["Pupils right", "", *map(results.right, letters), "", ""]
    commonest = {
        each.letter: f"{each.sentence} ({len(each.tries)})" for each in reversed(results.mistakes)
    }
    yield ["Commonest mistake", "", *(commonest.get(letter, "") for letter in letters), "", ""]


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running what looks like a formula, even full-width."""
    cell = cell.encode(errors="backslashreplace").decode()  # a file's name need not be Unicode
    is_formula = normalize("NFKC", cell).lstrip().startswith(("=", "+", "-", "@"))
    return "'" * (is_formula or cell.startswith(("\t", "\r", "\n"))) + cell
