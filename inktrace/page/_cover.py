"""Which cells of the page are hidden by the hand, the pen or the desk.

A shadow dims the paper and keeps its colour and its pattern, so its inside counts as in view.
Anything else that the page does not explain is cover if it reaches in from the border or is
moving. Fresh ink looks like part of the pen until the pen lifts off it, or moves on without it.
"""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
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

_EDGE = 22  # grey levels; lower finds fainter pens, and more noise
_MOVED = 14  # grey levels since the last look; lower is stricter about stillness
_LEFT_BEHIND = 0.25  # seconds of stillness while the hand moves; lower frees ink sooner
_AT_REST = 2.5  # the same for a wide shape, which might be a slow brush
_SMEAR = 2  # cells from the hand's sharp parts within which a moving shade is the hand too
_NIB = 6  # cells that the thin end of a pen may reach past its wide part
_CONE = 16  # the same for a pale pen
_FAINT = PAPER * 2 // 3  # the darkest that a pale pen's outline may be; lower holds ink back too
_PEN_LENGTH = 0.22  # of the picture's shorter side


class Cover:
    """Looks at the cells a few times a second, starting with the first frame's."""

    def __init__(self, light: Image) -> None:
        self.hidden = np.zeros(light.shape, np.bool_)
        self.changed = self.hidden
        """The cells, hidden or not, that do not look like the page."""
        self.calm = 0.0
        """Seconds for which nothing has moved."""
        self._first = light
        self._rest = light.copy()  # each cell's level when it last moved
        self._shapes = closing(light, 2)  # the last look, without its thin lines
        self._still = np.zeros(light.shape, np.float32)
        self._room = self.hidden.copy()  # where the first frame's shadows proved to be the room's
        self._border = ~self.hidden
        self._border[2:-2, 2:-2] = False

    def look(
        self, light: Image, solid: Mask, page: Image, known: Mask, elapsed: float, steady: bool
    ) -> None:
        """Update `hidden`, given how the `page` should look in the cells that are `known`.

        Unless the picture is known to be `steady`, ink may never rest, and is let go sooner.
        """
        moving = self._follow_motion(light, elapsed)
        at_rest, altered = self._still > _AT_REST, _differs(light, self._first)
        self._room |= ~altered & (self._still > 3 * _LEFT_BEHIND)

        ratio = cv2.divide(light, np.maximum(page, 40), scale=PAPER)
        limit = spread(page, 1) // 2 + _EDGE
        edges = _sharpness(ratio) > limit
        wide = _sharpness(closing(ratio, 2)) > limit
        if not known.all():  # a pale pen in the first frame must not pass for old writing
            wide |= (_sharpness(closing(ratio, 1)) > limit) & ~known
        wide &= _sharpness(light) > _EDGE // 2  # or else it is the page that is wrong
        wide &= ~at_rest & (dilate(altered, 1) | ~self._room)
        moving &= dilate(solid | wide, _SMEAR)
        shapes = closing(solid | wide | moving, 2)

        # Ink may touch the desk, or run off the picture, without becoming part of the hand.
        desk = dilate(~known, 3) & ~dilate(opening(altered, 1), 2)
        running_off = dilate(known & at_rest & (light < PAPER * 3 // 10), 3)
        body = touching(shapes & ~desk, (self._border & ~running_off) | moving)
        nib = dilate(body, _NIB)
        if steady:  # all that shows of a white pen's cone is its faint outline
            nib = nib | (dilate(opening(body, 3), _CONE) & (erode(ratio, 1) > _FAINT))
        if not known.all():  # the desk, and a hand that has not moved since the first frame
            fixed = touching(shapes & (desk | ~known), self._border)
            body, nib = body | fixed, nib | (dilate(fixed, _NIB) & ~known)
        nib = nib & dilate(edges & (self._still < _LEFT_BEHIND), 1)
        self.hidden = dilate(touching(body | nib, body), 1)
        self.changed = edges | shapes

    def _follow_motion(self, light: Image, elapsed: float) -> Mask:
        """Count how long each cell has been still while others moved. Returns what moves."""
        # Thin ink moves too when the camera shakes, and must be seen before it can be followed.
        before, self._shapes = self._shapes, closing(light, 2)
        moving = opening(dilate(_differs(self._shapes, before), 1), 2)
        crept = _differs(light, self._rest)
        cv2.copyTo(light, crept.view(np.uint8), self._rest)
        active = np.count_nonzero(moving) > 0.002 * moving.size
        self.calm = 0.0 if active else self.calm + elapsed
        self._still += elapsed * active
        self._still *= ~dilate(crept, 1)
        return moving

    def near_a_point(self) -> Mask:
        """The cells around the pointed parts of the cover, one of which is the pen's tip."""
        body = opening(self.hidden, 4)
        reach = round(_PEN_LENGTH * min(body.shape))
        side = 2 * (reach // 2) + 1
        filled = cv2.blur(body.view(np.uint8) * np.uint8(255), (side, side))
        return dilate(body & (filled < 100), reach // 3)


def _sharpness(ratio: Image) -> Image:
    """About the height of a step nearby, and nothing for the even slope of a soft shadow."""
    return cv2.multiply(dilate(cv2.absdiff(ratio, cv2.blur(ratio, (5, 5))), 1), 3)  # type: ignore[call-overload, no-any-return]


def _differs(light: Image, other: Image) -> Mask:
    """Slack in proportion to the local contrast forgives ink that trembles in the picture."""
    return cv2.absdiff(light, other) > np.minimum(spread(light, 1), spread(other, 1)) // 3 + _MOVED
