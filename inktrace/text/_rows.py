"""The lines to show to the picture reader, whether or not their strokes could be read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from inktrace.picture import Floats

_LATELY = 40  # strokes at the end of a row that tell where it has got to
_NEAR, _FAR = 2.5, 3.0  # heights: the ink that tells it at a place, and the widest gap in a row
_BEYOND, _BEYOND_SMALL = 0.12, 0.5  # heights above and below, for the middle of a part and a dot
_SMALL = 0.4  # heights
_BACK = 1.5  # heights; a character that lies so far back was added later, and is a row of its own
_DWARFS = 2.5  # the ratio of heights at which other ink is no part of a row that reads well
_MOST_STRAY = 2  # strokes that may go elsewhere in the middle of a row
_BODY = np.array([0.03, 0.97])  # the shares of the ink that lie above its top and its bottom
_INTRICATE = 5  # strokes, which are no scrap of a character even if they read badly
_FLAT = 0.7  # of its longer side, the least height that a character stands for


class Part(NamedTuple):
    """A character of a first reading, or a stroke that it could not read."""

    start: int
    stop: int
    is_character: bool = False
    reads_well: bool = False
    starts_line: bool = False


@dataclass(frozen=True)
class Row:
    """Parts that were written one after another, and stand in one line."""

    parts: Sequence[Part]
    column: bool = False

    @property
    def strokes(self) -> range:
        """With any stray ones between its parts."""
        return range(self.parts[0].start, self.parts[-1].stop)

    @property
    def reads_well(self) -> bool:
        """Whether most of its strokes are in characters that do."""
        return 2 * sum(e.stop - e.start for e in self.parts if e.reads_well) > len(self.strokes)

    def points(self, ink: Sequence[Floats]) -> Floats:
        """Those of its parts, given the points of every stroke."""
        return np.vstack([each for part in self.parts for each in ink[part.start : part.stop]])

    def least_height(self, ink: Sequence[Floats]) -> float:
        """What 一 or a row of dots stands for."""
        sides = [_sides(part, ink).max() for part in self.parts if part.is_character]
        return _FLAT * float(median(sides)) if sides else 0.0


def find_rows(parts: Sequence[Part], ink: Sequence[Floats]) -> list[Row]:
    """Every part is in one row, or strays from one. `ink` has even points along each stroke."""
    rows: list[Row] = []
    for line in _as_read(parts):
        if _is_column(line, ink):
            rows.append(Row(line, column=True))
            continue
        for part in line:
            rows.append(Row([part]))
            while back := _joins(rows, ink):
                rows[-1 - back :] = [Row([*rows[-1 - back].parts, *rows[-1].parts])]
    return rows


def _as_read(parts: Sequence[Part]) -> Iterator[Sequence[Part]]:
    """Runs of characters in one line, and the other strokes."""
    cuts = [
        number
        for number, (last, part) in enumerate(pairwise(parts), 1)
        if part.starts_line or part.is_character != last.is_character
    ]
    return (parts[start:stop] for start, stop in pairwise([0, *cuts, len(parts)]))


def _is_column(line: Sequence[Part], ink: Sequence[Floats]) -> bool:
    if sum(each.reads_well or each.stop - each.start >= _INTRICATE for each in line) < 2:
        return False
    right, down = ink[line[-1].start].mean(axis=0) - ink[line[0].start].mean(axis=0)
    return bool(down > 1.5 * abs(right))


def _joins(rows: Sequence[Row], ink: Sequence[Floats]) -> int:
    """How many rows back the one is that the last goes on with; 0 if there is none."""
    for back in range(1, min(len(rows), _MOST_STRAY + 2)):
        row, last = rows[-1 - back], rows[-1]
        if row.column or last.strokes.start - row.strokes.stop > _MOST_STRAY:
            break
        if _goes_on(row, last, ink):
            return back
    return 0


def _goes_on(row: Row, other: Row, ink: Sequence[Floats]) -> bool:
    row = Row([each for each in row.parts[-_LATELY:] if each.stop > row.strokes.stop - _LATELY])
    old, new = row.points(ink), other.points(ink)
    heights = [max(_height(old), row.least_height(ink)), max(_height(new), other.least_height(ink))]
    height = max(heights)
    away = np.maximum(new[:, 0].min() - old[:, 0], old[:, 0] - new[:, 0].max()).clip(0)
    if away.min() > _FAR * height:
        return False
    for one, rest, ratio in (row, other, heights), (other, row, heights[::-1]):
        is_text = one.reads_well and len(one.strokes) > 3
        if is_text and not rest.reads_well and ratio[1] > _DWARFS * ratio[0]:
            return False
    is_back = new[:, 0].max() < old[:, 0].max() - _BACK * height
    if is_back and other.reads_well and len(other.strokes) > 1:
        return False
    near = old[away <= away.min() + _NEAR * height]
    high, low = (near, new) if heights[0] > heights[1] else (new, near)
    beyond = _BEYOND_SMALL if np.ptp(low, axis=0).max() < _SMALL * height else _BEYOND
    middle = sum(_top_and_bottom(high)) / 2
    return bool(abs(low[:, 1].mean() - middle) <= (0.5 + beyond) * height)


def _height(points: Floats) -> float:
    top, bottom = _top_and_bottom(points)
    return bottom - top


def _top_and_bottom(points: Floats) -> list[float]:
    """Without the outermost ink. `np.percentile` would take ten times as long."""
    levels = np.sort(points[:, 1])
    return np.interp(_BODY * (len(levels) - 1), np.arange(len(levels)), levels).tolist()


def _sides(part: Part, ink: Sequence[Floats]) -> Floats:
    return np.ptp(np.vstack(ink[part.start : part.stop]), axis=0)
