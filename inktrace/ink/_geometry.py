"""Plane geometry of strokes. Columns after x and y, such as time, are carried along."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Points = NDArray[np.float64]

_FEWEST_JOINTS = 6
_MAX_OVERLAP = 0.25  # of the time that the pen is down; higher is lenient


def arc_lengths(stroke: _Points) -> _Points:
    """The distance along the stroke from its start to each of its points."""
    steps = np.diff(stroke[:, :2], axis=0)
    return np.concatenate(([0.0], np.cumsum(np.hypot(steps[:, 0], steps[:, 1]))))


def resample(stroke: _Points, count: int) -> _Points:
    """`count` points spaced evenly along the stroke, both ends included."""
    along = arc_lengths(stroke)
    wanted = np.linspace(0.0, along[-1], count)
    return np.column_stack([np.interp(wanted, along, column) for column in stroke.T])


def bounds(strokes: Iterable[_Points]) -> tuple[_Points, _Points]:
    """The top-left and bottom-right corners of the box around the strokes."""
    points = np.concatenate([stroke[:, :2] for stroke in strokes])
    return points.min(axis=0), points.max(axis=0)


def extent(strokes: Iterable[_Points]) -> float:
    """The longer side of the box around the strokes."""
    low, high = bounds(strokes)
    return float((high - low).max())


def pen_strokes(pieces: Sequence[_Points]) -> list[range]:
    """The pieces that make up each stroke, where a program has saved strokes in many pieces.

    Then most begin on the very point at which the one before ended, which a pen never does.
    """
    joints = [
        a.shape[1] == b.shape[1] and (a[-1, :2] == b[0, :2]).all() for a, b in pairwise(pieces)
    ]
    is_in_pieces = sum(joints) >= max(_FEWEST_JOINTS, len(joints) / 2)
    starts = [at for at in range(len(pieces)) if not (at and is_in_pieces and joints[at - 1])]
    return [range(*each) for each in pairwise([*starts, len(pieces)])]


def share_a_clock(strokes: Sequence[_Points]) -> bool:
    """Whether one clock timed them all: then few of them overlap in time."""
    if any(stroke.shape[1] < 3 for stroke in strokes):
        return False
    starts, ends = np.array(sorted((each[0, 2], each[:, 2].max()) for each in strokes)).T
    overlap = (np.maximum.accumulate(ends)[:-1] - starts[1:]).clip(0).sum()
    return bool(overlap < _MAX_OVERLAP * (ends - starts).sum())


def turn_upright(stroke: _Points, rotation: int, mirror: bool = False) -> _Points:
    """Flip left to right if `mirror`, then turn clockwise about the origin by a multiple of 90°."""
    x, y = stroke[:, 0], stroke[:, 1]
    if mirror:
        x = -x
    for _ in range(rotation // 90 % 4):
        x, y = -y, x
    return np.column_stack((x, y, stroke[:, 2:]))


def simplify(stroke: _Points, tolerance: float) -> _Points:
    """Douglas and Peucker's fewest points that stay within `tolerance` of the stroke."""
    if len(stroke) < 3:
        return stroke
    chord, offset = stroke[-1] - stroke[0], stroke - stroke[0]
    along = np.clip(offset @ chord / max(chord @ chord, 1e-12), 0, 1)
    distances = np.hypot(*(offset - along[:, None] * chord).T)
    worst = int(distances.argmax())
    if distances[worst] <= tolerance:
        return stroke[[0, -1]]
    before, after = simplify(stroke[: worst + 1], tolerance), simplify(stroke[worst:], tolerance)
    return np.concatenate((before[:-1], after))


def project(matrix: _Points, points: ArrayLike) -> _Points:
    """Points of shape (..., 2) through a homography."""
    mapped = np.asarray(points) @ matrix[:, :2].T + matrix[:, 2]
    return mapped[..., :2] / mapped[..., 2:]


def projected(stroke: _Points, matrix: _Points) -> _Points:
    """The stroke through a homography, with its times."""
    return np.column_stack((project(matrix, stroke[:, :2]), stroke[:, 2:]))
