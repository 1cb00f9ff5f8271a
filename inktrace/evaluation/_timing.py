"""How well strokes were timed, and how many of the pen's lifts were found."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from inktrace.evaluation._metrics import Pair
from inktrace.ink import Character

_NEAR = 0.04
"""Seconds, or about a frame, by which two lifts may miss each other and still be the same one.
Higher is more lenient; the value is part of the measure's definition."""

_Spans = NDArray[np.float64]
"""Shape (spans, 2): when each began and ended."""


@dataclass(frozen=True)
class Timing:
    """Of one video or of several. Errors are in seconds, traced less true."""

    starts: tuple[float, ...] = ()
    """For each pair of strokes."""
    durations: tuple[float, ...] = ()
    pauses: tuple[float, ...] = ()
    """For each two pairs that follow each other, both as written and as traced."""
    lifts: int = 0
    """The true ones: the times in the air between two strokes."""
    traced_lifts: int = 0
    found_lifts: int = 0
    """Those that are in both."""


def timing(pairs: Sequence[Pair], true: Sequence[Character], traced: Sequence[Character]) -> Timing:
    """Of one video. Nothing is counted unless every stroke has its times."""
    if any(stroke.shape[1] < 3 for each in (*true, *traced) for stroke in each.strokes):
        return Timing()
    wanted, found = _spans(true), _spans(traced)
    errors = {each.true: found[each.traced] - wanted[each.true] for each in pairs}
    partners = {each.true: each.traced for each in pairs}
    # A stroke that is added late, such as the dot of an i, is listed with its character.
    written, seen = (np.argsort(each[:, 0], kind="stable") for each in (wanted, found))
    neighbours = set(pairwise(seen.tolist()))
    lifts, traced_lifts = _gaps(wanted[written]), _gaps(found[seen])
    return Timing(
        tuple(float(start) for start, _ in errors.values()),
        tuple(float(end - start) for start, end in errors.values()),
        tuple(
            float(errors[after][0] - errors[before][1])
            for before, after in pairwise(written.tolist())
            if (partners.get(before), partners.get(after)) in neighbours
        ),
        len(lifts),
        len(traced_lifts),
        _shared(lifts, traced_lifts),
    )


def joined(parts: Sequence[Timing]) -> Timing:
    """That of several videos."""
    return Timing(
        tuple(chain.from_iterable(each.starts for each in parts)),
        tuple(chain.from_iterable(each.durations for each in parts)),
        tuple(chain.from_iterable(each.pauses for each in parts)),
        sum(each.lifts for each in parts),
        sum(each.traced_lifts for each in parts),
        sum(each.found_lifts for each in parts),
    )


def _spans(characters: Sequence[Character]) -> _Spans:
    ends = [stroke[[0, -1], 2] for each in characters for stroke in each.strokes]
    return np.array(ends).reshape(-1, 2)


def _gaps(spans: _Spans) -> _Spans:
    return np.sort(np.column_stack((spans[:-1, 1], spans[1:, 0])), axis=1)


def _shared(one: _Spans, other: _Spans) -> int:
    """The most pairs of spans that overlap, or nearly. Both are in order of time."""
    count = first = second = 0
    while first < len(one) and second < len(other):
        is_early = bool(one[first, 1] + _NEAR < other[second, 0])
        is_late = bool(other[second, 1] + _NEAR < one[first, 0])
        count += not (is_early or is_late)
        first, second = first + (not is_late), second + (not is_early)
    return count
