"""The band of a page that holds one line, straightened into a strip of pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from inktrace.ink import Stroke, arc_lengths

Floats: TypeAlias = NDArray[Any]

HEIGHT = 48
"""Of every strip, in pixels."""
_FILL = 0.86  # of that, which the writing takes up
_SMOOTHING = 2.0  # heights over which the middle of the line is averaged
_CORE, _CORE_FILL = 0.62, 0.48  # the share of the ink that is no flourish, and of the height for it
_PEN, _FINE = 1.7, 3  # pixels across a drawn line, and the factor by which it is drawn larger
_POINTS = 24  # for each stroke, on average, that stand for its ink


@dataclass(frozen=True, eq=False)
class Band:
    """It follows a line that climbs or wanders. Lengths are those of the strokes."""

    knots: Floats
    middles: Floats
    """The y of the line at each x of the `knots`, whose first and last are the ink's ends."""
    height: float
    stretch: float = 1.0
    """How much wider than they are the characters are shown."""
    margin: int = 20
    """Pixels of paper at each end of its strip."""
    gamma: float = 1.0
    """The power to which a photo's darkness is raised. Lower brings out hairlines."""

    @classmethod
    def around(cls, ink: Floats, least: float) -> "Band":
        """For points spread evenly over the ink of a line, which is at `least` so high."""
        along, across = ink.T
        height = max(np.ptp(across), least)
        for _ in range(2):  # the height of a line that climbs is known only once it is straight
            knots = np.linspace(along.min(), along.max(), int(np.ptp(along) / height) + 2)
            nearest = np.rint(np.interp(along, knots, np.arange(len(knots)))).astype(int)
            counts, sums = (np.bincount(nearest, each, len(knots)) for each in (None, across))
            weights = np.exp(-(((knots[:, None] - knots) / (_SMOOTHING * height)) ** 2) / 2) + 1e-9
            middles = weights @ sums / (weights @ counts)
            top, bottom = np.percentile(across - np.interp(along, knots, middles), (0.5, 99.5))
            height = max(bottom - top, least)
        return cls(knots, middles + (top + bottom) / 2, height / _FILL)

    @property
    def width(self) -> int:
        """Of its strip."""
        return int(np.ptp(self.knots) * self._scales[0] + 2 * self.margin)

    @property
    def _scales(self) -> Floats:
        return np.array([self.stretch, 1]) * HEIGHT / self.height

    def core(self, ink: Floats) -> "Band":
        """The part in which the ink is densest, which leaves flourishes out."""
        across = np.sort(self.to_strip(ink)[:, 1] / HEIGHT - 0.5) * self.height
        count = max(int(_CORE * len(across)), 1)
        first = int((across[count:] - across[:-count]).argmin())
        top, bottom = across[[first, first + count]]
        height = max((bottom - top) / _CORE_FILL, self.height / 4)
        if height > self.height:
            return self
        return replace(self, middles=self.middles + (top + bottom) / 2, height=height)

    def to_strip(self, points: Floats) -> Floats:
        """Shape (points, 2), in pixels."""
        along, across = points[:, :2].T
        flat = along - self.knots[0], across - np.interp(along, self.knots, self.middles)
        return np.column_stack(flat) * self._scales + (self.margin, HEIGHT / 2)

    def grid(self, fine: int) -> Floats:
        """Shape (rows, columns, 2): where each pixel lies, in a strip so many times as large."""
        x, y = ((np.arange(fine * each) + 0.5) / fine for each in (self.width, HEIGHT))
        along = (x - self.margin) / self._scales[0] + self.knots[0]
        middles = np.interp(along, self.knots, self.middles)
        across = (y[:, None] - HEIGHT / 2) / self._scales[1] + middles
        return np.stack(np.broadcast_arrays(along, across), axis=-1)

    def draw(self, strokes: Sequence[Stroke]) -> NDArray[np.uint8]:
        """The darkness of its strip, if these strokes are all that is on the page."""
        image = Image.new("L", (_FINE * self.width, _FINE * HEIGHT))
        pen, radius = ImageDraw.Draw(image), _FINE * _PEN / 2
        for stroke in strokes:
            points = (_FINE * self.to_strip(stroke)).clip(-1e5, 1e5)
            pen.line(points.ravel().tolist(), 255, round(2 * radius))
            for x, y in points[[0, -1]].tolist():
                pen.ellipse((x - radius, y - radius, x + radius, y + radius), 255)
        return np.asarray(image.reduce(_FINE))


def along_ink(strokes: Sequence[Stroke]) -> list[Floats]:
    """For each stroke, points that are about as far apart as those of the others."""
    points, ends = np.vstack([each[:, :2] for each in strokes]), np.cumsum([*map(len, strokes)])
    along = arc_lengths(points)
    firsts = along[np.append(0, ends[:-1])]
    lengths = along[ends - 1] - firsts
    counts = (2 + _POINTS * max(len(strokes), 12) * lengths / (lengths.sum() or 1)).astype(int)
    starts = counts.cumsum() - counts
    steps = np.arange(counts.sum()) - starts.repeat(counts)
    wanted = firsts.repeat(counts) + steps * (lengths / (counts - 1)).repeat(counts)
    return np.split(np.column_stack([np.interp(wanted, along, e) for e in points.T]), starts[1:])
