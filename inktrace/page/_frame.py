"""A frame as an image pyramid, from which any view of it can be cut at the right sharpness."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import isfinite, log2

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, halve
from inktrace.capture import MAX_FRAME_SIDE
from inktrace.page._geometry import grid, magnification, warp

_LEAST_SIDE = 32
_MOST_PIXELS = 2200  # along the finest level; a larger frame is halved
_COARSEST = 100  # pixels along the last level, at the most
_BLACK = 12  # the grey level that a picture's brightest parts must pass
_SAME = 5  # grey levels by which a repeated frame may differ after compression


@dataclass(frozen=True)
class Frame:
    """Making one needs no memory of earlier frames, so any thread may do it.

    Places in a frame are always given in the pixels of the picture as it came.
    """

    seconds: float
    size: tuple[int, int]
    """Width and height, as it came."""
    grey: tuple[Image, ...]
    """Each level is half the one before."""
    scale: int
    """How many times smaller than the picture the first level is."""
    paint: Callable[[], Image]
    """Gives the `picture`, which may have to be decompressed."""

    @cached_property
    def picture(self) -> Image:
        """BGR, of the size of the first level."""
        return self.paint()

    @cached_property
    def colour(self) -> tuple[Image, ...]:
        """The levels in BGR. Most frames need only the first, which is the `picture`."""
        return levels_of(self.picture)

    @property
    def is_black(self) -> bool:
        """Whether there is nothing to see, as before a fade."""
        return int(self.grey[-1].max()) < _BLACK

    @property
    def brightness(self) -> float:
        """The grey level of the brightest large part."""
        return float(np.percentile(self.grey[-1], 90))

    def without_colour(self) -> "Frame":
        """For one that is kept long: it takes a quarter of the memory."""
        finest = self.grey[0]
        return replace(self, paint=lambda: cv2.cvtColor(finest, cv2.COLOR_GRAY2BGR))

    def repeats(self, other: "Frame", *, roughly: bool = False) -> bool:
        """Whether nothing has moved since the other frame. A sensor's noise passes `roughly`."""
        level = min(1 + 2 * roughly + (max(self.grey[0].shape) > 1300), len(self.grey) - 1)
        return (
            self.grey[0].shape == other.grey[0].shape
            and cv2.norm(self.grey[level], other.grey[level], cv2.NORM_INF) <= _SAME
        )

    def overview(self, side: int) -> tuple[Floats, tuple[int, int]]:
        """The matrix and size of a view of it all, with at most so many pixels along a side."""
        step = max(max(self.size) / side, 1)
        return grid((0, 0), step), (int(self.size[0] / step), int(self.size[1] / step))

    def level_for(self, matrix: Floats, at: ArrayLike) -> tuple[int, Floats]:
        """The level to sample a view from, and the homography from the view to that level."""
        wanted = log2(max(magnification(matrix, at) / self.scale, 1)) + 0.35
        level = min(int(wanted), len(self.grey) - 1)
        return level, grid((0, 0), 1 / (self.scale << level)) @ matrix

    def cut(self, matrix: Floats, size: tuple[int, int], *, colour: bool = False) -> Image:
        """The view of a width and height that `matrix` takes into the frame."""
        level, matrix = self.level_for(matrix, np.divide(size, 2))
        levels = (self.colour if level else (self.picture,)) if colour else self.grey
        return warp(levels[level], matrix, size, border=cv2.BORDER_REPLICATE)

    def reach(self, matrix: Floats, size: tuple[int, int]) -> Image:
        """For the same view, 1 where it is inside the frame and 0 where it is not."""
        inside = np.ones((self.size[1] // 4, self.size[0] // 4), np.uint8)
        return warp(inside, grid((0, 0), 1 / 4) @ matrix, size, cv2.INTER_NEAREST)


@dataclass(frozen=True)
class Posed:
    """A frame, and how the page lies in it."""

    frame: Frame
    pose: Floats
    """From the page to the frame."""

    def cut(self, window: Floats, size: tuple[int, int], *, colour: bool = False) -> Image:
        """The view that `window` takes onto the page."""
        return self.frame.cut(self.pose @ window, size, colour=colour)

    def reach(self, window: Floats, size: tuple[int, int]) -> Image:
        """For the same view, 1 where it is inside the frame and 0 where it is not."""
        return self.frame.reach(self.pose @ window, size)


def prepare_frame(picture: ArrayLike, seconds: float) -> Frame:
    """Check a BGR or grey picture and its time. The frame may keep the picture itself."""
    picture = _checked(np.asarray(picture))
    if not isinstance(seconds, int | float | np.number) or not isfinite(seconds):
        raise InktraceError(f"a frame's time must be a number of seconds, not {seconds!r}")
    halvings = 0
    while max(picture.shape) >> halvings > _MOST_PIXELS:
        halvings += 1
    finest = halve(picture, halvings)
    if picture.ndim == 2:
        finest = cv2.cvtColor(finest, cv2.COLOR_GRAY2BGR)
    return pyramid(finest, float(seconds), (picture.shape[1], picture.shape[0]), 1 << halvings)


def pyramid(finest: Image, seconds: float, size: tuple[int, int], scale: int) -> Frame:
    """The frame whose first level this is."""
    grey = levels_of(cv2.cvtColor(finest, cv2.COLOR_BGR2GRAY))
    return Frame(seconds, size, grey, scale, lambda: finest)


def levels_of(finest: Image) -> tuple[Image, ...]:
    """The picture, and its halves down to a thumbnail."""
    levels = [finest]
    while max(levels[-1].shape) > _COARSEST:
        levels.append(halve(levels[-1], 1))
    return tuple(levels)


def _checked(picture: Image) -> Image:
    if picture.ndim == 3 and picture.shape[2] in (1, 4):
        picture = picture[:, :, 0] if picture.shape[2] == 1 else picture[:, :, :3]
    if picture.dtype != np.uint8 or picture.ndim < 2 or picture.shape[2:] not in ((), (3,)):
        raise InktraceError(
            f"a frame must be BGR or grey uint8, not {picture.dtype} {picture.shape}"
        )
    (height, width), least, most = picture.shape[:2], _LEAST_SIDE, MAX_FRAME_SIDE
    if min(height, width) < least or max(height, width) > min(most, 16 * min(height, width)):
        raise InktraceError(
            f"a frame of {width}×{height} is not {least} to {most} pixels a side and within 16 to 1"
        )
    return np.ascontiguousarray(picture)
