"""Holds the poses that were found going back in time to the ink, as the frames are played forward.

Going back, the ink unwrites itself, so on a bare sheet a jolt is never put right.
"""

from collections.abc import Callable

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Box, Floats, Image, Mask, box_around, enlarge, scaled
from inktrace.page._geometry import grid
from inktrace.page._occlusion import CELL

_REACH = 12  # cells
_FEWEST = 5  # cells of ink
_IN_PLACE, _FOUND = 0.45, 0.6  # of a perfect match: where the ink should be, and elsewhere
_IN_VIEW = 0.9  # of its cells
_AWAY = 0.003  # of a perfect match, for each pixel of a shift
_PATIENCE = 0.5  # seconds for which the ink may be nowhere, as in the blur of a jolt


class Anchor:
    """The `correction` takes the page to where it lies in the given poses."""

    def __init__(self) -> None:
        self.correction: Floats = np.eye(3)
        self._lost_at = np.inf

    def hold(
        self,
        page: Image,
        ink: Mask,
        darkness: Callable[[Box], Image],
        paper: Callable[[], Mask],
        seconds: float,
    ) -> bool:
        """Seek the marks that the `page` has in the cells of `ink`. False if the view is no use.

        The view gives its `darkness` in a box of cells, and the cells that are surely `paper`.
        """
        if np.count_nonzero(ink) < _FEWEST:
            return True
        box = box_around(ink, 1)
        marks = (page[scaled(box, CELL)] * enlarge(ink[box], CELL)).astype(np.float32)
        # Dark flanks count against a match, or any pen would be one.
        line = marks - cv2.blur(marks, (2 * CELL + 1,) * 2)
        line /= np.vdot(line, marks) + 1
        rows, columns = (slice(each.start - _REACH, each.stop + _REACH) for each in box)
        seen = np.minimum(darkness((rows, columns)), marks.max()).astype(np.float32)
        matches = cv2.matchTemplate(seen, line, cv2.TM_CCORR)
        shifts = np.indices(matches.shape)[::-1].reshape(2, -1).T - _REACH * CELL
        matches = np.minimum(matches.ravel(), 1)
        best = int((matches - _AWAY * np.hypot(*shifts.T)).argmax())
        if matches[len(matches) // 2] < _IN_PLACE and paper()[ink].mean() > _IN_VIEW:
            if matches[best] < _FOUND:
                self._lost_at = min(self._lost_at, seconds)
                return seconds > self._lost_at + _PATIENCE
            if self._lost_at < seconds:  # marks that move with no blur are those of a thin pen
                self.correction = self.correction @ grid(shifts[best])
        self._lost_at = np.inf
        return True
