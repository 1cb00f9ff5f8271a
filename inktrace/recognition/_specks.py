"""Specks of ink on another stroke: a pen that bounced, or a writer who touched up an end."""

from collections.abc import Sequence

import numpy as np

from inktrace.ink import Stroke, resample
from inktrace.recognition._path import flatten

LARGEST, FARTHEST = 0.1, 0.04
"""The size of a speck, and its distance from a longer stroke, in character sizes. Higher takes
more of the true dots for specks."""

_POINTS_OF_STROKE, _POINTS_OF_SPECK = 40, 4


def find_specks(strokes: Sequence[Stroke]) -> set[int]:
    """The numbers of the strokes that are tiny and add nothing to the picture."""
    points, first_point = flatten(strokes)
    low, high = (pick.reduceat(points, first_point[:-1]) for pick in (np.minimum, np.maximum))
    size = (high.max(axis=0) - low.min(axis=0)).max()
    tiny = (high - low).max(axis=1) < LARGEST * size
    if tiny.all() or not tiny.any():
        return set()

    def along(number: int, count: int) -> np.ndarray:
        stroke = points[first_point[number] : first_point[number + 1]].astype(float)
        return resample(stroke, count) @ [1, 1j]

    ink = np.concatenate(
        [along(number, _POINTS_OF_STROKE) for number in np.flatnonzero(~tiny).tolist()]
    )
    return {
        number
        for number in np.flatnonzero(tiny).tolist()
        if np.abs(along(number, _POINTS_OF_SPECK)[:, None] - ink).min(axis=1).max()
        < FARTHEST * size
    }
