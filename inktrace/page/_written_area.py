"""Which of the marks that have come on a page may be writing."""

from collections.abc import Callable

import numpy as np

from inktrace._pixels import Box, Image, Mask, box_around, dilate, erode
from inktrace.page._ink_layer import InkLayer
from inktrace.page._occlusion import Visibility

_RATE = 0.2  # of the belief that a cell is on the sheet, which one sight of plain paper gives
_RIM = 2  # cells along the edge of the sheet, whose shadow would pass for a line


class WrittenArea:
    """Masks of cells. Ink was first `found` in some, and more may come within `reach` of a hand."""

    def __init__(self, found: Mask, reach: int) -> None:
        self.fresh, self.lasting = np.zeros_like(found), np.zeros_like(found)
        """Where there is ink that has not been reported, and where that has stayed for a while."""
        self.hand_is_near = False
        self._found, self._reached, self._reach = found, found.copy(), reach
        self._belief = found.astype(np.float32)
        self._views = self._views_with_hand = 0

    @property
    def sheet(self) -> Mask:
        """The paper that is written on."""
        return self._belief > 0

    @property
    def written(self) -> Mask:
        """The fresh ink, and the last that was sure. It is never empty."""
        return self._found | self.lasting

    @property
    def has_hand(self) -> bool:
        """Whether one is mostly in view, as it is not in a recording of a screen."""
        return 2 * self._views_with_hand > self._views

    def box(self, sight: Visibility, whole: bool) -> Box | None:
        """Take in a frame's paper. Returns what it shows of the sheet, or of that near the ink."""
        self._belief += np.where(sight.plain, _RATE, -_RATE / 5 * sight.clear)
        shown = sight.inside & (np.clip(self._belief, 0, 1, out=self._belief) > 0)
        if not whole:
            shown &= dilate(self.written | self.fresh, 2 * self._reach)
        return box_around(shown, 4) if shown.any() else None

    def update(self, layer: InkLayer, hand: Mask) -> None:
        """After the layer has taken in a view."""
        self._views, self._views_with_hand = (
            self._views + 1,
            self._views_with_hand + bool(hand.any()),
        )
        self.fresh = layer.inked_cells & erode(self.sheet, _RIM)
        # Where a hand is at work, what changes far from it is a clock, a caption or an inset.
        near_hand = dilate(hand, self._reach)
        self._reached |= near_hand | dilate(self.lasting, self._reach)
        if self.has_hand:
            self.fresh &= self._reached
        self.lasting = layer.lasting(self.fresh)
        self.hand_is_near = bool((near_hand & self.lasting).any())

    def move(self, moved: Callable[[Image], Image]) -> None:
        """With the layer, to another extent."""
        cells = self.fresh, self.lasting, self._found, self._reached, self._belief
        self.fresh, self.lasting, self._found, self._reached, self._belief = map(moved, cells)

    def forget(self, layer: InkLayer) -> None:
        """After the layer has been told that some of its ink is old."""
        self._found = dilate(self.lasting, 1) if self.lasting.any() else self._found
        self.fresh = self.fresh & layer.inked_cells
        self._reached &= dilate(self.fresh, self._reach)
