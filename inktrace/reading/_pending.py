"""The ink that is not reported yet: when to trace it, and when a part of it is done with."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices
from inktrace.ink import Stroke, bounds
from inktrace.page import CELL, Page

_OVERFLOW = 1.2  # character sizes of fresh ink that are worth a trace; lower traces more often
_ELONGATED = 1.7  # the same as a ratio of its axes, while the size is unknown
_RETRACE, _LONGEST_GAP = 0.3, 2.0  # seconds between traces of ink that grows
_PUT_OFF = 3.0  # the same while frames are waiting
_BACK_OFF = 1.6  # times as long after each trace that settles nothing; higher delays the text
_LONGEST_CHARACTER = 12.0  # seconds
_UNSEEN = 0.03  # the share of the pen's way that may have stayed hidden
_TAIL = 0.08  # seconds
_PATIENCE = 20.0  # seconds that a hidden character may hold up those after it
_LOOK_BACK = 45.0  # seconds of views that are kept, at the most
_MOST_BYTES = 100_000_000


class Settle(IntEnum):
    """Which characters may be reported. Each value is the pause, in seconds, that allows it."""

    LEFT = 0
    """Those that the pen has surely left."""
    LIKE_THE_OTHERS = 6
    """Also the last, if it looks whole beside the ones before it."""
    WHOLE = 15
    """Also the last, if it looks whole by itself."""
    ALL = 40


class PendingInk:
    """Watches a page's fresh ink by cheap means, between the costly traces."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self.inked_at = self._traced_at = self._began_at = page.frame.seconds
        """When more ink was last seen."""
        self._noticed = np.zeros_like(page.fresh_cells)
        self._litter = self._noticed.copy()  # marks in which a trace found no stroke
        self._answered = (-np.inf, Settle.LEFT)
        self._waiting: tuple[Indices, Floats, Floats] | None = None
        self._gap = _RETRACE

    @property
    def overdue(self) -> bool:
        """Whether the views are past their bounds, so that the oldest ink must go."""
        views = self._page.views
        held = sum(2 * view.darkness.size for view in views)
        return views[-1].seconds - views[0].seconds > _LOOK_BACK or held > _MOST_BYTES

    def due(self, size: float | None, behind: bool) -> Settle | None:
        """After a survey: what may be settled now, given the `size` of a character on the page.

        A reader that is `behind` its camera traces less often, until it has caught up.
        """
        now, fresh = self._page.frame.seconds, self._page.fresh_cells
        if np.count_nonzero(fresh & ~self._noticed) > 2:
            self.inked_at = now
            self._noticed |= fresh
        allowed = max(each for each in Settle if now - self.inked_at >= each)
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
        along = np.zeros(self._litter.shape, np.uint8)
        cv2.polylines(along, [(s[:, :2] // CELL).astype(np.int32) for s in strokes], False, 1, 7)
        self._litter = self._page.fresh_cells & (along == 0)
        self._traced_at, self._waiting = self._page.frame.seconds, None
        self._gap = min(self._gap * _BACK_OFF, _LONGEST_GAP)

    def note_report(self) -> None:
        """Record that a character has been reported, and its ink retired."""
        self._noticed, self._gap, self._waiting = self._page.fresh_cells.copy(), _RETRACE, None

    def is_uncovered(self, strokes: Sequence[Stroke], left_at: float, size: float | None) -> bool:
        """Whether every place where the pen was, until `left_at`, has been seen since.

        Only there can more ink be hiding. If not, the next trace waits for it.
        """
        views = [v for v in self._page.views if v.seconds <= left_at and len(v.tips)]
        tips = np.array([(*v.tips[0, :2], v.seconds) for v in views if v.tips[0, 2] > 0.25])
        low, high = bounds(strokes)
        reach = 0.1 * (size or 0) + np.maximum((size or (high - low).max()) - (high - low), 0)
        way = np.vstack((tips.reshape(-1, 3), *(each[[0, -1]] for each in strokes)))
        way = way[((way[:, :2] >= low - reach) & (way[:, :2] <= high + reach)).all(axis=1)]
        limit = np.array(self._litter.shape[::-1]) - 1
        # Whatever follows the end of the last stroke may be the rest of it.
        weights = np.where(abs(way[:, 2] - strokes[-1][-1, 2]) < _TAIL, len(way) * _UNSEEN, 1).clip(
            1
        )
        self._waiting = (way[:, :2] // CELL).astype(int).clip(0, limit), way[:, 2], weights
        return self._wait_is_over()

    def _wait_is_over(self) -> bool:
        assert self._waiting is not None
        cells, times, weights = self._waiting
        unseen = self._page.seen_twice_at[cells[:, 1], cells[:, 0]] <= times
        hidden = unseen @ weights / len(times)
        return bool(hidden <= _UNSEEN or self._page.frame.seconds > times.max() + _PATIENCE)


def _is_elongated(cells: Image) -> bool:
    """By their moments, which neither a sloping line nor a stray speck misleads."""
    moments = cv2.moments(cells, binaryImage=True)
    xx, xy, yy = moments["mu20"], moments["mu11"], moments["mu02"]
    across, along = np.linalg.eigvalsh([[xx, xy], [xy, yy]])
    return bool(along > _ELONGATED**2 * across)
