"""The frame in which each station was written: a line fitted inside the time bounds.

Tang fits one straight line of time against position to each stroke. Here the line is any
monotonic staircase, found by dynamic programming along each chain of segments. It stays within the
bounds, steps to the next frame where the tip is seen, starts and ends where the tip rests, and may
break, for a price, where two strokes meet end to end.

Prices are in units of one frame's clear sight of the tip.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from inktrace._jit import kernel
from inktrace._pixels import Floats, Image, Indices
from inktrace.tracing._stations import Stations

_BREAK = 3.2  # ending one stroke and starting another on a straight line; higher joins more
_BREAK_AT_CORNER = 0.4  # the same at a right angle
_FASTEST = 2.0  # typical strides in one frame that are free; higher allows more sudden strokes
_TOO_FAST = 0.4  # each further stride
_NEVER = 1e6


@dataclass(frozen=True)
class Prices:
    """What each claim about a station costs, by frame."""

    written: Floats
    """Shape (stations, frames + 1): that it is first there in this frame; the last is "never"."""
    present: Floats
    """Of the same shape: that the pen is on it in this frame; below zero where the tip is seen."""
    landing: Floats
    """Of the same shape: that a stroke starts with it, given the frame in which it is written."""
    lifting: Floats
    """Likewise, that a stroke ends with it."""
    against: Floats
    """Shape (stations,): that the pen ran against the direction of its line there."""
    stride: float
    """The stations that this writer covers in a frame."""


@dataclass(frozen=True)
class Piece:
    """A run of stations written in one movement, in the pen's direction."""

    stations: Indices
    frames: Indices
    """The first frame in which each is written."""
    margin: float
    """How much worse the sights of ink and tip alone fit the opposite direction."""


def fit_pieces(stations: Stations, prices: Prices, with_margins: bool) -> list[Piece]:
    """Time every line of the skeleton."""
    corner = np.clip((stations.bends - 0.3) / 0.9, 0.7 * stations.shared, 1)
    breaks = _BREAK + (_BREAK_AT_CORNER - _BREAK) * corner
    unbroken = np.full_like(breaks, _NEVER)
    unbiased = replace(prices, against=np.zeros_like(prices.against))
    pieces = []
    for line in stations.lines:
        frames, runs, _ = _fit(line, prices, breaks)
        for start, stop in pairwise([0, *np.flatnonzero(np.diff(runs)) + 1, len(line)]):
            span, margin = line[start:stop], 0.0
            if with_margins:
                costs = [_fit(span, unbiased, unbroken, barred)[2] for barred in (0, 1)]
                margin = max(costs[runs[start] % 2] - costs[1 - runs[start] % 2], 0.0)
            order = slice(None, None, -1 if runs[start] % 2 else 1)
            pieces.append(Piece(span[order], frames[start:stop][order], margin))
    return pieces


def _fit(
    line: Indices, prices: Prices, breaks: Floats, barred: int = -1
) -> tuple[Indices, Indices, float]:
    """Each station's frame; its run, which is odd if against the line's direction; the cost."""
    written = prices.written[line]
    # Frames that no station can afford are left out: a page's film is long beside one stroke.
    open_ = np.flatnonzero(written.min(axis=0) <= 0.1 * written.max(axis=1).min() + 1e-3)
    span = slice(max(open_[0] - 6, 0), open_[-1] + 7) if len(open_) else slice(0, None)
    tables = (prices.written, prices.present, prices.landing, prices.lifting)
    written, present, landing, lifting = (table[line, span] for table in tables)
    came_from = np.empty((len(line), 2, written.shape[1]), np.int32)
    frames, runs = np.empty((2, len(line)), np.int64)
    cost = _staircase(
        written, present, landing, lifting, breaks[line], prices.against[line],
        prices.stride, barred, came_from, frames, runs,
    )  # fmt: skip
    return frames + span.start, runs, cost


@kernel
def _staircase(
    written: Floats,
    present: Floats,
    landing: Floats,
    lifting: Floats,
    breaks: Floats,
    against: Floats,
    stride: float,
    barred: int,
    came_from: Image,
    path: Indices,
    runs: Indices,
) -> float:
    """Viterbi over (direction, frame). A `came_from` below zero is a break from state -1 - it."""
    count, frames = written.shape
    cost, new = np.empty((2, frames)), np.empty((2, frames))
    leap = np.zeros((2, frames))  # stations that the best way to each state wrote in its frame
    for way in range(2):
        opening = lifting if way else landing
        for frame in range(frames):
            cost[way, frame] = written[0, frame] + opening[0, frame] + _NEVER * (way == barred)
    for station in range(1, count + 1):
        best, best_state = 1e18, 0
        for way in range(2):
            closing = landing if way else lifting
            for frame in range(frames):
                if cost[way, frame] + closing[station - 1, frame] < best:
                    best = cost[way, frame] + closing[station - 1, frame]
                    best_state = way * frames + frame
        if station == count:
            break
        for way in range(2):
            opening = lifting if way else landing
            # The tip is at the earlier of the two stations in every frame that a step skips.
            at = station - 1 + way
            waiting, since = 1e18, 0
            for i in range(frames):
                frame = frames - 1 - i if way else i
                if i:
                    before = frame + 1 if way else frame - 1
                    price = present[at, min(frame, before)]
                    # Only moving earns a reward; resting on one spot is at best free.
                    waiting += max(price, 0.0)
                    if cost[way, before] + price < waiting:
                        waiting, since = cost[way, before] + price, before
                value, origin = cost[way, frame], frame
                if leap[way, frame] > _FASTEST * stride:
                    value += _TOO_FAST / stride
                if waiting < value:
                    value, origin = waiting, since
                if best + breaks[station] + opening[station, frame] < value:
                    value, origin = (
                        best + breaks[station] + opening[station, frame],
                        -1 - best_state,
                    )
                new[way, frame] = value + written[station, frame] + (way - 0.5) * against[station]
                leap[way, frame] = leap[way, frame] + 1 if origin == frame else 0
                came_from[station, way, frame] = origin
        cost, new = new, cost
    way, frame, run = best_state // frames, best_state % frames, 0
    for station in range(count - 1, -1, -1):
        path[station], runs[station] = frame, 2 * run + way
        if station:
            frame = came_from[station, way, frame]
            if frame < 0:
                way, frame, run = (-1 - frame) // frames, (-1 - frame) % frames, run + 1
    return best
