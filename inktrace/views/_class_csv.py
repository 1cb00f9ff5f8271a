"""A class's results for a spreadsheet."""

from collections.abc import Iterator

from inktrace._errors import Failure
from inktrace.feedback import ClassResults
from inktrace.views._csv import BYTE_ORDER_MARK, csv_lines


def format_class_csv(results: ClassResults) -> str:
    """A row for each pupil and a column for each letter, then two rows about the whole class."""
    return BYTE_ORDER_MARK + "".join(csv_lines(_rows(results)))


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
