"""How much of the ink was traced, whatever the order of the strokes or the cuts between them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inktrace.evaluation._metrics import SideBySide

_REACH = 0.04
"""In character sizes. Higher is more lenient; the value is part of the measure's definition."""
_BETWEEN = np.linspace(0.0, 1.0, 8)
"""Where, along each step of a stroke, its distance from a point is taken."""


@dataclass(frozen=True)
class Coverage:
    """Lengths in character sizes. Those of several videos add up."""

    ink: float = 0.0
    """Of the true lines."""
    kept: float = 0.0
    """Of the parts of them that have a traced line within reach."""
    false: float = 0.0
    """Of the traced lines that have no true one within reach."""

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.ink + other.ink, self.kept + other.kept, self.false + other.false)


def coverage(strokes: SideBySide) -> Coverage:
    """Of one video."""
    wanted, sizes, found = strokes
    if not len(wanted):
        return Coverage()
    weights = _point_lengths(wanted) / sizes[:, None]
    if not len(found):
        return Coverage(float(weights.sum()))
    kept = _nearest(wanted, found)[0] <= _REACH * sizes[:, None]
    away, neighbours = _nearest(found, wanted)
    false = _point_lengths(found) / sizes[neighbours] * (away > _REACH * sizes[neighbours])
    return Coverage(float(weights.sum()), float(weights[kept].sum()), float(false.sum()))


def _point_lengths(strokes: NDArray[np.float64]) -> NDArray[np.float64]:
    """Shape (strokes, points): each point's equal share of its stroke's length."""
    count = strokes.shape[1]
    lengths = np.linalg.norm(np.diff(strokes, axis=1), axis=2).sum(axis=1, keepdims=True)
    return np.repeat(lengths / count, count, axis=1)


def _nearest(
    points: NDArray[np.float64], strokes: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """For each point, its distance from the nearest stroke, and which stroke that is."""
    from scipy.spatial import KDTree

    filled = strokes[:, :-1, None] + np.diff(strokes, axis=1)[:, :, None] * _BETWEEN[:, None]
    distances, places = KDTree(filled.reshape(-1, 2)).query(points)
    return distances, np.unravel_index(places, filled.shape[:3])[0]
