"""Where each character goes in a drawing of them all. Lengths are in hundredths of a cell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray

from inktrace.feedback import is_punctuation
from inktrace.ink import Character, Reading, Stroke, bounds, extent, on_sheet
from inktrace.views._layout import CELL, INK_SPAN, Frame

MAX_COVERED = 0.5
"""Of a character's box. If earlier ones cover more, it is on another sheet. Higher is lenient."""
MAX_COLLISION = 0.3
"""Of the smaller box. Neighbours that share more are moved apart. Higher keeps more true places."""
MAX_OUT_OF_PLACE = 0.45
"""The share that may start a sheet or collide. With more, places mean nothing, as in a tablet's
box. Higher is lenient."""

_MOST_ON_A_PAGE, _WIDEST_PAGE = 5000, 200  # characters in all, and along a side
_THINNEST = 0.2  # of its length: 一 has a box too
_SMALLEST_APART = 0.6 * INK_SPAN  # a comma may well lie in its neighbour's box
_MARGINS, _BETWEEN_SHEETS = 0.6 * CELL, 0.15 * CELL
_ASPECT = 2.0  # that several sheets together aim for

_Box = NDArray[np.float64]


@dataclass(frozen=True)
class Layout:
    """Upright strokes in the drawing's coordinates, with their times."""

    characters: list[list[Stroke]]
    sheets: list[_Box]
    """The left, top, width and height of each."""
    moved_apart: bool = False
    starts: Sequence[int] = (0,)
    """The first character of each sheet."""

    @property
    def box(self) -> _Box:
        """The same, of the whole."""
        low, size = np.hsplit(np.array(self.sheets), 2)
        return np.concatenate((low.min(axis=0), (low + size).max(axis=0) - low.min(axis=0)))


def as_on_page(characters: Sequence[Character]) -> Layout | None:
    """The characters where they lay, with sheets side by side. None if they share no page."""
    if not 1 < len(characters) <= _MOST_ON_A_PAGE:
        return None
    # A drawing may lie on anything, and says nothing of the size of the writing.
    text = [index for index, each in enumerate(characters) if each.is_text]
    pages = [list(each) for _, each in groupby(characters, lambda each: each.page)]
    upright = [strokes for each in pages for strokes in on_sheet(each)]
    size = float(np.median([extent(upright[index]) for index in text or range(len(upright))]))
    if extent(stroke for strokes in upright for stroke in strokes) >= _WIDEST_PAGE * size:
        return None
    turns = [0, *accumulate(map(len, pages))]
    firsts = []
    for start, stop in pairwise(turns):
        own = [index for index in text if start <= index < stop]
        found = _sheet_starts([upright[i] for i in own], [characters[i].starts_line for i in own])
        firsts += [own[each] for each in found]
    frame = Frame(np.mean(bounds(upright[0]), axis=0), size)
    placed = [[frame.place(stroke) for stroke in strokes] for strokes in upright]
    cuts = sorted([*turns, *firsts])
    starts = [n for n, index in enumerate(text) if characters[index].starts_line or index in cuts]
    collisions = 0
    # Only a reading that does not know how its camera moved has characters out of place.
    is_exact = any(each.on_page or each.precedes or each.kind == "deleted" for each in characters)
    for line in () if is_exact else np.split(np.array(text, int), starts):
        partings = _partings([placed[index] for index in line])
        collisions += int(np.count_nonzero(partings))
        for index, shift in zip(line, partings.cumsum(axis=0), strict=True):
            placed[index] = _shifted(placed[index], shift)
    if text and len(firsts) + collisions >= MAX_OUT_OF_PLACE * len(text):
        return None
    layout = _side_by_side([placed[start:stop] for start, stop in pairwise(cuts)])
    return replace(layout, moved_apart=collisions > 0, starts=cuts[:-1])


