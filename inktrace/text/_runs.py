"""The runs of strokes that could be one character, by their places and times alone."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke, arc_lengths
from inktrace.text._sideways import sideways_signs

_Floats: TypeAlias = NDArray[np.float64]

MOST_STROKES = 44
"""In one character, with some to spare for strokes that the tracer has split."""
_NEIGHBOURS = 24  # strokes each way that may intrude on a run
_MOST_INTRUSION = 0.45  # higher tries more runs
_THINNEST, _THIN = 3.2, 4  # the ratio of its sides that a run of more than so many strokes may have
_MARGIN = 0.13  # of a run's size; other ink counts in full from so far inside its box
_SAMPLES = 8  # points along a stroke that stand for it
_SHARES = np.full(_SAMPLES, 1 / _SAMPLES)
_TOUCH = 0.4  # of a long stroke
_USUAL_PAUSE = 1.7  # times the median lift; a longer one speaks for the end of a character


class Run(NamedTuple):
    """Strokes `start` to `stop`, as in a slice."""

    start: int
    stop: int
    intrusion: float
    """The length of other ink inside its box, as a share of its own."""


class Geometry:
    """The measurements of a list of strokes."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        points = np.concatenate([stroke[:, :2] for stroke in strokes])
        cuts = np.cumsum([0, *map(len, strokes)])
        along = arc_lengths(points)
        first, last = along[cuts[:-1]], along[cuts[1:] - 1]
        evenly = np.linspace(first, last, _SAMPLES, axis=1)
        self._x, self._y = (np.interp(evenly, along, column) for column in points.T)
        self._lows = np.minimum.reduceat(points, cuts[:-1])
        self._highs = np.maximum.reduceat(points, cuts[:-1])
        sides = (self._highs - self._lows).max(axis=1)
        usual, self._sides = np.percentile(sides, 80) or 1.0, sides
        self.touches = sides < _TOUCH * usual
        """Which strokes are so short that their shapes may be mere accident."""
        self._dot = 0.02 * usual  # a dot has no size, but its logarithm is wanted
        self._lows, self._highs = self._lows - self._dot, self._highs + self._dot
        self._lengths = last - first + 5 * self._dot
        self._levels = np.cumsum([0, *self._y.mean(axis=1)]).tolist()
        self._tops, self._bottoms = self._lows[:, 1].tolist(), self._highs[:, 1].tolist()
        self._signs: dict[Run, list[tuple[str, float]]] = {}
        self.hurry = _hurry(strokes)
        """For each stroke: from 1 if it followed the last at once, to -1 after a long pause."""

    def __len__(self) -> int:
        return len(self._lows)

    def boxes(self, starts: NDArray[np.int64], stops: NDArray[np.int64]) -> tuple[_Floats, _Floats]:
        """The top-left corners around runs of the strokes, and the bottom-right ones."""
        runs, which = np.unique(starts * (len(self) + 1) + stops, return_inverse=True)
        # Of each pair of edges, the first begins a run, and the second a stretch that is dropped.
        edges = np.column_stack(np.divmod(runs, len(self) + 1)).ravel()
        lows = np.minimum.reduceat(np.vstack((self._lows, (0, 0))), edges)
        highs = np.maximum.reduceat(np.vstack((self._highs, (0, 0))), edges)
        return lows[2 * which], highs[2 * which]

    def sideways(self, run: Run) -> list[tuple[str, float]]:
        """The signs of a column that these strokes look like, each with a cost."""
        if run.stop - run.start > _THIN or not self._is_in_column(run):
            return []
        if run not in self._signs:
            own = slice(run.start, run.stop)
            self._signs[run] = list(sideways_signs(np.stack((self._x[own], self._y[own]), axis=-1)))
        return self._signs[run]

    def _is_in_column(self, run: Run) -> bool:
        """Whether the strokes before it are all above it, or those after it all below."""
        own = (self._levels[run.stop] - self._levels[run.start]) / (run.stop - run.start)
        before = self._bottoms[max(run.start - _THIN, 0) : run.start]
        after = self._tops[run.stop : run.stop + _THIN]
        return bool(max(before, default=own) < own or min(after, default=own) > own)

    def sparseness(self, start: int) -> float:
        """The log of how much larger the ink from this stroke on is than its largest stroke."""
        side = (self._highs[start:].max(axis=0) - self._lows[start:].min(axis=0)).max()
        return float(np.log(side / (self._sides[start:].max() + 2 * self._dot)))

    def runs(self, first: int) -> list[Run]:
        """From stroke `first` on: those that have their boxes mostly to themselves."""
        return [run for start in range(first, len(self)) for run in self._runs_from(start)]

    def _runs_from(self, start: int) -> list[Run]:
        own = slice(start, start + MOST_STROKES)
        lows, highs = (
            np.minimum.accumulate(self._lows[own]),
            np.maximum.accumulate(self._highs[own]),
        )
        sides = highs - lows
        is_stout = sides.max(axis=1) < _THINNEST * sides.min(axis=1)
        is_stout[:_THIN] = True
        stops = start + 1 + is_stout.nonzero()[0]
        intrusions = self._intrusions(start, stops, lows[is_stout], highs[is_stout])
        return [
            Run(start, stop, each)
            for stop, each in zip(stops.tolist(), intrusions.tolist(), strict=True)
            if each < _MOST_INTRUSION
        ]

    def _intrusions(
        self, start: int, stops: NDArray[np.int64], lows: _Floats, highs: _Floats
    ) -> _Floats:
        """Of runs from one stroke, given their boxes, of which the last is the largest."""
        near = np.arange(max(start - _NEIGHBOURS, 0), min(stops[-1] + _NEIGHBOURS, len(self)))
        near = near[((self._lows[near] < highs[-1]) & (self._highs[near] > lows[-1])).all(axis=1)]
        (left, top), (right, bottom) = lows.T[..., None, None], highs.T[..., None, None]
        x, y = self._x[near], self._y[near]
        depths = np.minimum(np.minimum(x - left, right - x), np.minimum(y - top, bottom - y))
        depths /= _MARGIN * (highs - lows).max(axis=1)[:, None, None]
        others = (near < start) | (near >= stops[:, None])
        foreign = (depths.clip(0, 1) @ _SHARES * others) @ self._lengths[near]
        return foreign / self._lengths[start : stops[-1]].cumsum()[stops - start - 1]


def _hurry(strokes: Sequence[Stroke]) -> _Floats:
    if len(strokes) < 3 or any(stroke.shape[1] < 3 for stroke in strokes):
        return np.zeros(len(strokes))
    ends = np.array([stroke[[0, -1], 2] for stroke in strokes])
    lifts = ends[1:, 0] - ends[:-1, 1]
    # Some programs start the clock again for each stroke, or stop it between them.
    if (usual := np.median(lifts)) <= 0:
        return np.zeros(len(strokes))
    return np.append(0, np.log(_USUAL_PAUSE * usual / np.maximum(abs(lifts), 1e-9)).clip(-1, 1))
