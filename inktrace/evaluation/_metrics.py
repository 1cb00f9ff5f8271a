"""Tracing accuracy (Tang 2005, Table I, made exact) and the character error rate."""

import unicodedata
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.ink import Character, Stroke, extent, resample

_POINTS = 32
_PAIR_DISTANCE = 0.06
"""In character sizes. Higher is more lenient; the value is part of the measure's definition."""
_UNPAIRED = 1000.0
"""One more pair must outweigh any saving in distance."""


class SideBySide(NamedTuple):
    """The strokes of one video, resampled to the shape (strokes, points, 2)."""

    true: NDArray[np.float64]
    sizes: NDArray[np.float64]
    """What each true stroke is measured against."""
    traced: NDArray[np.float64]


@dataclass(frozen=True)
class Pair:
    """A true stroke and the traced one that matches it, each counted from 0 through the video."""

    true: int
    traced: int
    distance: float
    error: Literal["direction", "order"] | None


@dataclass(frozen=True)
class StrokeErrors:
    """Counts for one video. Those of several add up: ``sum(counts, StrokeErrors())``."""

    strokes: int = 0
    """True strokes."""
    structure: int = 0
    direction: int = 0
    order: int = 0

    def __add__(self, other: "StrokeErrors") -> "StrokeErrors":
        return StrokeErrors(
            self.strokes + other.strokes,
            self.structure + other.structure,
            self.direction + other.direction,
            self.order + other.order,
        )

    @property
    def total(self) -> int:
        """Errors of all three kinds."""
        return self.structure + self.direction + self.order

    @property
    def accuracy(self) -> float:
        """1 − errors ÷ true strokes, which many false strokes can take below zero."""
        return 1 - self.total / max(self.strokes, 1)


def stroke_errors(
    true: Sequence[Character],
    traced: Sequence[Character],
    *,
    moving: bool = False,
    running: bool = False,
) -> StrokeErrors:
    """The tracing errors of one video. How the traced strokes are grouped plays no part.

    If the camera or the sheet was `moving`, the strokes traced during each true character are first
    laid over it, so all need times. In `running` text no character counts as smaller than the
    median one.
    """
    return count_errors(pair_strokes(true, traced, moving=moving, running=running), true, traced)


def count_errors(
    pairs: Sequence[Pair], true: Sequence[Character], traced: Sequence[Character]
) -> StrokeErrors:
    """The errors that the pairs from `pair_strokes` amount to."""
    errors = [pair.error for pair in pairs]
    counts = [sum(len(each.strokes) for each in characters) for characters in (true, traced)]
    return StrokeErrors(
        counts[0], max(counts) - len(errors), errors.count("direction"), errors.count("order")
    )


def pair_strokes(
    true: Sequence[Character],
    traced: Sequence[Character],
    *,
    moving: bool = False,
    running: bool = False,
) -> list[Pair]:
    """As many close pairs as possible, at the least total distance, in the true order."""
    return pairs_among(side_by_side(true, traced, moving=moving, running=running))


def pairs_among(strokes: SideBySide) -> list[Pair]:
    """The same, of strokes that are already side by side."""
    from scipy.optimize import linear_sum_assignment

    wanted, sizes, found = strokes
    if not len(wanted) or not len(found):
        return []
    forwards, backwards = (
        np.array([np.linalg.norm(way - stroke, axis=2).mean(axis=1) for stroke in wanted])
        for way in (found, found[:, ::-1])
    )
    distances = np.minimum(forwards, backwards) / sizes[:, None]
    close = distances <= _PAIR_DISTANCE
    rows, columns = linear_sum_assignment(np.where(close, distances, _UNPAIRED))
    pairs = [(int(i), int(j)) for i, j in zip(rows, columns, strict=True) if close[i, j]]
    turned = {j for i, j in pairs if backwards[i, j] < forwards[i, j]}
    in_order = _longest_rising([j for _, j in pairs if j not in turned])
    return [
        Pair(
            i,
            j,
            float(distances[i, j]),
            "direction" if j in turned else None if j in in_order else "order",
        )
        for i, j in pairs
    ]


def side_by_side(
    true: Sequence[Character], traced: Sequence[Character], *, moving: bool, running: bool
) -> SideBySide:
    """`moving` and `running` are as for `stroke_errors`."""
    from inktrace.evaluation._overlay import lay_over

    wanted, found = _resampled(true), _resampled(traced)
    if not true:
        return SideBySide(wanted, np.empty(0), found)
    counts = [len(each.strokes) for each in true]
    shapes = np.split(wanted, np.cumsum(counts)[:-1])
    sizes = np.repeat([extent(shape) for shape in shapes], counts)
    if running:
        sizes = np.maximum(sizes, np.median(sizes))
    if moving and traced:
        owners = _owners(true, traced)
        for owner in np.unique(owners):
            found[owners == owner] = lay_over(found[owners == owner], shapes[owner])
    return SideBySide(wanted, np.where(sizes > 0, sizes, 1.0), found)


def character_errors(true: str, read: str) -> tuple[int, int]:
    """The edit distance and the true length, both after NFKC and without white space."""
    true, read = ("".join(unicodedata.normalize("NFKC", text).split()) for text in (true, read))
    letters = np.array([ord(letter) for letter in read], dtype=np.int64)
    steps = np.arange(len(read) + 1)
    row = steps
    for letter in true:
        best = row + 1
        best[1:] = np.minimum(best[1:], row[:-1] + (letters != ord(letter)))
        row = np.minimum.accumulate(best - steps) + steps  # any run of insertions, in one pass
    return int(row[-1]), len(true)


def time_span(strokes: Sequence[Stroke]) -> tuple[float, float]:
    """When the first stroke began, and when the last one ended."""
    if any(stroke.shape[1] < 3 for stroke in strokes):
        raise InktraceError('with "moving", every point needs its time: [x, y, seconds]')
    return strokes[0][0, 2], strokes[-1][-1, 2]


def _owners(true: Sequence[Character], traced: Sequence[Character]) -> NDArray[np.intp]:
    """For each traced stroke, the true character in whose time its middle lies, or the nearest."""
    began, ended = np.transpose([time_span(each.strokes) for each in true])
    middles = [sum(time_span([stroke])) / 2 for each in traced for stroke in each.strokes]
    return np.array([np.maximum(began - middle, middle - ended).argmin() for middle in middles])


def _resampled(characters: Sequence[Character]) -> NDArray[np.float64]:
    return np.array(
        [resample(stroke[:, :2], _POINTS) for each in characters for stroke in each.strokes]
    ).reshape(-1, _POINTS, 2)


def _longest_rising(values: Sequence[int]) -> set[int]:
    """The members of a longest increasing subsequence of distinct values."""
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for value in values:
        place = bisect_left(ends, value)
        before[value] = ends[place - 1] if place else None
        ends[place : place + 1] = [value]
    members = set()
    member = ends[-1] if ends else None
    while member is not None:
        members.add(member)
        member = before[member]
    return members
