"""Views of the page, cut from frames: the window around the tip, or all that is in sight."""

from dataclasses import dataclass, replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, box_around, dilate, erode, scaled
from inktrace.page._composite import CELL
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, warp
from inktrace.page._survey import Survey
from inktrace.page._tip_tracker import WINDOW, CloseUp
from inktrace.page._view import InkLook, View, clarity_of, darkness_of, shading_of

_RIM = 6  # pixels of the window in which neither the paper's level nor the segmentation is sound


@dataclass(frozen=True)
class Steadier:
    """For one page. A `barrel` holds the corners of what the pen covers, if that is known."""

    cells: tuple[int, ...]
    """The page's width and height, in cells."""
    ink: InkLook

    def close_view(self, posed: Posed, close: CloseUp, barrel: Floats) -> View:
        """The window around the tip."""
        size = WINDOW, WINDOW
        grey = self.ink.grey(close.picture)
        clarity = clarity_of(dilate(cv2.resize(close.scene.hidden, size), 1))
        clarity *= posed.reach(grid(close.corner), size)
        darkness = darkness_of(grey, self.ink)
        view = View(posed.frame.seconds, posed.pose, close.corner, darkness, clarity, close.tips)
        if len(close.tips):
            tip = (close.tips[0, :2] - close.corner).clip(0, WINDOW - 1)
            view = replace(view, shading=shading_of(grey, tip, self.ink))
        _hide(view, barrel)
        rows, columns = (slice(each.start + _RIM, each.stop - _RIM) for each in view.box)
        page = slice(0, self.cells[1] * CELL), slice(0, self.cells[0] * CELL)
        return view.within((rows, columns)).within(page)

    def whole_view(self, posed: Posed, seen: Survey, barrel: Floats) -> View:
        """All of the page that the survey shows."""
        clear = self.on_cells(clarity_of(dilate(seen.scene.hidden, 1)), posed, seen)
        clear *= erode(posed.reach(grid((0, 0), CELL), (self.cells[0], self.cells[1])), 1)
        clear[0, 0] |= not clear.any()  # so that the box is never empty
        box = box_around(clear > 0, 3)
        rows, columns = scaled(box, CELL)
        corner = columns.start, rows.start
        size = columns.stop - columns.start, rows.stop - rows.start
        picture = posed.cut(grid(corner), size, colour=self.ink.channel is not None)
        darkness = darkness_of(self.ink.grey(picture), self.ink)
        clarity, tips = cv2.resize(clear[box], size), np.zeros((0, 3))
        view = View(posed.frame.seconds, posed.pose, corner, darkness, clarity, tips)
        _hide(view, barrel)
        return view

    def on_cells(self, shares: Image, posed: Posed, seen: Survey) -> Image:
        """A map of the survey, on the cells of the page."""
        onto = np.linalg.solve(seen.to_frame, posed.pose @ grid((0, 0), CELL))
        return warp(shares, onto, (self.cells[0], self.cells[1]))


def _hide(view: View, corners: Floats) -> None:
    if len(corners):
        cv2.fillConvexPoly(view.clarity, np.rint(corners - view.corner).astype(np.int32), 0)
