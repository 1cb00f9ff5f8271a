"""Checks the tip's track against the ink.

Lettering on a barrel, or a corner of a machine, moves as the tip does and may look as much like
one. But only the tip leaves marks that stay where they are while it moves on.
"""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, dilate, halve
from inktrace.page._composite import CELL, Composite
from inktrace.page._view import View

_REACH = 32  # cells from the latest ink within which more is looked for
_STAYS = 4  # surveys, with the pen in motion, for which a mark must keep its place
_FAINTEST = 30  # darkness beyond the blank
_BESIDE = 3  # cells from the track that the tip may have reached


class TrackAudit:
    """Takes the surveys of a page, each before it is blended in."""

    def __init__(self, composite: Composite, place: Floats) -> None:
        self.place = place
        """Of the ink that was last seen to stay."""
        self._composite = composite
        self._lasted = np.zeros(composite.seen_at.shape, np.int32)
        self._contrast = 0.0

    @property
    def marks(self) -> Mask:
        """The cells in which something new has stayed."""
        return self._lasted >= _STAYS

    def confirms(self, view: View) -> bool:
        """Whether the view shows that ink has come on the track."""
        on_track = self._new_ink(view) & dilate(self._composite.touched, _BESIDE)
        if confirmed := np.count_nonzero(on_track) > 1:
            self.place = _middle(on_track)
        return bool(confirmed)

    def _new_ink(self, view: View) -> Mask:
        """The cells whose marks have just stayed for long enough."""
        x, y = (self.place // CELL).astype(int).tolist()
        rows, columns = (slice(CELL * (at - _REACH), CELL * (at + _REACH)) for at in (y, x))
        view, new = view.within((rows, columns)), np.zeros(self._lasted.shape, np.bool_)
        if min(view.darkness.shape) < CELL:
            return new
        added = cv2.subtract(view.darkness, dilate(self._composite.blank[view.box], 2))
        darkness = dilate(added, 1)[1::CELL, 1::CELL]
        cells = tuple(slice(each.start // CELL, each.stop // CELL) for each in view.box)
        clear = (halve(view.clarity, 2) > 200) & self._composite.sheet[cells]
        least = max(_FAINTEST, 0.5 * self._contrast)
        lasted = self._lasted[cells]
        lasted[clear & (darkness < 0.6 * least)] = 0
        lasted += (marked := clear & (darkness > least))
        new[cells] = marked & (lasted == _STAYS)
        if len(written := darkness[new[cells] & self._composite.touched[cells]]):
            self._contrast += 0.3 * (float(np.median(written)) - self._contrast)
        return new


def _middle(cells: Mask) -> Floats:
    places = np.argwhere(cells)[:, ::-1]
    return CELL * (places[np.abs(places - np.median(places, axis=0)).sum(axis=1).argmin()] + 0.5)