def in_rows(readings: Sequence[Reading], columns: int) -> Layout:
    """Each character in a cell of its own, with a new row for each line."""
    placed = []
    row = column = -1
    for reading in readings:
        usual = float(np.median([extent(each.strokes) for each in reading.characters] or [0]))
        for index, character in enumerate(reading.characters):
            column += 1
            if index == 0 or character.starts_line or column == columns:
                row, column = row + 1, 0
            strokes = character.upright()
            frame = Frame.around(strokes)
            if is_punctuation(character.char):  # or a full stop would be as large as 〇
                frame = Frame(frame.centre, max(frame.size, usual))
            placed.append(_shifted([*map(frame.place, strokes)], np.array([column, row]) * CELL))
    return Layout(placed, [_box_around(placed, CELL - INK_SPAN)])


def _sheet_starts(characters: Sequence[Sequence[Stroke]], starts_line: Sequence[bool]) -> list[int]:
    """The first character of each sheet after the first. A sheet that was moved counts as new."""
    if not characters:
        return []
    low, high = _corners(characters)

    def is_covered(index: int, by: slice) -> bool:
        shared = np.minimum(high[by], high[index]) - np.maximum(low[by], low[index])
        area = np.prod(high[index] - low[index])
        return bool(shared.clip(0).prod(axis=1).sum() > MAX_COVERED * area)

    starts, line = [0], 0
    for index in range(1, len(characters)):
        line = index if starts_line[index] else line
        sheet = slice(starts[-1], index)
        if not is_covered(index, sheet):
            continue
        # One alone in the middle of a line is a correction, or a comma under an overhang.
        is_last = index + 1 == len(characters)
        goes_on = index == sheet.start + 1 if is_last else is_covered(index + 1, sheet)
        if goes_on or index == line:
            whole_line = line > sheet.start and not is_covered(index, slice(line, index))
            starts.append(line if whole_line else index)
    return starts[1:]


def _partings(line: Sequence[Sequence[Stroke]]) -> NDArray[np.float64]:
    """A shift for each character of a line, and all after it, off the one before.

    Each is given as it lay in the frame that finished it, so a swaying camera makes them collide.
    """
    shifts = np.zeros((len(line), 2))
    if len(line) < 2:
        return shifts
    low, high = _corners(line)
    travel = low[-1] + high[-1] - low[0] - high[0]
    axis = int(np.abs(travel).argmax())
    for before, after in pairwise(range(len(line))):
        pair = [before, after]
        sides = high[pair] - low[pair]
        shared = (high[pair].min(axis=0) - low[pair].max(axis=0)).clip(0).prod()
        collide = shared > MAX_COLLISION * sides.prod(axis=1).min()
        if collide and sides.max(axis=1).min() > _SMALLEST_APART:
            clear = high[before] - low[after] if travel[axis] >= 0 else low[before] - high[after]
            shifts[after, axis] = clear[axis]
    return shifts


def _corners(characters: Sequence[Sequence[Stroke]]) -> tuple[_Box, _Box]:
    low, high = np.array([bounds(strokes) for strokes in characters]).swapaxes(0, 1)
    sides = high - low
    padding = np.maximum(_THINNEST * sides.max(axis=1, keepdims=True) - sides, 0) / 2
    return low - padding, high + padding


def _side_by_side(sheets: Sequence[list[list[Stroke]]]) -> Layout:
    boxes = np.array([_box_around(sheet, _MARGINS) for sheet in sheets])
    size = boxes[:, 2:].max(axis=0)
    columns = ceil(sqrt(_ASPECT * len(sheets) * size[1] / size[0]) - 0.5) or 1
    layout = Layout([], [])
    for number, (sheet, box) in enumerate(zip(sheets, boxes, strict=True)):
        corner = np.array(divmod(number, columns)[::-1]) * (size + _BETWEEN_SHEETS)
        layout.characters.extend(_shifted(strokes, corner - box[:2]) for strokes in sheet)
        layout.sheets.append(np.concatenate((corner, size)))
    return layout


def _shifted(strokes: Sequence[Stroke], shift: NDArray[np.float64]) -> list[Stroke]:
    return [stroke + np.append(shift, 0.0)[: stroke.shape[1]] for stroke in strokes]


def _box_around(characters: Sequence[Sequence[Stroke]], margins: float) -> _Box:
    if not characters:
        return np.array([0.0, 0.0, CELL, CELL])
    low, high = bounds(stroke for strokes in characters for stroke in strokes)
    size = np.maximum(high - low, INK_SPAN) + margins
    return np.concatenate(((low + high - size) / 2, size))
