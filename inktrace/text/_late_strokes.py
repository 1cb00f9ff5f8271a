"""Strokes that the writer went back to add: the dot of an i, or one that was forgotten."""

from collections.abc import Sequence

import numpy as np

from inktrace.ink import Stroke, bounds
from inktrace.text._layout import NEW_LINE
from inktrace.text._piece import Piece

_MOST_LATE = 3  # strokes in one piece
_REACH = np.array([(0.2, 0.45), (0.2, 0.15)])  # of a character's size: left, above; right, below
_LARGEST = 1.3  # of the size of the characters around, with the late stroke


def in_reading_order(strokes: Sequence[Stroke], pieces: Sequence[Piece]) -> list[int]:
    """The strokes of a first reading, with each late one moved up to the character it lies on.

    The search can only have taken it for a drawing, or for the start of a line.
    """
    text = [piece for piece in pieces if piece.char]
    boxes = np.array([bounds(strokes[i] for i in piece.strokes) for piece in text]).reshape(
        -1, 2, 2
    )
    sides, lasts = np.ptp(boxes, axis=1).max(axis=1), np.array([p.strokes[-1] for p in text])
    places = np.arange(len(strokes), dtype=float)
    astray = False
    for piece in pieces:
        # After one late stroke, others may follow along the line.
        astray = (astray or not piece.char or piece.joint == NEW_LINE) and (
            len(piece.strokes) <= _MOST_LATE
        )
        count = int(np.searchsorted(lasts, piece.strokes[0]))
        if not astray or count < 2:
            astray = False
            continue
        size = np.percentile(sides[max(count - 12, 0) : count], 75)
        for index in piece.strokes:
            low, high = bounds([strokes[index]])
            middle, earlier = (low + high) / 2, boxes[:count]
            outside = np.maximum(
                (earlier[:, 0] - middle) / _REACH[0], (middle - earlier[:, 1]) / _REACH[1]
            )
            together = np.maximum(earlier[:, 1], high) - np.minimum(earlier[:, 0], low)
            away = np.where(together.max(axis=1) < _LARGEST * size, outside.max(axis=1), np.inf)
            if astray := bool(away.min() < size):
                places[index] = places[lasts[away.argmin()]] + 0.5
    return np.argsort(places, kind="stable").tolist()
