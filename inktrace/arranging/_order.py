"""The order in which a sheet's lines are read, and the gaps in them. Lengths are as in `Rows`."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from inktrace.arranging._boxes import around, gaps
from inktrace.arranging._lines import Line, Lines
from inktrace.arranging._rows import RULE, Rows

_SPACE, _FAR = 0.35, 2.0  # gaps that part Latin words, and any others
_GUTTER = 1.5  # between blocks of lines that stand side by side
_RULED = 1.7  # from the middle of a table's row to the line under it, at most
_CLOSING = ".,;:!?)"


def reading_order(rows: Rows, lines: Lines) -> Iterator[tuple[int, str]]:
    """The characters that are not gone, each with the line feed or space that comes before it."""
    for members in _blocks(rows, lines):
        last, skipped = None, []
        for index in members:
            if lines.gone[index]:
                skipped.append(index)
                continue
            is_spaced = last is not None and _is_spaced(rows, lines, last, skipped, index)
            yield index, "\n" if last is None else " " * is_spaced
            last, skipped = index, []


def _blocks(rows: Rows, lines: Lines) -> Iterator[list[int]]:
    """The characters of each line, with the lines from the top, block by block."""
    for _, layer in groupby(lines.lines, lambda each: each.layer):
        ordered = [
            _along(rows, lines, e) for e in sorted(layer, key=lambda e: _top(rows, lines, e))
        ]
        for left, right in pairwise([-np.inf, *_gutters(rows, ordered), np.inf]):
            yield from ([each for each in row if left < rows.x[each] <= right] for row in ordered)


def _top(rows: Rows, lines: Lines, line: Line) -> float:
    """One that runs the other way is first if it heads all the others, and otherwise last."""
    if line.members[0] not in rows.across:
        return rows.middle(line.members)
    others = [index for index in lines.line_of if index not in rows.across]
    start = rows.boxes[others, 0, 0].min(initial=np.inf)
    return -np.inf if around(rows.boxes[line.members])[1, 0] < start else np.inf


def _along(rows: Rows, lines: Lines, line: Line) -> list[int]:
    """A run keeps its own order, though a comma may hang back under its character."""
    places = dict(line.inserted)
    for last, index in pairwise([-1, *line.members]):
        same_run = lines.run_of.get(last) == lines.run_of[index]
        places[index] = max(rows.x[index], places[last]) if same_run else rows.x[index]
    return sorted(places, key=lambda index: (places[index], index))


def _gutters(rows: Rows, ordered: Sequence[Sequence[int]]) -> Iterator[float]:
    """The x between blocks that were written one after the other, and are not in a table."""
    everyone = np.array(sorted(index for row in ordered for index in row), int)
    boxes = rows.boxes[everyone[np.argsort(rows.boxes[everyone, 0, 0])]]
    reach = np.maximum.accumulate(boxes[:, 1, 0])
    for at in np.flatnonzero(boxes[1:, 0, 0] - reach[:-1] > _GUTTER):
        x = reach[at] + _GUTTER / 2
        shared = [row for row in ordered if rows.x[row].min() < x < rows.x[row].max()]
        if np.count_nonzero(np.diff(rows.x[everyone] < x)) < len(shared):
            xs, ys = rows.rules
            below = ys.mean(axis=1) - rows.middle(shared[0])
            if not ((xs[:, 0] < x) & (x < xs[:, 1]) & (below > 0) & (below < _RULED)).any():
                yield x


def _is_spaced(rows: Rows, lines: Lines, last: int, skipped: Sequence[int], index: int) -> bool:
    """Of two characters that follow each other in a line, but for the deleted ones between."""
    before, after = rows.characters[last], rows.characters[index]
    is_latin = (before.char or "")[-1:].isascii() and (after.char or "")[:1].isascii()
    same_run = lines.run_of[last] == lines.run_of[index]
    if same_run and any(rows.characters[each].starts_word for each in (*skipped, index)):
        return is_latin or not skipped
    if not same_run and (skipped or (last in lines.line_of) != (index in lines.line_of)):
        return is_latin and (after.char or " ")[0] not in _CLOSING
    (xs, ys), y = rows.rules, rows.y[last]
    left, right = rows.boxes[last, 1, 0], rows.boxes[index, 0, 0]
    is_wall = (np.ptp(ys, axis=1) > RULE) & (ys[:, 0] < y) & (y < ys[:, 1])
    if (is_wall & (left < xs[:, 0]) & (xs[:, 1] < right)).any():
        return True
    if same_run or is_latin:
        return not same_run and bool(right - left > _SPACE)
    has_arrow = (rows.drawings & (gaps(rows.boxes, np.array([(left, y), (right, y)])) <= 0)).any()
    return bool(right - left > _FAR and not has_arrow)
