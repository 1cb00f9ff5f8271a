"""Where and when each part of a drawing appears. Lengths are in hundredths of a cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke, arc_lengths, bounds, resample, share_a_clock

CELL = 100.0
INK_SPAN = 74.0
"""Of a character in its cell, which leaves room for the numbers."""
BADGE_RADIUS = 3.6

_POINT_SPACING = 0.8  # closer points only make the file larger
_UNTIMED_SPEED = 110.0  # a second, about that of a careful hand
_UNTIMED_LIFT = 0.25
_LONGEST_WAIT = 3.0  # seconds; nobody wants to sit through a tea break
_SHORTEST_STROKE = 0.05
_SITTING = 3 * 3600.0  # seconds; on a longer slider, no stroke could be found
_LEAD_IN = 60.0  # seconds before the first stroke that are always kept

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Frame:
    """A scaling and a shift from ink to drawing."""

    centre: _Floats
    size: float
    """The length of ink that becomes `INK_SPAN`."""
    target: tuple[float, float] = (CELL / 2, CELL / 2)

    @classmethod
    def around(cls, strokes: Sequence[Stroke]) -> "Frame":
        """The frame that centres the strokes in a cell."""
        low, high = bounds(strokes)
        return cls((low + high) / 2, float((high - low).max()) or 1.0)

    def place(self, stroke: Stroke) -> Stroke:
        """The stroke in the drawing's coordinates, with its times."""
        placed = (stroke[:, :2] - self.centre) / self.size * INK_SPAN + self.target
        return np.column_stack((placed, stroke[:, 2:]))


@dataclass(frozen=True, eq=False)
class Track:
    """One stroke, ready to draw and replay."""

    points: _Floats
    seconds: _Floats
    """When the pen reaches each point, from the start of the replay. Never decreasing."""
    badge: _Floats = field(default_factory=lambda: np.zeros(2))
    """The centre of its number, if it has one."""

    @property
    def shares(self) -> _Floats:
        """How much of its length is drawn at each point."""
        along = arc_lengths(self.points)
        return along / along[-1] if along[-1] else np.linspace(0.0, 1.0, len(along))


def lay_out(strokes: Sequence[Stroke], start: float = 0.0) -> list[Track]:
    """Tracks for placed strokes, at their real pace if they have times, beginning at `start`."""
    thinned = [thin(stroke) for stroke in strokes]
    paths = [stroke[:, :2] for stroke in thinned]
    return list(map(Track, paths, paced_clock(thinned, start), _badges(paths)))


def pause(before: Stroke, after: Stroke) -> float:
    """The seconds to wait between two strokes."""
    if before.shape[1] == after.shape[1] == 3 and after[0, 2] > before[0, 2]:
        return float(np.clip(after[0, 2] - before[-1, 2], 0.0, _LONGEST_WAIT))
    return _UNTIMED_LIFT


def heading(points: _Floats, reach: float = 4.0) -> _Floats:
    """The unit direction in which a path sets out, measured past any tremor at its start."""
    offsets = points - points[0]
    distances = np.hypot(*offsets.T)
    index = int(np.argmax(distances >= min(reach, distances.max())))
    return offsets[index] / distances[index] if distances[index] else np.array([1.0, 0.0])


def thin(stroke: Stroke) -> Stroke:
    """The stroke without the points that a drawing does not need."""
    steps = np.floor(arc_lengths(stroke) / _POINT_SPACING)
    return stroke[[0, *np.flatnonzero(np.diff(steps[:-1])) + 1, -1]]


def own_clock(strokes: Sequence[Stroke]) -> list[_Floats] | None:
    """The times of the points, if one clock gave them all, in one sitting."""
    if not share_a_clock(strokes):
        return None
    clocks = [np.maximum.accumulate(stroke[:, 2]) for stroke in strokes]
    starts, ends = np.array(sorted((each[0], each[-1]) for each in clocks)).T
    if ends.max() - starts[0] > _SITTING:
        return None
    # A video's times are kept, to find the place in it. A tablet may count from 1970.
    zero = 0.0 if 0 <= starts[0] < ends.max() - starts[0] + _LEAD_IN else starts[0]
    for each in clocks:
        each -= zero
        each[-1] = max(each[-1], each[0] + _SHORTEST_STROKE)
    return clocks


def paced_clock(strokes: Sequence[Stroke], now: float = 0.0) -> list[_Floats]:
    """Times for one stroke after another: their own pace if they have one, without long waits."""
    clocks = []
    for index, stroke in enumerate(strokes):
        if index:
            now += pause(strokes[index - 1], stroke)
        if stroke.shape[1] == 3 and stroke[-1, 2] > stroke[0, 2]:
            steps = np.diff(np.maximum.accumulate(stroke[:, 2]), prepend=stroke[0, 2])
            elapsed = np.cumsum(np.minimum(steps, _LONGEST_WAIT))
        else:
            elapsed = arc_lengths(stroke) / _UNTIMED_SPEED
        elapsed[-1] = max(elapsed[-1], _SHORTEST_STROKE)
        clocks.append(now + elapsed)
        now += float(elapsed[-1])
    return clocks


def _badges(paths: Sequence[_Floats]) -> list[_Floats]:
    """A place for each number by its stroke's start: behind it, unless that spot is taken."""
    ink = np.concatenate([_evenly(path) for path in paths])
    turns = np.radians([0, 35, -35, 70, -70, 105, -105, 140, -140])
    badges: list[_Floats] = []
    for path in paths:
        back = -heading(path)
        angles = np.arctan2(back[1], back[0]) + turns
        spots = path[0] + 1.5 * BADGE_RADIUS * np.column_stack((np.cos(angles), np.sin(angles)))
        cost = 0.4 * np.abs(turns) + np.maximum(0, 1.4 * BADGE_RADIUS - _clearance(spots, ink))
        if badges:
            cost += 3 * np.maximum(0, 2.1 * BADGE_RADIUS - _clearance(spots, np.array(badges)))
        badges.append(spots[cost.argmin()])
    return badges


def _evenly(path: _Floats) -> _Floats:
    return resample(path, int(min(arc_lengths(path)[-1] / 2, 60)) + 2)


def _clearance(spots: _Floats, others: _Floats) -> _Floats:
    return np.sqrt(((spots[:, None] - others) ** 2).sum(axis=2).min(axis=1))
