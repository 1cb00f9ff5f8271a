"""Writing that went into a gap of a line, or in front of it. Lengths are in character sizes."""

from collections.abc import Sequence

import numpy as np

from inktrace.arranging._boxes import Indices, Mask, around, middles, sides
from inktrace.arranging._figures import Ink
from inktrace.arranging._rows import heading
from inktrace.text import READS_BADLY, Piece

_LEVEL = 0.4  # between the middles of two characters of a line
_OVERLAP, _GAP = 0.15, 1.6  # from one to the next, at most
_LARGEST = 1.4  # a larger drawing is no character that was out of turn


def in_line_order(ink: Ink, pieces: Sequence[Piece], aside: Mask, size: float) -> Indices:
    """The strokes that are not `aside`, with such writing moved to its place.

    There it has its context, and the jump to it does not make it a drawing.
    """
    places = np.arange(len(ink), dtype=float)
    groups = [list(each.strokes) for each in pieces if not aside[list(each.strokes)].any()]
    groups = sorted(e for e in groups if sides(around(ink.boxes[e])).min() < _LARGEST * size)
    along = int(heading(ink.boxes_around(groups) / size) > 0)
    poor = {each.strokes[0] for each in pieces if each.misfit > READS_BADLY}
    groups = [p for e in groups for p in (_parted(ink, e, along) if e[0] in poor else [e])]
    boxes = ink.boxes_around(groups) / size
    across = middles(boxes)[:, 1 - along]
    for at in reversed(range(len(groups))):
        ahead = boxes[: at + 2, 0, along] - boxes[at, 1, along]
        is_next = (
            (ahead > -_OVERLAP) & (ahead < _GAP) & (abs(across[: at + 2] - across[at]) < _LEVEL)
        )
        is_next[at] = False
        if is_next.any():
            follower = int(np.where(is_next, ahead, np.inf).argmin())
            place = places[groups[follower][0]]
            if place < groups[at][0]:
                places[groups[at]] = np.ceil(place) - 0.5
    order = np.argsort(places, kind="stable")
    return order[~aside[order]]


def _parted(ink: Ink, group: list[int], along: int) -> list[list[int]]:
    """Late writing may have been read as one character with what it stands in front of."""
    starts, stops = ink.boxes[group, :, along].T
    for at in range(1, len(group)):
        if stops[at:].max() < starts[:at].min():
            return [group[:at], group[at:]]
    return [group]
