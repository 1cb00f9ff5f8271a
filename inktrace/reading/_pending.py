"""The ink that is not reported yet: when to trace it, and when a part of it is done with."""

from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, dilate
from inktrace.ink import Stroke, bounds
from inktrace.page import Sheet
from inktrace.reading._reported import Reported

_OVERFLOW = 1.3  # character sizes of fresh ink that are worth a trace; lower traces more often
_ELONGATED = 1.8  # the same as a ratio of its sides, while the size is unknown
_RETRACE = 0.45  # seconds between traces, at the least
_UNSEEN = 0.04  # the share of a character's box that may have stayed hidden
_ROOM_FOR_A_STROKE = 0.5  # seconds between two strokes; higher settles sooner, and loses more
_TRAVEL = 0.25  # seconds that the pen takes to reach the next stroke
_LONGEST_CHARACTER = 12.0  # seconds
_LONG_AFTER, _LONG_BEFORE = 2.0, 5.0  # seconds of film kept after new ink, and before now
_PATIENCE = 20.0  # seconds that a hidden character may hold up those after it


class Settle(IntEnum):
    """Which characters may be reported. Each value is the pause, in seconds, that allows it."""

    LEFT = 0
    """Those that the pen has surely left."""
    LIKE_THE_OTHERS = 6
    """Also the last, if it looks whole beside the ones before it."""
    WHOLE = 15
    """Also the last, if it looks whole by itself."""
    ALL = 60


