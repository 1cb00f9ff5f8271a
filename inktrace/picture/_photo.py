"""The ink as a camera saw it, which holds whatever tracing has missed or got wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace._pixels import dilate, points_of, touching
from inktrace.ink import Stroke
from inktrace.picture._strip import HEIGHT, Band, Floats, along_ink

_MARK = 0.3  # of a line's usual darkness, from which a pixel is ink
_NOISE = 0.12  # of the same, which is taken off every pixel
_GAP = 2  # pixels each way over which a hairline may fade, and still hold ink together
_MOST_POINTS = 3000
_WIDEST = 30_000  # pixels that OpenCV can remap at once
_TIE = 2  # pixels by which ink may be nearer to other strokes, and still count for these
_REACH = 0.7  # heights from the strokes of a line, beyond which ink is no part of it


@dataclass(frozen=True, eq=False)
class Photo:
    """A picture of the ink alone, with the strokes that were traced from it."""

    darkness: Floats
    """From 0, to 1 for a usual line."""
    corner: Floats
    away: Floats
    """For each pixel, the distance to the nearest stroke."""
    marks: Floats
    """The x and y, in the picture, of ink that hangs together with the strokes."""
    view: Floats = field(default_factory=lambda: np.eye(2))
    """A point of the page times this is where the reader of the strokes has it."""

    @classmethod
    def of(
        cls,
        ink: NDArray[np.uint8],
        corner: tuple[int, int],
        contrast: float,
        strokes: Sequence[Stroke],
    ) -> "Photo":
        """`contrast` is the share of 255 that a usual line has in `ink`."""
        darkness = ((ink / np.float32(255 * contrast) - _NOISE) / (1 - _NOISE)).clip(0, 1)
        away = _distances(darkness.shape, np.vstack(along_ink(strokes)) - corner)
        is_ink = darkness > _MARK
        marks = points_of(is_ink & touching(dilate(is_ink, _GAP), away == 0))
        return cls(darkness, np.array(corner), away, marks[:: len(marks) // _MOST_POINTS + 1])

    def seen(self, view: Floats) -> "Photo":
        """After one more turn, flip or slant."""
        return replace(self, view=self.view @ view)

    def ink_of(self, points: Floats) -> tuple[Floats, Floats]:
        """The marks that are nearest to these of the traced points, and how far from them."""
        x, y = self.marks.T
        own = self._away_from(points)[y, x]
        nearest = own < self.away[y, x] + _TIE
        return (self.marks[nearest] + self.corner) @ self.view, own[nearest]

    def strip(self, band: Band, points: Floats) -> NDArray[np.uint8]:
        """The darkness of a band, without the ink of any strokes but those through the points."""
        fine = int(np.clip(np.ceil(band.height / HEIGHT), 1, 6))
        is_own = self._away_from(points) < np.minimum(self.away + _TIE, _REACH * band.height)
        own, places = self.darkness * is_own, self._in_picture(band.grid(fine)).astype(np.float32)
        parts = np.array_split(places, places.shape[1] // _WIDEST + 1, axis=1)
        strip = np.hstack([cv2.remap(own, each, None, cv2.INTER_LINEAR) for each in parts])
        strip = cv2.resize(strip, (band.width, HEIGHT), interpolation=cv2.INTER_AREA)
        if (strip > _NOISE).any():  # a fine line pales as it is reduced
            strip = (strip / max(np.percentile(strip[strip > _NOISE], 85), _MARK)).clip(0, 1)
        return np.rint(255 * strip**band.gamma).astype(np.uint8)

    def _in_picture(self, points: Floats) -> Floats:
        return points @ np.linalg.inv(self.view) - self.corner

    def _away_from(self, points: Floats) -> Floats:
        return _distances(self.darkness.shape, self._in_picture(points))


def _distances(shape: tuple[int, ...], points: Floats) -> Floats:
    """From each pixel of a picture to the nearest of the points that lie in it."""
    pixels, is_far = np.rint(points).astype(int), np.ones(shape, np.uint8)
    x, y = pixels[((pixels >= 0) & (pixels < shape[::-1])).all(axis=1)].T
    is_far[y, x] = 0
    return cv2.distanceTransform(is_far, cv2.DIST_L2, cv2.DIST_MASK_5)
