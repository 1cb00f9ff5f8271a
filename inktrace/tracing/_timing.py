"""The time of each move, finer than the frames.

A stroke lasts from when the pen sets off until it arrives. A pen that waits at either end may be on
the paper or just above it, and a camera can seldom tell which.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.tracing._pen import PenOdds
from inktrace.tracing._search import Path

_END = 3  # nodes
_WAIT = 0.6  # frames between two moves there, beyond which a quick pen is waiting
_SLACK = 1.5  # frames by which the network may move the path's landing or lift
_PATH = 0.02  # the weight of the path's own moment, beside the network's chances


def time_strokes(path: Path, runs: Sequence[Indices], odds: PenOdds) -> list[Floats]:
    """Seconds for each run of moves that makes a stroke."""
    # Moments count frames. The moves of an interval share it evenly.
    first, stop = (np.searchsorted(path.intervals, path.intervals, e) for e in ("left", "right"))
    moments = path.intervals - 1 + (np.arange(len(first)) - first + 0.5) / (stop - first)
    clock, timed, lifted = np.arange(len(odds.times)), [], -1.0
    for number, moves in enumerate(runs, 1):
        nodes, own = path.nodes[moves], _without_waits(moments[moves])
        lands_again = moments[runs[number][0]] if number < len(runs) else len(clock)
        landed = _expected(odds.lands[:, nodes[:_END]], own[0], lifted, own[-1])
        lifted = _expected(odds.lifts[:, nodes[-_END:]], own[-1], landed, lands_again)
        own = np.interp(own, own[[0, -1]], own[[0, -1]].clip(landed, lifted))
        own[0], own[-1] = landed, lifted
        timed.append(np.interp(own, clock, odds.times))
    return timed


def _without_waits(moments: Floats) -> Floats:
    steps, middle = np.diff(moments), len(moments) // 2
    longest = max(_WAIT, 2 * float(np.median(steps)))
    for end in steps[: _END - 1], steps[1 - _END :]:
        np.minimum(end, longest, out=end)
    shorter = np.append(0, np.cumsum(steps))
    return shorter + moments[middle] - shorter[middle]


def _expected(odds: Floats, guess: float, earliest: float, latest: float) -> float:
    """The mean moment of an event, by its log odds in each frame at a few nodes."""
    start, stop = np.clip((guess - _SLACK, guess + _SLACK), earliest, max(earliest, latest))
    frames = np.arange(max(ceil(start), 0), min(ceil(stop) + 1, len(odds)))
    low, high = np.maximum(frames - 1, start), np.minimum(frames, stop)
    chances = (high - low).clip(0) / (1 + np.exp(-odds[frames].max(axis=1).clip(-20)))
    mean = np.average(np.append((low + high) / 2, guess), weights=np.append(chances, _PATH))
    return float(np.clip(mean, start, stop))
