"""The runs of strokes that could be one character, by their places and times alone."""

from collections.abc import Iterator, Sequence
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
        self.hurry = _hurry(strokes)
        """For each stroke: from 1 if it followed the last at once, to -1 after a long pause."""

    def __len__(self) -> int:
        return len(self._lows)

    def boxes(self, starts: NDArray[np.int64], stops: NDArray[np.int64]) -> tuple[_Floats, _Floats]:
        """The top-left corners around runs of the strokes, and the bottom-right ones."""
        runs, which = np.unique(starts * (len(self) + 1) + stops, return_inverse=True)
        slices = [slice(*divmod(run, len(self) + 1)) for run in runs.tolist()]
        lows = np.array([self._lows[each].min(axis=0) for each in slices])
        return lows[which], np.array([self._highs[each].max(axis=0) for each in slices])[which]

    def sideways(self, run: Run) -> Iterator[tuple[str, float]]:
        """The signs of a column that these strokes look like, each with a cost."""
        own = slice(run.start, run.stop)
        if run.stop - run.start <= _THIN and self._is_in_column(run):
            yield from sideways_signs(np.stack((self._x[own], self._y[own]), axis=-1))

    def _is_in_column(self, run: Run) -> bool:
        """Whether the strokes before it are all above it, or those after it all below."""
        own = self._y[run.start : run.stop].mean()
        before = self._highs[max(run.start - _THIN, 0) : run.start, 1]
        after = self._lows[run.stop : run.stop + _THIN, 1]
        return (len(before) > 0 and before.max() < own) or (len(after) > 0 and after.min() > own)

    def sparseness(self, start: int) -> float:
        """The log of how much larger the ink from this stroke on is than its largest stroke."""
        side = (self._highs[start:].max(axis=0) - self._lows[start:].min(axis=0)).max()
        return float(np.log(side / (self._sides[start:].max() + 2 * self._dot)))

    def runs(self, first: int) -> list[Run]:
        """From stroke `first` on: those that have their boxes mostly to themselves."""
        found, count = [], len(self._lows)
        for start in range(first, count):
            stops = np.arange(start + 1, min(start + MOST_STROKES, count) + 1)
            intrusions, elongations = self._measure(start, stops)
            fits = (intrusions < _MOST_INTRUSION) & (
                (elongations < _THINNEST) | (stops - start <= _THIN)
            )
            found += [
                Run(start, stop, each)
                for stop, each in zip(stops[fits].tolist(), intrusions[fits].tolist(), strict=True)
            ]
        return found

    def _measure(self, start: int, stops: NDArray[np.int64]) -> tuple[_Floats, _Floats]:
        lows = np.minimum.accumulate(self._lows[start : stops[-1]])
        highs = np.maximum.accumulate(self._highs[start : stops[-1]])
        sides = highs - lows
        near = np.arange(max(start - _NEIGHBOURS, 0), min(stops[-1] + _NEIGHBOURS, len(self._lows)))
        (left, top), (right, bottom) = lows.T[..., None, None], highs.T[..., None, None]
        x, y = self._x[near], self._y[near]
        depths = np.minimum(np.minimum(x - left, right - x), np.minimum(y - top, bottom - y))
        depths /= sides.max(axis=1)[:, None, None]
        others = (near < start) | (near >= stops[:, None])
        foreign = ((depths / _MARGIN).clip(0, 1).mean(axis=2) * others) @ self._lengths[near]
        own = np.cumsum(self._lengths[start : stops[-1]])
        return foreign / own, sides.max(axis=1) / sides.min(axis=1)


def _hurry(strokes: Sequence[Stroke]) -> _Floats:
    if len(strokes) < 3 or any(stroke.shape[1] < 3 for stroke in strokes):
        return np.zeros(len(strokes))
    ends = np.array([stroke[[0, -1], 2] for stroke in strokes])
    lifts = ends[1:, 0] - ends[:-1, 1]
    # Some programs start the clock again for each stroke, or stop it between them.
    if (usual := np.median(lifts)) <= 0:
        return np.zeros(len(strokes))
    return np.append(0, np.log(_USUAL_PAUSE * usual / np.maximum(abs(lifts), 1e-9)).clip(-1, 1))
