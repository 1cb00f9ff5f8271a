"""The frame in which each station was written: a line fitted inside the time bounds.

Tang fits one straight line of time against position to each stroke. Here the line is any
monotonic staircase, found by dynamic programming along each segment. It stays within the bounds,
steps to the next frame where the tip is seen, and may break, for a price, where two strokes meet
end to end.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from inktrace._jit import kernel
from inktrace.capture._pixels import Floats, Image, Indices
from inktrace.tracing._stations import Stations

# Prices, in units of one frame's clear sight of the tip.
_BREAK = 3.0  # ending one stroke and starting another on a straight line; higher joins more
_BREAK_AT_CORNER = 1.2  # the same at a right angle
_BOUND = 0.9  # one stroke width of ink written one clear sight out of its bounds
_MOST_BOUND = 3.0  # sights; a higher cap lets one odd station outvote its neighbours


@dataclass(frozen=True)
class Piece:
    """A run of one segment's stations, written in one movement, in the pen's direction."""

    stations: Indices
    frames: Indices
    """The first frame in which each is written."""
    margin: float
    """How much worse the evidence fits the opposite direction."""


def fit_pieces(
    stations: Stations, width: float, bounds: Floats, tip: Floats, absent: Floats
) -> list[Piece]:
    """Time every segment.

    `bounds` has shape (stations, frames + 1). `tip` and `absent` have shape (stations, frames):
    the reward for the pen being at a station in a frame, and the price of claiming so falsely.
    """
    stay = (
        _MOST_BOUND * np.log1p(bounds / _MOST_BOUND) * _BOUND * stations.spacing / width
    ).astype("f")
    step = (absent - tip).astype(np.float32)
    corner = np.clip((stations.bends - 0.3) / 0.9, 0.7 * stations.shared, 1)
    breaks = _BREAK + (_BREAK_AT_CORNER - _BREAK) * corner
    pieces = []
    for line in stations.lines:
        frames, runs, _ = _fit(stay[line], step[line], breaks[line], (0.0, 0.0))
        for start, end in pairwise([0, *np.flatnonzero(np.diff(runs)) + 1, len(line)]):
            span = line[start:end]
            backwards = runs[start] % 2
            unbroken = np.full(end - start, 1e6)
            forwards_cost, backwards_cost = (
                _fit(stay[span], step[span], unbroken, handicap)[2]
                for handicap in ((0.0, 1e6), (1e6, 0.0))
            )
            order = slice(None, None, -1 if backwards else 1)
            margin = abs(forwards_cost - backwards_cost)
            pieces.append(Piece(span[order], frames[start:end][order], margin))
    return pieces


def _fit(
    stay: Floats, step: Floats, breaks: Floats, handicap: tuple[float, float]
) -> tuple[Indices, Indices, float]:
    """Each station's frame; its run, odd if against the segment's direction; and the cost."""
    count, frames = stay.shape
    came_from = np.empty((count, 2, frames), np.int32)
    path, runs = np.empty(count, np.int64), np.empty(count, np.int64)
    cost = _staircase(stay, step, breaks, handicap[0], handicap[1], came_from, path, runs)
    return path, runs, cost


@kernel
def _staircase(
    stay: Floats,
    step: Floats,
    breaks: Floats,
    forwards: float,
    backwards: float,
    came_from: Image,
    path: Indices,
    runs: Indices,
) -> float:
    """Viterbi over (direction, frame). A `came_from` below zero is a break from state -1 - it."""
    count, frames = stay.shape
    cost, new = np.empty((2, frames)), np.empty((2, frames))
    for frame in range(frames):
        cost[0, frame], cost[1, frame] = stay[0, frame] + forwards, stay[0, frame] + backwards
    for station in range(1, count + 1):
        best, best_state = 1e18, 0
        for way in range(2):
            for frame in range(frames):
                if cost[way, frame] < best:
                    best, best_state = cost[way, frame], way * frames + frame
        if station == count:
            break
        for way in range(2):
            # The tip is at the earlier of the two stations in every frame that the step skips.
            at = station - 1 + way
            waiting, since = 1e18, 0
            for i in range(frames):
                frame = frames - 1 - i if way else i
                if i:
                    before = frame + 1 if way else frame - 1
                    price = step[at, min(frame, before)]
                    # Only moving earns a reward; resting on one spot is merely free.
                    waiting += max(price, 0.0)
                    if cost[way, before] + price < waiting:
                        waiting, since = cost[way, before] + price, before
                value, origin = cost[way, frame], frame
                if waiting < value:
                    value, origin = waiting, since
                if best + breaks[station] < value:
                    value, origin = best + breaks[station], -1 - best_state
                new[way, frame] = value + stay[station, frame]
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
