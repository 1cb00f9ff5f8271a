"""Strokes that meet end to end, parted where time jumps (Tang, Lin and Liu 2005, II).

Shape alone makes one ring of the three strokes of 口. The paper says that the frame number jumps
from one stroke to the next, and gives no test for it. Here a chain is cut at those corners that let
a few straight lines fit its emergence times best.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._pixels import Floats, Indices
from inktrace.ink import arc_lengths, simplify
from inktrace.tracing._arrays import as_numbers, as_points, check_width
from inktrace.tracing.published._binary import USUAL_WIDTH

_OUTLIER = 0.15  # seconds off its line, past which a point costs no more
_CUT = 0.5  # the price of a cut, in seconds of misfit times stroke widths; higher cuts less
_SAMPLE = 24  # points from which a line's slope is found


def split_at_jumps(
    points: ArrayLike, times: ArrayLike, *, width: float = USUAL_WIDTH
) -> list[Indices]:
    """The strokes of a chain, as indices into its `points`, which emerged at `times` in seconds."""
    check_width(width)
    points, times = np.atleast_2d(as_points(points)), as_numbers(times, "times", "(points,)", (1,))
    if len(times) != len(points):
        raise InktraceError(f"there are {len(times)} times for {len(points)} points")
    return _split(points, times.astype(float), width) if len(points) > 1 else [np.arange(1)]


def _split(points: Floats, times: Floats, width: float) -> list[Indices]:
    order, step = np.arange(len(points)), arc_lengths(points)[-1] / len(points) / width
    corners = _corners(points, width)
    if len(corners) > 3 and np.hypot(*(points[0] - points[-1])) < width:
        # A ring has no ends, so it is opened where the pen began.
        order = np.roll(order, -min(corners, key=lambda corner: _earlier_side(times, corner)))
        corners = _corners(points[order], width)
    cheapest = {0: (0.0, [0])}
    for end in corners[1:]:
        cheapest[end] = min(
            (cost + _CUT + step * _misfit(times[order[start : end + 1]]), [*cuts, end])
            for start, (cost, cuts) in cheapest.items()
        )
    return [order[start : end + 1] for start, end in pairwise(cheapest[corners[-1]][1])]


def _corners(points: Floats, width: float) -> list[int]:
    """Both ends are among them."""
    place = 1e-9 * np.arange(len(points))  # rides along, too small to count as a coordinate
    kept = simplify(np.column_stack((points, place)), width)
    return np.rint(kept[:, 2] / 1e-9).astype(int).tolist()


def _earlier_side(times: Floats, corner: int) -> float:
    around = times.take(corner + np.arange(-7, 7), mode="wrap")
    return float(np.median(around.reshape(2, -1), axis=1).min())


def _misfit(times: Floats) -> float:
    """From Theil and Sen's line, which crossings and shadows do not pull."""
    places = np.arange(len(times))
    sample = places[:: len(times) // _SAMPLE + 1]
    first, second = (sample[each] for each in np.triu_indices(len(sample), 1))
    level = times - places * np.median((times[second] - times[first]) / (second - first))
    return float(np.minimum(np.abs(level - np.median(level)), _OUTLIER).sum())
