"""Sums and distances that several steps need."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats

Places: TypeAlias = NDArray[np.complexfloating]
"""x + yj."""


def so_far(sights: Floats) -> Floats:
    """Of a table (views, stations): the sums up to each view, and with it."""
    sums = sights.astype(np.float32, order="C")
    _accumulate(sums, 0, len(sums), 1)
    return sums


def to_come(sights: Floats) -> Floats:
    """The sums from each view on."""
    sums = sights.astype(np.float32, order="C")
    _accumulate(sums, len(sums) - 1, -1, -1)
    return sums


def from_tips(tips: Floats, points: Floats) -> Places:
    """Shape (tips, points): the way from each to each. Both are rows that begin with x and y."""
    start, end = ((each[:, :2] @ (1, 1j)).astype(np.complex64) for each in (tips, points))
    return end - start[:, None]


def off_the_step(places: Places, steps: Places) -> Floats:
    """How far each place is from a step that sets out from the origin."""
    along = (places * (1 / (steps + 1e-6))).real.clip(0, 1)
    return np.abs(places - steps * along)


@bare_kernel
def _accumulate(table: Floats, first: int, stop: int, step: int) -> None:
    """NumPy's `cumsum` goes down one column at a time, which takes ten times as long."""
    for view in range(first + step, stop, step):
        for station in range(table.shape[1]):
            table[view, station] += table[view - step, station]
