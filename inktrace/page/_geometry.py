"""Homographies: matrices of shape (3, 3) that take points (x, y) from one plane to another."""

import numpy as np
from numpy.typing import ArrayLike

from inktrace._pixels import Floats


def project(matrix: Floats, points: ArrayLike) -> Floats:
    """Points of shape (..., 2) through a homography."""
    mapped = np.asarray(points) @ matrix[:, :2].T + matrix[:, 2]
    return mapped[..., :2] / mapped[..., 2:]


def grid(corner: ArrayLike, step: float = 1.0) -> Floats:
    """From the pixels of a picture to the plane that it shows.

    Its pixels are `step` wide, and its first shares its top left corner with the one at `corner`.
    """
    x, y = np.asarray(corner, float) + (step - 1) / 2
    return np.array([[step, 0, x], [0, step, y], [0, 0, 1]])


def jacobian(matrix: Floats, point: ArrayLike) -> Floats:
    """Shape (2, 2): what the homography does to small steps from a point."""
    depth = matrix[2, :2] @ np.asarray(point) + matrix[2, 2]
    return (matrix[:2, :2] - np.outer(project(matrix, point), matrix[2, :2])) / depth


def magnification(matrix: Floats, point: ArrayLike) -> float:
    """How much longer small lengths at a point become."""
    (a, b), (c, d) = jacobian(matrix, point)
    return float(np.sqrt(abs(a * d - b * c)))
