"""A part of one frame, steadied onto the page and freed of the lighting."""

from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, closing, opening

_SHADING = 12  # cells along the shading, of five pixels each

Box: TypeAlias = tuple[slice, slice]
"""Rows and columns of the page."""


@dataclass(frozen=True)
class View:
    """What one frame showed around the pen."""

    seconds: float
    pose: Floats
    """From the page to the frame."""
    corner: tuple[int, int]
    """x and y on the page of the pictures' first pixel."""
    darkness: Image
    """From 0 for bare paper to 255 for black, or for white chalk."""
    clarity: Image
    """From 0 where the paper is hidden to 255 where it is in plain view."""
    tips: Floats
    """Rows of x and y on the page, and the chance that the tip is there; the likeliest first."""
    shading: Floats = field(default_factory=lambda: np.zeros(_SHADING**2, np.float32))
    """The light around the tip, coarse and without the ink: it shows the pen's shadow."""

    @property
    def box(self) -> Box:
        """Where the pictures lie."""
        return box_at(self.corner, self.darkness)

    @property
    def pictures(self) -> tuple[Image, Image]:
        """Darkness and clarity, contiguous, so that a kernel is compiled only once for them."""
        return np.ascontiguousarray(self.darkness), np.ascontiguousarray(self.clarity)

    def within(self, box: Box) -> Self:
        """The part of it that lies in a box, perhaps nothing. It shares the pictures' memory."""
        rows, columns = (
            slice(max(other.start - own.start, 0), max(other.stop - own.start, 0))
            for own, other in zip(self.box, box, strict=True)
        )
        corner = self.corner[0] + columns.start, self.corner[1] + rows.start
        darkness, clarity = self.darkness[rows, columns], self.clarity[rows, columns]
        return replace(self, corner=corner, darkness=darkness, clarity=clarity)


@dataclass(frozen=True)
class InkLook:
    """How the writing shows on one page."""

    width: float
    """Of its line."""
    light: bool
    """Whether it is lighter than what it is written on."""
    channel: int | None
    """Of BGR, if it shows much better in one than in grey."""

    def grey(self, picture: Image) -> Image:
        """The one channel in which it is measured."""
        if self.channel is not None:
            return cv2.extractChannel(picture, self.channel)
        return picture if picture.ndim == 2 else cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)


def box_at(corner: tuple[int, int], picture: Image) -> Box:
    """The box that a picture fills if its first pixel is at the corner's x and y."""
    (left, top), (height, width) = corner, picture.shape
    return np.s_[top : top + height, left : left + width]


def darkness_of(grey: Image, ink: InkLook) -> Image:
    """How far thin marks stand out from the paper beside them. Shadows and exposure drop out."""
    radius = round(2.2 * ink.width) + 2
    if ink.light:
        grey = cv2.bitwise_not(grey)
    # Blurred first, or the brightest noise would pass for the paper.
    paper = closing(cv2.blur(grey, (3, 3)), radius)
    return cv2.divide(cv2.subtract(paper, grey), cv2.max(paper, 24), scale=255)  # type: ignore[call-overload]


def shading_of(grey: Image, tip: Floats, ink: InkLook) -> Floats:
    """Logs, less their median, of the square around the tip."""
    patch = cv2.getRectSubPix(grey, (5 * _SHADING,) * 2, tip.tolist())
    patch = (opening if ink.light else closing)(patch, round(0.7 * ink.width))
    cells = cv2.resize(patch, (_SHADING,) * 2, interpolation=cv2.INTER_AREA)
    logs = np.log(cells.ravel() + np.float32(16))
    return logs - np.sort(logs)[len(logs) // 2]


def clarity_of(hidden: Image) -> Image:
    """From the share of each pixel that is hidden. The rim of the pen is not to be trusted."""
    return cv2.convertScaleAbs(np.maximum(0.6 - hidden, 0), alpha=255 / 0.5)
