"""Error correction by a line fitted to emergence frames (Tang, Lin and Liu 2005, IV)."""

import numpy as np
from numpy.typing import ArrayLike

from inktrace._pixels import Floats, Indices
from inktrace.tracing._arrays import as_numbers

_JUMP = 3  # frames between neighbouring pixels that end a continuous run; the paper gives none


def longest_monotonic_run(frames: Indices) -> slice:
    """The longest stretch that only rises or only falls, without a jump. A flat one is a last
    resort, as it has no direction."""
    steps = np.diff(frames)
    runs: list[slice] = []
    for sign in (1, -1):
        stops = np.flatnonzero((sign * steps < 0) | (sign * steps > _JUMP)) + 1
        runs += map(slice, [0, *stops.tolist()], [*stops.tolist(), len(frames)])
    return max(runs, key=lambda run: (np.ptp(frames[run]) > 0, run.stop - run.start))


def fit_line(frames: ArrayLike) -> Floats:
    """Shape (points,): the emergence frames along a stroke, put right by the straight line through
    their longest monotonic run. If that line falls, the stroke was written the other way."""
    frames = as_numbers(frames, "frames", "(points,)", (1,)).astype(float)
    run, places = longest_monotonic_run(frames), np.arange(len(frames))
    if np.ptp(frames[run]) == 0:
        return np.full(len(frames), float(frames[run.start]))
    return np.polyval(np.polyfit(places[run], frames[run], 1), places)
