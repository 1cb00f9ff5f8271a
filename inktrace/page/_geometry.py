"""Homographies: matrices of shape (3, 3) that take points (x, y) from one plane to another."""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image
from inktrace.ink import project

_FLAT = 1e-12  # a perspective that is only the error of rounding


def grid(corner: ArrayLike, step: float = 1.0) -> Floats:
    """From the pixels of a picture to the plane that it shows.

    Its pixels are `step` wide, and its first shares its top left corner with the one at `corner`.
    """
    (x, y), inset = np.asarray(corner).tolist(), (step - 1) / 2
    return np.array((step, 0, x + inset, 0, step, y + inset, 0, 0, 1), float).reshape(3, 3)


def jacobian(matrix: Floats, point: ArrayLike) -> Floats:
    """Shape (2, 2): what the homography does to small steps from a point."""
    depth = matrix[2, :2] @ np.asarray(point) + matrix[2, 2]
    return (matrix[:2, :2] - np.outer(project(matrix, point), matrix[2, :2])) / depth


def magnification(matrix: Floats, point: ArrayLike) -> float:
    """How much longer small lengths at a point become."""
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    x, y = np.asarray(point).tolist()
    volume = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
    return sqrt(abs(volume / ((g * x + h * y + i) ** 3 or 1e-30)))


def warp(
    image: Image,
    matrix: Floats,
    size: tuple[int, int],
    interpolation: int = cv2.INTER_LINEAR,
    border: int = cv2.BORDER_CONSTANT,
) -> Image:
    """The view of a width and height that `matrix` takes into the image."""
    flags, (across, down, depth) = interpolation | cv2.WARP_INVERSE_MAP, matrix[2].tolist()
    if abs(across) + abs(down) < _FLAT * abs(depth):  # four times as quick
        return cv2.warpAffine(image, matrix[:2] / depth, size, None, flags, border)
    return cv2.warpPerspective(image, matrix, size, None, flags, border)
