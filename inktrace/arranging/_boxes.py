"""Boxes of ink. One has the shape (2, 2): its top-left corner, and its bottom-right one."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke, bounds

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]


def boxes_of(groups: Iterable[Sequence[Stroke]]) -> Floats:
    """Shape (groups, 2, 2)."""
    return np.array([bounds(strokes) for strokes in groups]).reshape(-1, 2, 2)


def around(boxes: Floats) -> Floats:
    """The box that holds them all."""
    return np.array((boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)))


def sides(boxes: Floats) -> Floats:
    """Width and height."""
    return boxes[..., 1, :] - boxes[..., 0, :]


def middles(boxes: Floats) -> Floats:
    """The x and y of each."""
    return (boxes[..., 0, :] + boxes[..., 1, :]) / 2


def overlaps(boxes: Floats, box: Floats) -> Floats:
    """The width and height that each shares with `box`. A gap is negative."""
    return np.minimum(boxes[..., 1, :], box[1]) - np.maximum(boxes[..., 0, :], box[0])


def gaps(boxes: Floats, box: Floats) -> Floats:
    """How far each is from `box`, along the axis on which that is further."""
    return -overlaps(boxes, box).min(axis=-1)


def padded(boxes: Floats, least: float) -> Floats:
    """With no side shorter than `least`."""
    half = np.maximum(sides(boxes), least) / 2
    return np.stack((middles(boxes) - half, middles(boxes) + half), axis=-2)


def writing_size(boxes: Floats, chars: Sequence[str | None]) -> float:
    """The longer side of a full character, or the height of a word. Marks count for little."""
    is_word = [len(each or "") > 1 for each in chars]
    own = np.where(is_word, sides(boxes).min(axis=1), sides(boxes).max(axis=1))
    return float(np.median(own[own >= 0.6 * np.percentile(own, 70)]))
