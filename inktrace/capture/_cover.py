"""Which cells of the page are hidden by the hand, the pen or the desk.

A shadow dims the paper and keeps its colour and its pattern, so its inside counts as in view.
Anything else that the page does not explain is cover if it reaches in from the border or is
moving. Fresh ink looks like part of the pen until the pen lifts off it, or moves on without it.
"""

import numpy as np

from inktrace.capture._opencv import cv2
from inktrace.capture._pixels import (
    PAPER,
    Image,
    Mask,
    closing,
    dilate,
    erode,
    opening,
    spread,
    touching,
)

_EDGE = 22  # grey levels across three cells; lower finds fainter pens, and more noise
_MOVED = 14  # grey levels since the last look; lower is stricter about stillness
_LEFT_BEHIND = 0.35  # seconds of stillness while the hand moves; lower frees ink sooner
_AT_REST = 2.5  # the same for a wide shape, which might be a slow brush
_NIB = 8  # cells that the thin end of a pen may reach past its wide part
_PEN_LENGTH = 0.22  # of the picture's shorter side


class Cover:
    """Looks at the cells a few times a second, starting with the first frame's."""

    def __init__(self, light: Image) -> None:
        self.hidden = np.zeros(light.shape, np.bool_)
        self.desk = self.hidden
        """The cells that show the same solid thing as in the first frame."""
        self.active = False
        """Whether something moved since the look before."""
        self._reach = round(_PEN_LENGTH * min(light.shape))
        self._first = self._before = light
        self._rest = light.copy()  # each cell's level when it last moved
        self._still = np.zeros(light.shape, np.float32)
        self._room = self.hidden.copy()  # where the first frame's shadows proved to be the room's
        self._border = ~self.hidden
        self._border[2:-2, 2:-2] = False

    def look(self, light: Image, solid: Mask, page: Image, known: Mask, elapsed: float) -> None:
        """Update `hidden`, given how the `page` should look in the cells that are `known`."""
        moved, crept = _differs(light, self._before), _differs(light, self._rest)
        self._before = light
        cv2.copyTo(light, crept.view(np.uint8), self._rest)
        moving = cv2.boxFilter(moved.view(np.uint8), -1, (5, 5), normalize=False) >= 10
        self.active = np.count_nonzero(moving) > 0.001 * moving.size
        self._still += elapsed * self.active
        self._still *= ~dilate(crept, 1)

        ratio = cv2.divide(light, np.maximum(page, 40), scale=PAPER)
        limit = spread(page, 1) // 2 + _EDGE
        at_rest, altered = self._still > _AT_REST, _differs(light, self._first)
        self._room |= ~altered & (self._still > 2 * _LEFT_BEHIND)
        unexplained = ~at_rest & (dilate(altered, 1) | ~self._room)
        wide = (spread(closing(ratio, 2), 1) > limit) & unexplained
        thin = (spread(ratio, 1) > limit) & (self._still < _LEFT_BEHIND)
        if not known.all():  # print that has never been seen is not all one long pen
            wide |= (spread(closing(ratio, 1), 1) > limit) & unexplained & ~known
            thin &= known | dilate(solid | wide, _NIB)
        strange = erode(dilate(solid | wide | thin | moved, 2), 1)

        # Ink may touch the desk, or run off the picture, without becoming part of the hand.
        desk = dilate(~known, 3) & ~dilate(opening(altered, 1), 2)
        running_off = dilate(known & at_rest & (light < 0.3 * PAPER), 3)
        hand = touching(strange & ~desk, (self._border & ~running_off) | moving)
        if not known.all():
            hand |= touching(strange & (desk | ~known), self._border)
        self.hidden, self.desk = dilate(hand, 1), solid & ~altered & self._room

    def near_a_point(self) -> Mask:
        """The cells around the pointed parts of the cover, one of which is the pen's tip."""
        body = opening(self.hidden, 4)
        side = 2 * (self._reach // 2) + 1
        filled = cv2.blur(body.view(np.uint8) * np.uint8(255), (side, side))
        return dilate(body & (filled < 0.4 * 255), self._reach // 3)


def _differs(light: Image, other: Image) -> Mask:
    """Slack in proportion to the local contrast forgives ink that trembles in the picture."""
    return cv2.absdiff(light, other) > np.minimum(spread(light, 1), spread(other, 1)) // 3 + _MOVED
