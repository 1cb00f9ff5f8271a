"""Brackets and dashes, which a column turns by a quarter. The recogniser knows them upright."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import resample, turn_upright
from inktrace.recognition import standard_forms

_Floats = NDArray[np.float64]

_SIGNS = "「」『』（）《》【】〜…"
_THICKNESS = 0.3  # of the longer side, added to both, so that proportions count but little
_FURTHEST = 0.2  # the mean distance from a form, in its size, past which ink is not that sign
_SPREAD, _TURNED = 0.055, 3.0  # of that distance; and what any such reading costs


def sideways_signs(points: _Floats) -> Iterator[tuple[str, float]]:
    """What ink of shape (strokes, points, 2) may be in a column, each with a cost."""
    chars, forms = _forms(*points.shape[:2])
    if chars:
        ink = _fitted(points)
        apart = [np.linalg.norm(forms - e, axis=-1).mean(axis=-1) for e in (ink, ink[:, ::-1])]
        for char, distance in zip(chars, np.minimum(*apart).mean(axis=1).tolist(), strict=True):
            if distance < _FURTHEST:
                yield char, _TURNED + (distance / _SPREAD) ** 2 / 2


@cache
def _forms(strokes: int, points: int) -> tuple[list[str], _Floats]:
    forms = [each for char in _SIGNS for each in standard_forms(char)]
    forms = [each for each in forms if len(each.strokes) == strokes]
    turned = ([resample(turn_upright(s, 90), points) for s in each.strokes] for each in forms)
    return [each.char for each in forms], np.array([_fitted(np.array(each)) for each in turned])


def _fitted(points: _Floats) -> _Floats:
    low, high = points.min(axis=(0, 1)), points.max(axis=(0, 1))
    sides = high - low + _THICKNESS * (high - low).max()
    return (points - (low + high) / 2) / np.maximum(sides, 1e-300) * (1 + _THICKNESS)
