"""Where one character ends and the next begins, by place, time and recognition.

Strokes come in writing order, so a segmentation is a set of cuts, and the best is a shortest path.
Geometry is cheap and recognition is not, so only groups on the best path so far are recognised.
Costs are roughly minus log odds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log
from typing import TypeAlias

import numpy as np

from inktrace.ink import Stroke, arc_lengths, resample
from inktrace.text._guess import Assess, Guess, guess, usual_size

Span: TypeAlias = tuple[int, int]

_EACH_CHARACTER = 1.2  # higher keeps more together
_SURE = 1.5  # the lead that settles a character while writing goes on; higher waits longer
_MOST_INTRUSION = 0.3  # of a group's ink: other strokes inside its box; higher tries more groups
_PART = 3  # strokes
_MOST_STROKES = 48


@dataclass(frozen=True)
class Segmentation:
    """The best cuts."""

    spans: list[Span]
    sure: bool
    """Whether the first span is a whole character, whatever is written next."""


class Segmenter:
    """Groups one list of strokes, remembering what it has recognised."""

    def __init__(self, strokes: Sequence[Stroke], assess: Assess, axis: int | None = None) -> None:
        """`axis` is 0 if lines of text are known to run along x, and 1 if along y."""
        self._strokes, self._assess, self._axis = strokes, assess, axis
        self._points = np.array([resample(stroke[:, :2], 8) for stroke in strokes])
        self._lows = np.array([stroke[:, :2].min(axis=0) for stroke in strokes])
        self._highs = np.array([stroke[:, :2].max(axis=0) for stroke in strokes])
        self._lengths = np.array([arc_lengths(stroke)[-1] + 1e-6 for stroke in strokes])
        ends = np.array([stroke[[0, -1], 2] for stroke in strokes])
        gaps = np.maximum(ends[1:, 0] - ends[:-1, 1], 0.03)
        usual = np.median(gaps) if len(gaps) else 1.0
        self._hurry = np.clip(np.log(1.7 * usual / gaps), -1, 1)
        self._guesses: dict[tuple[Span, int], Guess] = {}

    def box(self, span: Span) -> Stroke:
        """The top-left and bottom-right corners around a span of the strokes."""
        return np.array(
            [self._lows[slice(*span)].min(axis=0), self._highs[slice(*span)].max(axis=0)]
        )

    def guess(self, span: Span, rotation: int) -> Guess:
        """The reading of a span of the strokes, turned clockwise."""
        if (span, rotation) not in self._guesses:
            strokes = self._strokes[span[0] : span[1]]
            self._guesses[span, rotation] = guess(strokes, rotation, self._assess)
        return self._guesses[span, rotation]

    def group(
        self, start: int, size: float | None, rotations: Sequence[int], finished: bool
    ) -> Segmentation:
        """Group the strokes from `start` on, given the `size` of the characters so far, if any.

        Unless the writing is `finished`, the last group may be the start of a character.
        """
        count = len(self._strokes)
        sides = self._spans(start)
        costs = {span: self._group_cost(span, size, *rest) for span, rest in sides.items()}
        if size is None:
            costs = {span: cost + self._gap_cost(span) for span, cost in costs.items()}
        following: dict[Span, list[tuple[Span, float]]] = {}
        for one in sides:
            others = [span for span in sides if span[0] == one[1]]
            following[one] = [
                (other, self._cut_cost(one, other, sides, size, finished or other[1] < count))
                for other in others
            ]
        unread = {span for span in costs if finished or span[1] < count}
        while True:
            paths = _best_paths(start, count, costs, following)
            close = [path for cost, path in paths[:2] if cost < paths[0][0] + _SURE]
            if not finished and paths[0][1][0][1] == count:
                return Segmentation(paths[0][1], sure=False)  # reading more only raises the others
            wanted = [span for path in close[: 1 if finished else 2] for span in path]
            span = next((span for span in wanted if span in unread), None)
            if span is None:
                return Segmentation(paths[0][1], sure=finished or len(close) == 1)
            unread.remove(span)
            costs[span] += min(
                self._reading_cost(self.guess(span, rotation), max(sides[span][0]), size)
                for rotation in rotations
            )

    def looks_whole(self, span: Span, size: float | None, rotations: Sequence[int]) -> bool:
        """Whether the span reads well and fills a square, leaving no room for another part."""
        sides = np.ptp(self.box(span), axis=0)
        fills = sides.min() > 0.72 * max(sides.max(), size or 0)
        return bool(fills) and min(self.guess(span, turn).cost for turn in rotations) < 0.5

    def _spans(self, start: int) -> dict[Span, tuple[tuple[float, float], float]]:
        """Each run of strokes that has its box mostly to itself: its sides, and the intrusion."""
        count, found = len(self._strokes), {}
        reached = {start}
        for first in range(start, count):
            if first not in reached:
                continue
            stops = np.arange(first + 1, min(first + _MOST_STROKES, count) + 1)
            lows = np.minimum.accumulate(self._lows[first : stops[-1]])
            highs = np.maximum.accumulate(self._highs[first : stops[-1]])
            points = self._points[None]
            inside = ((points > lows[:, None, None]) & (points < highs[:, None, None])).all(axis=3)
            index = np.arange(count)
            others = (index < first) | (index >= stops[:, None])
            own = np.cumsum(self._lengths[first : stops[-1]])
            intrusions = (inside.mean(axis=2) * others) @ self._lengths / own
            for stop, sides, intrusion in zip(
                stops.tolist(), highs - lows, intrusions, strict=True
            ):
                if intrusion < _MOST_INTRUSION or stop == stops[-1]:
                    found[first, stop] = ((sides[0] + 1e-3, sides[1] + 1e-3), float(intrusion))
                    reached.add(stop)
        return found

    @staticmethod
    def _group_cost(
        span: Span, size: float | None, sides: tuple[float, float], intrusion: float
    ) -> float:
        strokes, cost = span[1] - span[0], _EACH_CHARACTER + 15 * intrusion
        if size is not None:
            excess = max(log(max(sides) / (1.12 * size)), 0) / 0.09
            return cost + min(excess**2, 3 * excess)
        # With no size to go by: a long thin shape of many strokes is more than one character.
        elongation = max(min(max(sides) / min(sides), 6) - 1.6, 0)
        return cost + 0.9 * elongation * max(strokes - 3, 0) + 0.4 * max(strokes - 30, 0)

    def _gap_cost(self, span: Span) -> float:
        """A character's parts stand close; only single strokes, as in 川, stand apart."""
        if span[1] - span[0] < 2 * _PART:
            return 0.0
        lows, highs = self._lows[slice(*span)], self._highs[slice(*span)]
        first = np.minimum.accumulate(lows), np.maximum.accumulate(highs)
        rest = np.minimum.accumulate(lows[::-1])[::-1], np.maximum.accumulate(highs[::-1])[::-1]
        before, after = slice(_PART - 1, -_PART), slice(_PART, 1 - _PART)
        gap = np.maximum(rest[0][after] - first[1][before], first[0][before] - rest[1][after]).max()
        return 40 * max(float(gap / np.ptp(self.box(span), axis=0).max()) - 0.15, 0)

    @staticmethod
    def _reading_cost(guess: Guess, extent: float, size: float | None) -> float:
        if size is None:
            return guess.cost
        shortfall = max(log(0.8 * size * usual_size(guess.char) / extent), 0) / 0.2
        return guess.cost + min(shortfall**2, 4.0)

    def _cut_cost(
        self,
        one: Span,
        other: Span,
        sides: dict[Span, tuple[tuple[float, float], float]],
        size: float | None,
        whole: bool,
    ) -> float:
        """Two neighbours must take clearly more room than one, and a pause helps."""
        both = np.ptp(self.box((one[0], other[1])), axis=0)
        smaller, larger = sorted((max(sides[one][0]), max(sides[other][0])))
        unit = size or larger
        room = 1.05 + 0.5 * min(smaller / unit, 1) if whole else 1.25
        if self._axis not in (None, both.argmax()):
            room = 1.6  # across the line, only a new line would do
        crowding = 14 * max(room - float(both.max()) / unit, 0)
        if max(one[1] - one[0], other[1] - other[0]) <= 2 and whole:
            crowding = min(crowding, 2.0)  # digits stand close together
        cost = crowding + 1.2 * self._hurry[one[1] - 1]
        if size is None:
            unequal = log(larger / smaller) if whole else log(larger / max(sides[one][0]))
            cost += min((unequal / 0.25) ** 2, 4.5) + (0 if whole else 1.5)
        return cost


def _best_paths(
    start: int,
    count: int,
    costs: dict[Span, float],
    following: dict[Span, list[tuple[Span, float]]],
) -> list[tuple[float, list[Span]]]:
    """For each choice of the first group, the cheapest way to the end; the best first."""
    best: dict[Span, tuple[float, list[Span]]] = {}
    for span in sorted(costs, reverse=True):
        onward = [(cut + best[other][0], best[other][1]) for other, cut in following[span]]
        rest, path = min(onward) if span[1] < count else (0.0, [])
        best[span] = (costs[span] + rest, [span, *path])
    return sorted(found for span, found in best.items() if span[0] == start)
