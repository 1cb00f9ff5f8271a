"""The pauses in which no ink comes, measured against this writer's own flights."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._pen import PenOdds
from inktrace.tracing._tips import SEEN

_USUAL_FLIGHT = 0.25  # seconds, until some have been seen
_ELSEWHERE = 4  # spacings between the ink before a pause and after it, which prove a flight
_LIKE_A_FLIGHT = 0.5, 1.0  # shares of its time: a pause is not at all so, and wholly so
_TRUST = (3, 11), (1, 2)  # numbers of flights, and how much a pause then counts
_NO_PEN = 3.0  # times as much
_AS_GOOD, _PASSED = 0.4, -1.0  # a cost of writing a node, above the least; and log odds of the pen


def find_pauses(
    odds: PenOdds, nodes: Nodes, write: Floats, earlier: Sequence[float]
) -> tuple[Floats, Mask]:
    """For each frame: its weight in a pause that is like a flight, and whether that has passed.

    The `earlier` flights are those of the ink that has been reported. `write` is the cost of
    writing each node in each frame.
    """
    frames, times = _frames_of(odds, nodes, write), odds.times
    flights = [_USUAL_FLIGHT, *earlier, *find_flights(odds, nodes, write)]
    flight, shares, overdue = np.median(flights), np.zeros(len(times)), np.zeros(len(times), bool)
    for before, after in _pauses_in(frames):
        waited = (times[before + 1 : after] - times[before]) / flight
        shares[before + 1 : after] = np.interp(waited[-1], _LIKE_A_FLIGHT, (0, 1)) / len(waited)
        overdue[before + 1 : after] = waited > 1
    # Only a pen can rest on the paper, and a recording of a screen has none.
    with_tip = np.mean(odds.tips[frames, 2] > SEEN)
    trust = np.interp(len(flights), *_TRUST) * (_NO_PEN - (_NO_PEN - 1) * with_tip)
    return shares * trust, overdue


def _frames_of(odds: PenOdds, nodes: Nodes, write: Floats) -> Indices:
    """The first in which each node on a line may well have been written, or -1."""
    write = write[:, : nodes.inked]
    frames = (write < write.min(axis=0) + _AS_GOOD).argmax(axis=0)
    frames[odds.passes[frames, np.arange(nodes.inked)] < _PASSED] = -1
    return frames


def find_flights(odds: PenOdds, nodes: Nodes, write: Floats) -> list[float]:
    """The seconds of each pause after which the ink goes on elsewhere."""
    frames, times, flights = _frames_of(odds, nodes, write), odds.times, []
    for before, after in _pauses_in(frames):
        ends, starts = (nodes.points[: nodes.inked][frames == each] for each in (before, after))
        if np.linalg.norm(ends[:, None] - starts, axis=2).min() > _ELSEWHERE * nodes.spacing:
            flights.append(float(times[after - 1] - times[before]))
    return flights


def _pauses_in(frames: Indices) -> list[tuple[int, int]]:
    return [(a, b) for a, b in pairwise(np.unique(frames[frames >= 0])) if b > a + 1]
