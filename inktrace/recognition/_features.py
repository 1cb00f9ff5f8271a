"""What the network sees: small maps of where the pen went in each direction."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.recognition._path import (
    CLOSES,
    DOWN,
    DX,
    DY,
    LENGTH,
    OPENS,
    Path,
    X,
    Y,
    even_out,
    make_path,
)

SIDE = 14
CHANNELS = 16
"""Eight directions of ink, six of travel in the air, the starts of strokes and their ends."""

_REACH = 1.2
"""The width of the maps, in the units of a path."""
_SPACING = 0.05
_TRAVEL_WEIGHT = 0.5
_END_WEIGHT = 0.04


@subkernel
def _stamp(maps: NDArray, x: float, y: float, channel: int, amount: float) -> None:
    """Share `amount` among the four cells around a place."""
    column = min(max((x / _REACH + 0.5) * (SIDE - 1), 0.0), SIDE - 1.001)
    row = min(max((y / _REACH + 0.5) * (SIDE - 1), 0.0), SIDE - 1.001)
    left, top = int(column), int(row)
    right, lower = column - left, row - top
    maps[top, left, channel] += amount * (1 - lower) * (1 - right)
    maps[top, left + 1, channel] += amount * (1 - lower) * right
    maps[top + 1, left, channel] += amount * lower * (1 - right)
    maps[top + 1, left + 1, channel] += amount * lower * right


@kernel
def _draw(path: Path, maps: NDArray) -> None:
    for i in range(path.shape[1]):
        x, y, down = path[X, i], path[Y, i], path[DOWN, i] > 0
        base, ways, weight = (0, 8, 1.0) if down else (8, 6, _TRAVEL_WEIGHT)
        way = (np.arctan2(path[DY, i], path[DX, i]) / (2 * np.pi) + 1) * ways
        amount, share = weight * path[LENGTH, i], way - int(way)
        _stamp(maps, x, y, base + int(way) % ways, amount * (1 - share))
        _stamp(maps, x, y, base + int(way + 1) % ways, amount * share)
        if path[OPENS, i] or path[CLOSES, i]:
            _stamp(maps, x, y, CHANNELS - 1 - int(path[OPENS, i]), _END_WEIGHT)


def direction_maps(
    points: NDArray[np.float32], first_point: NDArray[np.int64], first_stroke: NDArray[np.int64]
) -> NDArray[np.float32]:
    """Maps of shape (characters, SIDE, SIDE, CHANNELS) for characters laid end to end."""
    maps = np.zeros((len(first_stroke) - 1, SIDE, SIDE, CHANNELS), np.float32)
    for own, (first, stop) in zip(maps, pairwise(first_stroke.tolist()), strict=True):
        _draw(even_out(make_path(points, first_point[first : stop + 1], _SPACING)), own)
    return np.sqrt(maps, out=maps)
