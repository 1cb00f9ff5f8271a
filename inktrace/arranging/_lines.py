"""The lines of one sheet, from writing that came in any order. Lengths are as in `Rows`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, around, gaps, middles, overlaps, padded, sides
from inktrace.arranging._rows import LEVEL, Rows

_STEP_ASIDE, _STEP_AHEAD, _STEP_BACK = 0.85, 1.5, 0.4  # of a pen that goes on writing
_ABOVE, _WITH_CARET = 1.7, 2.2  # between the middles of a line and of what is inserted, at most
_CLOSE, _SMALLER = 0.45, 0.85  # the gap and the size that show an insertion with no caret
_OVER = 1.4  # or, in place of that gap, the distance between their middles
_SQUEEZED = 2.1  # between two lines that leave no room for a third
_COVERS = 0.6  # of both boxes; a character that shares more is written over the other
_MOST_OVERWRITTEN = 3  # characters; more are a second sheet in the same place


@dataclass(eq=False)
class Line:
    """Its characters, in the order in which they came."""

    layer: int
    """Counts the times that writing began again on top of what was there."""
    members: list[int] = field(default_factory=list)
    """Those that stand in it."""
    inserted: dict[int, float] = field(default_factory=dict)
    """Those that stand beside it, each with the x at which it belongs."""


class Lines:
    """Takes each run of characters that were written one beside the other, and finds its line.

    Writing that is `gone` still holds its place. What is written over goes too, if it `is_open`.
    """

    def __init__(self, rows: Rows, gone: Mask, carets: Mapping[int, Floats], is_open: Mask) -> None:
        self._rows, self._carets, self._is_open = rows, dict(carets), is_open
        self.gone = gone.copy()
        self.lines: list[Line] = []
        self.run_of: dict[int, int] = {}
        """The first character of each one's run."""
        self.line_of: dict[int, Line] = {}
        """Of all but the inserted ones."""
        self._standing = np.zeros(len(gone), np.bool_)  # in a line of the present layer
        self._layer = 0

    def add(self, written: Sequence[int]) -> None:
        """Place these characters, which are in writing order."""
        for run in self._runs(written):
            self.run_of |= dict.fromkeys(run, run[0])
            self._add(run)

    def _runs(self, written: Sequence[int]) -> Iterator[list[int]]:
        rows, run = self._rows, list(written[:1])
        for last, index in pairwise(written):
            is_level = np.abs(rows.y - rows.y[index]) < LEVEL
            is_between = (rows.x > rows.x[last]) & (rows.x < rows.x[index])
            goes_on = index in rows.across or (
                rows.x[index] > rows.boxes[last, 0, 0] - _STEP_BACK
                and rows.boxes[index, 0, 0] < rows.boxes[last, 1, 0] + _STEP_AHEAD
                and abs(rows.y[index] - rows.middle(run[-3:])) < _STEP_ASIDE
                and not (is_level & is_between & self._standing).any()
            )
            if rows.characters[index].starts_line or not goes_on:
                yield run
                run = []
            run.append(index)
        yield from [run] * bool(run)

    def _add(self, run: list[int]) -> None:
        line, is_across = None, run[0] in self._rows.across
        if not is_across and self._standing.any():
            line, apart = self._line_at(run)
            is_free = apart > _STEP_AHEAD
            if place := self._by_caret(run, is_free) or (is_free and self._squeezed_in(run)):
                place[0].inserted |= dict.fromkeys(run, place[1])
                return
            if line and not self._make_room(run, line):
                self._standing[:], self._layer, line = False, self._layer + 1, None
        if line is None:
            self.lines.append(line := Line(self._layer))
        line.members += run
        self.line_of |= dict.fromkeys(run, line)
        self._standing[run] = not is_across

    def _line_at(self, run: list[int]) -> tuple[Line | None, float]:
        """The line that either end of the run is level with, and how far it is from it."""
        rows = self._rows
        best: tuple[Line | None, float] = None, np.inf
        for end in run[:3], run[-3:]:
            middle = rows.middle(end)
            (others,) = np.nonzero(self._standing & (np.abs(rows.y - middle) < _STEP_ASIDE))
            apart = -overlaps(rows.boxes[others], around(rows.boxes[end]))[:, 0]
            for at in np.argsort(apart)[:4]:
                line, x = self.line_of[others[at]], rows.x[others[at]]
                if apart[at] < best[1] and abs(self._middle_at(line, x) - middle) < LEVEL:
                    best = line, apart[at]
        return best

    def _middle_at(self, line: Line, x: float) -> float:
        nearest = np.argsort(np.abs(self._rows.x[line.members] - x))[:3]
        return self._rows.middle([line.members[each] for each in nearest])

    def _make_room(self, run: list[int], line: Line) -> bool:
        """Delete the few characters that the run is written over. False if that is no edit."""
        there = np.array([each for each in line.members if not self.gone[each]], int)
        cells, covered = padded(self._rows.boxes[there], 0.5), np.zeros(len(there), np.bool_)
        for box in padded(self._rows.boxes[run], 0.5):
            shared = overlaps(cells, box).clip(0).prod(axis=1)
            covered |= shared > _COVERS * np.maximum(sides(cells).prod(axis=1), sides(box).prod())
        is_edit = len(run) <= _MOST_OVERWRITTEN and 2 * covered.sum() < len(there)
        self.gone[there[covered]] = is_edit & self._is_open[there[covered]]
        return is_edit or not covered.any()

    def _by_caret(self, run: list[int], is_free: bool) -> tuple[Line, float] | None:
        """The line and the x at which a caret that was drawn with the run points."""
        rows = self._rows
        (left, _), (right, _) = around(rows.boxes[run])
        for caret, tip in self._carets.items():
            reach = 2 if is_free else 1  # a line's own continuation needs a plainer sign
            if not (run[0] - reach <= caret <= run[-1] + reach and left - 1 < tip[0] < right + 1):
                continue
            is_ahead = (rows.y - rows.y[caret]) * (tip[1] - rows.y[caret]) > 0
            if len(others := np.flatnonzero(self._standing & is_ahead)):
                line = self.line_of[others[gaps(rows.boxes[others], np.array((tip, tip))).argmin()]]
                apart = abs(self._middle_at(line, tip[0]) - rows.middle(run))
                is_short = 2 * len(run) <= len(line.members) + 4
                if LEVEL < apart < (_WITH_CARET if is_short else _ABOVE):
                    del self._carets[caret]
                    return line, tip[0]
        return None

    def _squeezed_in(self, run: list[int]) -> tuple[Line, float] | None:
        """The same, for a run that is close over deleted writing, or small, or between lines."""
        rows = self._rows
        box, middle = around(rows.boxes[run]), rows.middle(run)
        x, wide = float(middles(box)[0]), padded(box, _STEP_AHEAD)  # it may be over a gap
        if not (line := self._line_beside(wide, middle, 1)):
            return None
        near = [each for each in line.members if overlaps(rows.boxes[each], wide)[0] > 0]
        is_close = around(rows.boxes[near])[0, 1] - box[1, 1] < _CLOSE
        if not (is_close or self._middle_at(line, x) - middle < _OVER):
            return None
        if deleted := [e for e in near if self.gone[e] and overlaps(rows.boxes[e], box)[0] > 0.2]:
            return line, float(rows.x[deleted].mean())
        over = self._line_beside(wide, middle, -1)
        if over and self._middle_at(line, x) - self._middle_at(over, x) < _SQUEEZED:
            return line, x
        span = around(rows.boxes[line.members])
        is_within = box[0, 0] > span[0, 0] + _STEP_BACK and sides(box)[0] < 0.75 * sides(span)[0]
        is_smaller = rows.size(run) < _SMALLER * rows.size(line.members)
        return (line, x) if is_within and is_smaller else None

    def _line_beside(self, box: Floats, middle: float, way: int) -> Line | None:
        """The nearest line below the box, or with a `way` of -1 above it."""
        ahead, faces = way * (self._rows.y - middle), overlaps(self._rows.boxes, box)[:, 0] > 0
        (others,) = np.nonzero(self._standing & faces & (ahead > LEVEL) & (ahead < _ABOVE))
        return self.line_of[others[ahead[others].argmin()]] if len(others) else None
