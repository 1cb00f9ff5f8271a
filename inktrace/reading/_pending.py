"""The ink that is not reported yet: when to trace it, and when a part of it is done with."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image
from inktrace.ink import Stroke, bounds
from inktrace.page import CELL, Extent, Page

_OVERFLOW = 1.2  # character sizes of fresh ink that are worth a trace; lower traces more often
_ELONGATED = 1.7  # the same as a ratio of its axes, while the size is unknown
_RETRACE, _LONGEST_GAP = 0.3, 1.0  # seconds between traces of ink that grows
_PUT_OFF = 3.0  # the same while frames are waiting
_BACK_OFF = 1.3  # times as long after each trace that settles nothing; higher delays the text
_LONGEST_CHARACTER = 12.0  # seconds
_UNSEEN = 0.04  # the share of a character's place that may have stayed hidden
_PATIENCE = 20.0  # seconds that a hidden character may hold up those after it


class Settle(IntEnum):
    """Which characters may be reported. Each value is the pause, in seconds, that allows it."""

    LEFT = 0
    """Those that the pen has surely left."""
    LIKE_THE_OTHERS = 6
    """Also the last, if it looks whole beside the ones before it."""
    WHOLE = 15
    """Also the last, if it looks whole by itself."""
    DESERTED = 40
    """Also the last, however it looks, if the hand has gone."""
    ALL = 300


class PendingInk:
    """Watches a page's fresh ink by cheap means, between the costly traces."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self.inked_at = self._paused_at = self._began_at = page.frame.seconds
        """When more ink was last seen."""
        self._extent, self._noticed = page.layer.extent, page.area.fresh.copy()
        self._traced_at = -np.inf
        self._litter = np.zeros_like(self._noticed)  # marks in which a trace found no stroke
        self._answered = (-np.inf, Settle.LEFT)
        self._waiting: tuple[Sequence[Stroke], float | None] | None = None
        self._gap = _RETRACE

    def due(self, size: float | None, behind: bool) -> Settle | None:
        """After a view of the page: what may be settled now, given the `size` of a character.

        A reader that is `behind` its camera traces less often, until it has caught up.
        """
        now, fresh = self._page.frame.seconds, self._page.area.fresh
        if self._extent != (extent := self._page.layer.extent):
            self._extent, self._noticed, self._litter = extent, fresh.copy(), np.zeros_like(fresh)
        if np.count_nonzero(new := fresh & ~self._noticed) > 2:
            # A mark is noticed only at its second view.
            self.inked_at, self._paused_at = now, min(self._page.layer.marked_at(new), now)
            self._noticed |= fresh
        allowed = max(each for each in Settle if now - self._paused_at >= each)
        if allowed is not Settle.LEFT and (self.inked_at, allowed) > self._answered:
            self._answered = self.inked_at, allowed  # each length of pause is answered once
            return allowed
        if behind and now < self._traced_at + _PUT_OFF:
            return None
        if self._waiting is not None:
            return Settle.LEFT if self._wait_is_over() else None
        if now < self._traced_at + self._gap or self.inked_at <= self._traced_at:
            return None
        ink = (fresh & ~self._litter).view(np.uint8)
        if size is None:
            # Lines of two or three characters make a square of ink, but it takes long to write.
            long = now - self._began_at > _LONGEST_CHARACTER
            return Settle.LEFT if long or _is_elongated(ink) else None
        return Settle.LEFT if max(cv2.boundingRect(ink)[2:]) * CELL > _OVERFLOW * size else None

    def note_trace(self, strokes: Sequence[Stroke]) -> None:
        """Record that the ink has just been traced, and what it held."""
        along, corner = (
            np.zeros(self._page.area.fresh.shape, np.uint8),
            self._page.layer.extent.corner,
        )
        lines = [((each[:, :2] - corner) // CELL).astype(np.int32) for each in strokes]
        cv2.polylines(along, lines, False, 1, 7)
        self._litter = self._page.area.fresh & (along == 0)
        self._traced_at, self._waiting = self._page.frame.seconds, None
        self._gap = min(self._gap * _BACK_OFF, _LONGEST_GAP)

    def note_report(self) -> None:
        """Record that a character has been reported, and its ink retired."""
        self._noticed, self._gap, self._waiting = self._page.area.fresh.copy(), _RETRACE, None

    def is_uncovered(self, strokes: Sequence[Stroke], size: float | None) -> bool:
        """Whether the place of a character has been seen since its last stroke.

        More of its ink may be hiding there. If so, the next trace waits for it.
        """
        self._waiting = strokes, size
        return self._wait_is_over()

    def _wait_is_over(self) -> bool:
        assert self._waiting is not None
        (strokes, size), layer = self._waiting, self._page.layer
        place, ended = place_of(strokes, size, layer.extent), strokes[-1][-1, 2]
        hidden = hidden_share(layer.seen_twice_at[place], ended)
        return hidden <= _UNSEEN or self._page.frame.seconds > ended + _PATIENCE


def place_of(strokes: Sequence[Stroke], size: float | None, extent: Extent) -> tuple[slice, slice]:
    """The cells in which a character of that `size` has its strokes, and may have more."""
    low, high = np.subtract(bounds(strokes), extent.corner)
    size = size or float((high - low).max())
    reach = 0.05 * size + np.maximum(size - (high - low), 0) / 2
    (left, top), (right, bottom) = (
        (np.array([low - reach, high + reach]) // CELL).astype(int).clip(0)
    )
    return np.s_[top : bottom + 1, left : right + 1]


def hidden_share(seen_at: Floats, since: float) -> float:
    """Of the cells that have ever been seen, those that have not been since a time."""
    known = seen_at[seen_at > -np.inf]
    return np.count_nonzero(known <= since) / max(len(known), 1)


def _is_elongated(cells: Image) -> bool:
    """By their moments, which neither a sloping line nor a stray speck misleads."""
    moments = cv2.moments(cells, binaryImage=True)
    xx, xy, yy = moments["mu20"], moments["mu11"], moments["mu02"]
    across, along = np.linalg.eigvalsh([[xx, xy], [xy, yy]])
    return bool(along > _ELONGATED**2 * across)
