"""The places on a sheet whose characters have been reported, so that none is reported twice."""

from dataclasses import dataclass

import numpy as np

from inktrace._pixels import PAPER, Mask, box_around
from inktrace.page import Page, Sheet

_INKED = PAPER * 9 // 10
_LEFT = 0.1  # the share of a character's ink that may remain when it counts as rubbed out
_CLEARANCE = 8  # cells; with the hand nearer than this, the ink may only seem gone


@dataclass(frozen=True)
class _Place:
    box: tuple[slice, slice]
    around: tuple[slice, slice]
    inked: Mask


class Reported:
    """A place is free again once its character is rubbed out, as on a whiteboard."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.cells = np.zeros(shape, np.bool_)
        self._places: list[_Place] = []

    def add(self, cells: Mask, page: Page) -> None:
        """Take the box of one more character."""
        box = box_around(cells)
        self.cells |= cells
        self._places.append(_Place(box, box_around(cells, _CLEARANCE), page.cells[box] < _INKED))

    def keep_up(self, sheet: Sheet) -> None:
        """Count ink that shows late in a reported place as old, and free the places left bare."""
        page = sheet.page
        late = page.fresh & self.cells
        if late.any():
            page.retire(late)
        places = []
        for place in self._places:
            left = np.count_nonzero(page.cells[place.box][place.inked] < _INKED)
            if (
                left >= _LEFT * np.count_nonzero(place.inked)
                or sheet.cover.hidden[place.around].any()
            ):
                places.append(place)
            else:
                self.cells[place.box] = False
                page.wipe(place.around)
        self._places = places
