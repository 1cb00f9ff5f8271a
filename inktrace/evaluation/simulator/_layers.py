"""Moving pictures of four channels about, and laying them on one another."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace.ink import project

Picture: TypeAlias = cv2.typing.MatLike
"""Blue, green, red, and alpha or nothing: OpenCV warps four channels faster than three."""
Matrix: TypeAlias = NDArray[np.float64]
"""A homography, of shape (3, 3)."""
Box: TypeAlias = tuple[slice, slice]


@dataclass(frozen=True)
class Sprite:
    """A picture that is zero where there is nothing, and the matrix from it to millimetres."""

    picture: Picture
    to_mm: Matrix

    def warp(
        self, matrix: Matrix, size: tuple[int, int], margin: int
    ) -> tuple[Box, Picture] | None:
        """The part of a frame that the sprite touches, and the sprite as it appears there."""
        matrix = matrix @ self.to_mm
        reached = np.array([(0, 0), (size[0], 0), size, (0, size[1])], np.float32)
        if (self._hull @ matrix[2, :2] + matrix[2, 2]).min() > 0:  # all in front of the camera
            outline = project(matrix, self._hull).astype(np.float32)
            area, common = cv2.intersectConvexConvex(outline, reached)
            if area <= 0:
                return None
            reached = np.reshape(common, (-1, 2))
        left, top = np.clip(reached.min(axis=0) - margin, 0, size).astype(int)
        right, bottom = np.clip(reached.max(axis=0) + margin, 0, size).astype(int)
        layer = np.empty((bottom - top, right - left, 4), np.uint8)
        moved = _transform(self.picture, shift(-left, -top) @ matrix, layer, cv2.BORDER_CONSTANT)
        return np.s_[top:bottom, left:right], moved

    @cached_property
    def _hull(self) -> NDArray:
        filled = np.asarray(self.picture[..., 3] > 0)
        rows = np.flatnonzero(filled.any(axis=1))
        if not len(rows):
            return np.array([(0, 0), (1, 0), (0, 1)])
        ends = (filled.argmax(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1))
        edge = np.vstack([np.column_stack((end[rows], rows)) for end in ends])
        return cv2.convexHull(edge.astype(np.int32)).reshape(-1, 2)


def shift(x: float, y: float) -> Matrix:
    """The homography that moves everything by so much."""
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1.0]])


def place(sheet: Picture, matrix: Matrix, backdrop: Picture) -> Picture:
    """A new picture, of an opaque sheet lying on a backdrop."""
    height, width = backdrop.shape[:2]
    left, top = np.round(-matrix[:2, 2]).astype(int)
    if min(left, top) >= 0 and np.abs(matrix - shift(-left, -top)).max() < 1e-9:
        crop = sheet[top : top + height, left : left + width]
        if crop.shape == backdrop.shape:  # the usual case, and far quicker than a warp
            return crop.copy()
    return _transform(sheet, matrix, backdrop.copy(), cv2.BORDER_TRANSPARENT)


def spread_out(
    ground: Picture, matrix: Matrix, size: tuple[int, int], border: int = cv2.BORDER_REFLECT
) -> Picture:
    """A new picture, of something that goes on past its own edges."""
    return _transform(ground, matrix, np.empty((size[1], size[0], 4), np.uint8), border)


def lay_over(under: Picture, over: Picture) -> None:
    """Put a picture with premultiplied alpha on top of another, in place."""
    clear = cv2.merge([cv2.bitwise_not(cv2.extractChannel(over, 3))] * 4)
    cv2.multiply(under, clear, dst=under, scale=1 / 255)
    cv2.add(under, over, dst=under)


def smear(layer: Picture, travel: NDArray[np.float64]) -> Picture:
    """Motion blur. Each pass averages two shifted copies, which doubles the exposures."""
    height, width = layer.shape[:2]
    for share in (1 / 4, 1 / 8, 1 / 16):
        dx, dy = np.round(travel * share).astype(int).tolist()
        if not (dx or dy):
            break
        x, y = abs(dx), abs(dy)
        wide = cv2.copyMakeBorder(layer, y, y, x, x, cv2.BORDER_REPLICATE)
        one, other = (wide[y + way * dy :, x + way * dx :][:height, :width] for way in (-1, 1))
        layer = cv2.addWeighted(one, 0.5, other, 0.5, 0)
    return layer


def streak(picture: Picture, travel: NDArray[np.float64]) -> Picture:
    """Motion blur that is true to a fraction of a pixel, as thin lines need."""
    if np.abs(travel).max() > 8:  # a kernel that long is slow, so it only fills between exposures
        picture, travel = smear(picture, travel), travel / 8
    if np.abs(travel).max() < 0.5:
        return picture
    radius = int(np.ceil(np.abs(travel).max() / 2))
    path = np.linspace(-0.5, 0.5, 16)[:, None] * travel
    across, down = (1 - np.abs(path.T[..., None] - np.arange(-radius, radius + 1))).clip(0)
    return cv2.filter2D(picture, -1, down.T @ across / len(path))


def _transform(source: Picture, matrix: Matrix, target: Picture, border: int) -> Picture:
    size = target.shape[1::-1]
    if matrix[2, :2].any():
        return cv2.warpPerspective(source, matrix, size, target, borderMode=border)
    return cv2.warpAffine(source, matrix[:2], size, target, borderMode=border)