class Pending:
    """Watches a sheet's fresh ink by cheap means, between the costly traces."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._reported = Reported(sheet.page.cells.shape)
        self._litter = self._reported.cells.copy()  # marks in which a trace found no stroke
        self._traced_at = self._inked_at = sheet.seconds
        self._answered = (-np.inf, Settle.LEFT)
        self._waiting: list[tuple[Mask, float]] = []
        self._until = self._deadline = -np.inf
        self._failures = 0

    def worth_tracing(self, size: float | None) -> bool:
        """Whether the fresh ink may have outgrown one character of this `size` on the page."""
        sheet = self._sheet
        page, now = sheet.page, sheet.seconds
        self._reported.keep_up(sheet)
        fresh = page.fresh & ~page.doubtful & ~self._litter
        if fresh.any():
            self._inked_at = max(self._inked_at, float(page.found[fresh].max()))
        if now - self._inked_at > _LONG_AFTER + _LONG_BEFORE:
            sheet.film.forget(self._inked_at + _LONG_AFTER, now - _LONG_BEFORE)
        # Each trace that settles nothing makes the next wait longer, so that the work stays linear.
        due = now >= self._traced_at + _RETRACE * 1.3**self._failures
        if self._waiting:
            # More ink in what was hidden may be all of the rest, which is worth a look or two.
            new = fresh & (page.found > self._traced_at)
            shown = any(np.count_nonzero(area & new) > 8 for area, _ in self._waiting)
            return self._wait_is_over() or (shown and due and self._failures <= 3)
        if not due or self._inked_at <= self._traced_at:
            return False
        sides = np.array(cv2.boundingRect(fresh.view(np.uint8))[2:]) * page.cell
        if size is None:
            return bool(sides.max() > _ELONGATED * sides.min() > 0) or self._is_long(fresh)
        return bool(sides.max() > _OVERFLOW * size)

    def paused(self) -> Settle | None:
        """What a pause in the writing now allows. Each length of pause is answered once."""
        allowed = max(each for each in Settle if self._sheet.seconds - self._inked_at >= each)
        if allowed is Settle.LEFT or (self._inked_at, allowed) <= self._answered:
            return None
        self._answered = self._inked_at, allowed
        return allowed

    def note_trace(self, strokes: Sequence[Stroke]) -> None:
        """Record that the ink has just been traced, and what it held."""
        self._litter = self._sheet.page.fresh & ~self._along(strokes, 4)
        self._traced_at, self._waiting = self._sheet.seconds, []
        self._failures += 1

    def is_new(self, stroke: Stroke) -> bool:
        """Whether the stroke is later than the characters already reported, and outside them."""
        columns, rows = (stroke[:, :2] // self._sheet.cell).astype(np.intp).T
        return bool(
            self._reported.cells[rows, columns].mean() < 0.75 and stroke[-1, 2] > self._until
        )

    def is_uncovered(self, strokes: Sequence[Stroke], left_at: float, size: float | None) -> bool:
        """Whether all of a character has been seen since it was written. If not, wait for that.

        Ink can be hiding past the end of a traced stroke, or anywhere in the character if there
        was time for another stroke between two, or before the pen went on at `left_at`.
        """
        wanted = [(self._along([stroke[-1:], stroke[:1]], 1), stroke[-1, 2]) for stroke in strokes]
        gaps = [(b[0, 2] - a[-1, 2], b[0, 2]) for a, b in pairwise(strokes)]
        box = self._box(strokes, margin=0)
        wanted += [(box, end - _TRAVEL) for gap, end in gaps if gap > _ROOM_FOR_A_STROKE][-1:]
        if left_at - strokes[-1][-1, 2] > _ROOM_FOR_A_STROKE + _TRAVEL:
            low, high = bounds(strokes)
            side = size or 1.2 * float((high - low).max())
            spare = np.maximum(side - (high - low), 0) + 0.05 * side  # a full character's reach
            room = self._box([np.array([low - spare, high + spare])], margin=0)
            wanted.append(
                (
                    room & ~dilate(self._reported.cells, 1) & self._sheet.page.known,
                    left_at - 2 * _TRAVEL,
                )
            )
        self._waiting, self._deadline = wanted, left_at + _PATIENCE
        return self._wait_is_over()

    def is_hidden(self, strokes: Sequence[Stroke]) -> bool:
        """Whether the hand has stayed on a character ever since its last stroke."""
        unseen = self._sheet.page.unseen_since(strokes[-1][-1, 2])
        areas = self._box(strokes, margin=2), self._along([strokes[-1][-1:]], 2)
        return any(unseen[area].mean() > _UNSEEN for area in areas)

    def retire(self, strokes: Sequence[Stroke], others: Sequence[Stroke], width: float) -> None:
        """Be done with a character's strokes and all that is as old, but not with the `others`."""
        page = self._sheet.page
        reach = int(width / page.cell) + 2
        ended = strokes[-1][-1, 2]
        done = self._box(strokes, reach) | (page.found < ended - 1.0)
        page.retire(done & ~self._along(others, reach - 1))
        self._reported.add(self._box(strokes, margin=0), page)
        self._sheet.film.forget(-np.inf, min([ended, *(each[0, 2] for each in others)]) - 0.3)
        self._failures, self._until = 0, ended

    def _is_long(self, fresh: Mask) -> bool:
        """Lines of two or three characters make a square of ink, but it takes long to write."""
        return bool(fresh.any() and np.ptp(self._sheet.page.found[fresh]) > _LONGEST_CHARACTER)

    def _wait_is_over(self) -> bool:
        unseen_since = self._sheet.page.unseen_since
        self._waiting = [
            (area, since)
            for area, since in self._waiting
            if self._sheet.seconds < self._deadline
            and np.count_nonzero(unseen_since(since) & area) > _UNSEEN * np.count_nonzero(area)
        ]
        return not self._waiting

    def _box(self, strokes: Sequence[Stroke], margin: int) -> Mask:
        low, high = (np.array(bounds(strokes)) // self._sheet.cell).astype(int)
        (left, top), (right, bottom) = np.maximum(low - margin, 0), high + margin + 1
        box = np.zeros_like(self._litter)
        box[top:bottom, left:right] = True
        return box

    def _along(self, strokes: Sequence[Floats], reach: int) -> Mask:
        cells = np.zeros(self._litter.shape, np.uint8)
        lines = [(s[[0, *range(len(s))], :2] // self._sheet.cell).astype(np.int32) for s in strokes]
        cv2.polylines(cells, lines, isClosed=False, color=1)
        return dilate(cells.view(np.bool_), reach)
