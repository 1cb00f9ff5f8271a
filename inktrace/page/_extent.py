"""The part of a page that the ink layer holds. It grows as the sheet is slid along."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from inktrace._pixels import Floats, Image, Indices
from inktrace.page._geometry import grid
from inktrace.page._occlusion import CELL

_AHEAD = 0.1  # of the first size, by which it grows past what is in view
_REACH = 0.65  # of the same, from the middle of a view; a horizon would have no end


@dataclass(frozen=True)
class Extent:
    """Both are x and y in pixels of the page, and are whole numbers of cells."""

    corner: tuple[int, int]
    size: tuple[int, int]

    @property
    def to_page(self) -> Floats:
        """From its own pixels."""
        return grid(self.corner)

    def pixels_at(self, points: Floats, margin: int = 0) -> tuple[Indices, Indices]:
        """The rows and columns that are nearest to points of the page, and so far from its edge."""
        own = np.rint(points - self.corner).astype(int)
        own = own.clip(margin, np.subtract(self.size, margin + 1))
        return own[..., 1], own[..., 0]

    def holds(self, points: Floats) -> bool:
        """Whether they all lie in it."""
        own = points - self.corner
        return bool(((own >= 0) & (own <= self.size)).all())

    def holding(self, points: Floats, first: tuple[int, int]) -> Self:
        """Grown to hold these points. Past twice its `first` size, it gives up the far side."""
        middle, size = np.median(points, axis=0), np.array(first)
        points = points.clip(middle - _REACH * size, middle + _REACH * size)
        if self.holds(points):
            return self
        low, high = np.array(self.corner), np.add(self.corner, self.size)
        under, over = points.min(axis=0) < low, points.max(axis=0) > high
        low = np.where(under, points.min(axis=0) - _AHEAD * size, low)
        high = np.where(over, points.max(axis=0) + _AHEAD * size, high)
        low = np.where(over, np.maximum(low, high - 2 * size), low)
        high = np.minimum(high, low + 2 * size)
        left, top, right, bottom = (np.append(low, high) // CELL * CELL).astype(int).tolist()
        return type(self)((left, top), (right - left, bottom - top))

    def moved(self, picture: Image, old: Self, fill: float = 0) -> Image:
        """A picture of the pixels or cells of an `old` extent, as one of this."""
        step = old.size[0] // picture.shape[1]
        start = np.maximum(self.corner, old.corner)
        stop = np.minimum(np.add(self.corner, self.size), np.add(old.corner, old.size))
        shared = np.array([start, np.maximum(start, stop)])
        own, other = (
            tuple(map(slice, *(shared - each.corner)[:, ::-1] // step)) for each in (self, old)
        )
        moved = np.full((self.size[1] // step, self.size[0] // step), fill, picture.dtype)
        moved[own] = picture[other]
        return moved
