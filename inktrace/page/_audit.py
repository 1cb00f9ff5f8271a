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
_FADING = 0.9  # the weight of what the survey before saw
# Cells of ink off the track that refute it: so many, and so many for each cell on it.
_ENOUGH, _FOR_EACH = 9.0, 2.0
_AT_ONCE = 4  # cells that one survey may add to those


class TrackAudit:
    """Takes the surveys of a page, each before it is blended in."""

    def __init__(self, composite: Composite, place: Floats) -> None:
        self.place = place
        """Of the ink that was last seen to stay."""
        self.confirmed_at = -np.inf
        """When ink last came on the track."""
        self._composite = composite
        self._lasted = np.zeros(composite.seen_at.shape, np.int32)
        self._astray = np.zeros(composite.seen_at.shape, np.float32)
        self._on_track, self._contrast = 0.0, 0.0

    @property
    def marks(self) -> Mask:
        """The cells in which something new has stayed."""
        return self._lasted >= _STAYS

    def refute(self, view: View) -> Mask | None:
        """The cells of the ink that the track has missed, once they show it to be wrong."""
        new = self._new_ink(view)
        on_track = new & dilate(self._composite.touched, _BESIDE)
        self._on_track = _FADING * self._on_track + np.count_nonzero(on_track)
        astray = new & ~on_track
        # What comes all at once may be an inset picture, or a shadow.
        self._astray = _FADING * self._astray + astray * min(_AT_ONCE / max(astray.sum(), 1), 1)
        if astray.any() and self._astray.sum() > _ENOUGH + _FOR_EACH * self._on_track:
            missed, self.place = self._astray > 0.03, _middle(astray)
            self._astray[:] = 0
            return missed
        if np.count_nonzero(on_track) > 1:
            self.place, self.confirmed_at = _middle(on_track), view.seconds
        return None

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
