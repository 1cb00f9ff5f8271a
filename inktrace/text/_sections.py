"""Where a long page is cut, so that a change to it has only its own part read again."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inktrace.ink import Stroke

_LONG = 600  # strokes; fewer are read in one piece
_SHORTEST = 100  # strokes between two cuts
_SIDE = 6  # strokes before a cut and after it, which must all lie apart
_APART = 4.0  # times the longest of those; less is no move to another line


def sections(strokes: Sequence[Stroke]) -> list[range]:
    """Each cut is the widest move of the pen in its neighbourhood, which far edits leave alone."""
    if len(strokes) < _LONG:
        return [range(len(strokes))]
    places = np.array([each[0, :2] for each in strokes]) @ (1, 1j)
    sides = np.array([np.ptp(each[:, :2], axis=0).max() for each in strokes])
    around = sliding_window_view(places, 2 * _SIDE)
    moves = np.abs(around[:, :_SIDE, None] - around[:, None, _SIDE:]).min(axis=(1, 2))
    moves *= moves > _APART * sliding_window_view(sides, 2 * _SIDE).max(axis=1)
    widest = sliding_window_view(moves, 2 * _SHORTEST + 1).argmax(axis=1) == _SHORTEST
    cuts = np.flatnonzero(widest) + _SHORTEST + _SIDE
    return [range(*each) for each in pairwise([0, *cuts.tolist(), len(strokes)])]
