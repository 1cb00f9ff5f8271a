"""The ink as a camera saw it, which holds whatever tracing has missed or got wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # its parts load when first used, so tablet ink pays for none
from numpy.typing import NDArray

from inktrace.ink import Stroke
from inktrace.picture._strip import HEIGHT, Band, Floats, along_ink

_MARK = 0.3  # of a line's usual darkness, from which a pixel is ink
_NOISE = 0.12  # of the same, which is taken off every pixel
_GAP = 5  # pixels over which a hairline may fade, and still hold ink together
_MOST_POINTS = 3000
_REACH = 0.7  # heights from the strokes of a line, beyond which ink is no part of it


@dataclass(frozen=True, eq=False)
class Photo:
    """A picture of the ink alone, with the strokes that were traced from it."""

    darkness: Floats
    """From 0, to 1 for a usual line."""
    corner: Floats
    traced: Floats
    """Points along the strokes, on the page."""
    marks: Floats
    """Points on the ink that hangs together with those."""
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
        traced, is_ink = np.vstack(along_ink(strokes)), darkness > _MARK
        parts = scipy.ndimage.label(scipy.ndimage.maximum_filter(is_ink, _GAP))[0]
        touched = scipy.ndimage.map_coordinates(parts, (traced - corner).T[::-1], order=0)
        marks = np.argwhere(is_ink & np.isin(parts, touched))[:, ::-1] + corner
        return cls(darkness, np.array(corner), traced, marks[:: len(marks) // _MOST_POINTS + 1])

    def seen(self, view: Floats) -> "Photo":
        """After one more turn, flip or slant."""
        return replace(self, view=self.view @ view)

    def ink_of(self, points: Floats) -> tuple[Floats, Floats]:
        """The marks that are nearest to these of the traced points, and how far from them."""
        own = scipy.spatial.KDTree(points @ np.linalg.inv(self.view)).query(self.marks)[0]
        nearest = own < scipy.spatial.KDTree(self.traced).query(self.marks)[0] + 2
        return self.marks[nearest] @ self.view, own[nearest]

    def strip(self, band: Band, points: Floats) -> NDArray[np.uint8]:
        """The darkness of a band, without the ink of any strokes but those through the points."""
        back = np.linalg.inv(self.view)
        fine = int(np.clip(np.ceil(band.height / HEIGHT), 1, 6))
        x, y = np.moveaxis(band.grid(fine) @ back - self.corner, -1, 0)
        strip = scipy.ndimage.map_coordinates(self.darkness, (y, x), order=1)
        strip = strip.reshape(HEIGHT, fine, -1, fine).mean(axis=(1, 3))
        inked = band.grid(1)[strip > 0] @ back
        own, any_ = (
            scipy.spatial.KDTree(each).query(inked)[0] for each in (points @ back, self.traced)
        )
        strip[strip > 0] *= own < np.minimum(any_ + 2, _REACH * band.height)
        if (strip > _NOISE).any():  # a fine line pales as it is reduced
            strip = (strip / max(np.percentile(strip[strip > _NOISE], 85), _MARK)).clip(0, 1)
        return np.rint(255 * strip).astype(np.uint8)
