"""The strokes that lie where the picture reader saw something."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from inktrace.picture import HEIGHT
from inktrace.text._runs import MOST_STROKES
from inktrace.text._sight import Sight

_CUTS = 2  # that are tried between two guesses
_OUTSIDE = 2.0  # the fault of a cut that is a height beyond them, in heights of line that overlap


def runs_at(sight: Sight, span: range, first: int) -> Iterator[tuple[int, int, float]]:
    """Those from stroke `first` on that may hold just these guesses, the likeliest first.

    Each comes with how badly it is parted from its neighbours, in heights of line.
    """
    guesses = sight.guesses
    before = next((e.x for e in reversed(guesses[: span.start]) if e.is_firm), -np.inf)
    after = next((e.x for e in guesses[span.stop :] if e.is_firm), np.inf)
    starts = _cuts(sight, before, guesses[span.start].x)
    for (start, left), (stop, right) in product(starts, _cuts(sight, guesses[span[-1]].x, after)):
        if start >= first and 0 < stop - start <= MOST_STROKES:
            yield start, stop, left + right


def _cuts(sight: Sight, left: float, right: float) -> list[tuple[int, float]]:
    """The best between two places, each by the stroke after it."""
    middle = np.clip((left + right) / 2, sight.cuts[0], sight.cuts[-1])
    outside = np.maximum(left - sight.cuts, sight.cuts - right).clip(0) / HEIGHT
    faults = sight.overlaps + _OUTSIDE * outside
    order = np.argsort(faults + abs(sight.cuts - middle) / HEIGHT / 2)[:_CUTS].tolist()
    return [(sight.strokes.start + at, faults[at]) for at in order if faults[at] < np.inf]
