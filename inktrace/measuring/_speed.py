"""The pen's speed along a timed line."""

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke, arc_lengths

WINDOW = 0.1
"""Seconds over which a speed is taken. A camera times a point only to within part of a frame, so
from one point to the next the speed is mostly noise. Longer is smoother, and flattens peaks."""


def speeds_at(line: Stroke, seconds: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean speed over a window about each time, cut to the line's. NaN if that took no time."""
    times = line[:, 2]
    ends = np.add.outer((-WINDOW / 2, WINDOW / 2), seconds).clip(times[0], times[-1])
    gone, taken = np.diff(np.interp(ends, times, arc_lengths(line)), axis=0)[0], ends[1] - ends[0]
    return gone / np.where(taken > 0, taken, np.nan)


def peak_speed(line: Stroke) -> float:
    """The greatest over a whole window, or over all of a briefer line."""
    began, ended = line[[0, -1], 2]
    half = min(WINDOW, ended - began) / 2
    middles = np.add.outer(line[:, 2], (-half, half))  # the best window begins or ends at a point
    return float(speeds_at(line, middles.clip(began + half, ended - half)).max())
