"""What a video can prove. A tablet reports each lift of the pen, but a tracer infers them.

It may run on through a quick lift, cut a stroke where the pen rests, and lose a faint one. So a
fault is believed only if such a slip could not have made it. Lengths are in character sizes.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inktrace.feedback._align import Alignment, Link
from inktrace.ink import Stroke, extent

SEEN = 0.2
"""A stroke of less certainty may be a speck or a shadow, and is not judged. Higher is lenient."""
SURE = 0.5
"""The certainty that it takes to be the first evidence of a fault. Higher is lenient."""
LIGATURE = 0.06
"""How far from every standard stroke a join must lay ink, to show. Higher is lenient."""
TOUCHING = 0.06
"""A stroke that starts this near the end of the last may be the same one. Higher is lenient."""
SHORTEST_LIFT = 0.05
"""Seconds. Higher is lenient."""
PAUSE = 1.8
"""So many times the usual lift is time enough for a stroke that was lost. Lower is lenient."""
MOST_UNSEEN = 0.2
"""With a larger share of strokes unseen, the whole shape proves nothing. Lower is lenient."""
MOST_EXCUSED = 0.6
"""Slips are rare: several excuse less than this share of the strokes. Higher is lenient."""


def shows_shape(certainty: Sequence[float]) -> bool:
    """Whether enough was seen to say that the ink is not the character."""
    unseen = sum(each < SEEN for each in certainty)
    return max(certainty, default=1.0) >= SURE and unseen <= MOST_UNSEEN * len(certainty)


def certainty_of(link: Link, certainty: Sequence[float]) -> float:
    """That of its least sure stroke. Ink that was not traced is sure."""
    return min((certainty[index] for index, _ in link.written if certainty), default=1.0)


def believed(
    alignment: Alignment, strokes: Sequence[Stroke], certainty: Sequence[float]
) -> list[Link]:
    """The links that are the writer's doing, and not the tracer's."""
    if not certainty:
        return list(alignment.links)
    seen = [link for link in alignment.links if certainty_of(link, certainty) >= SEEN]
    slips = [
        link
        for link in seen
        if (len(link.standard) > 1 and not _join_shows(link, alignment))
        or (len(link.written) > len(link.standard) and not _lift_shows(link, strokes, certainty))
    ]
    unmatched = [link for link in seen if not (link.written and link.standard)]
    lost = any(_had_time_for(link, alignment, strokes) for link in unmatched if link.standard)
    # Where the tracer has slipped once, it may as well have lost a stroke or made one up.
    if lost or slips or len(seen) < len(alignment.links):
        slips += [link for link in unmatched if link not in slips]
    excused = sum(len(link.standard) for link in slips) / len(alignment.standard)
    if len(slips) > 1 and excused >= MOST_EXCUSED and shows_shape(certainty):
        return seen
    return [link for link in seen if link not in slips]


def _join_shows(link: Link, alignment: Alignment) -> bool:
    """Two strokes that meet leave the same ink, joined or not. Three in one are no slip."""
    if len(link.standard) > 2:
        return True
    first, second = (
        alignment.standard[index, :: -1 if back else 1] for index, back in link.standard
    )
    way = np.linspace(first[-1], second[0], 9)
    ink = np.linspace(alignment.standard[:, :-1], alignment.standard[:, 1:], 4).ravel()
    return bool(np.abs(way[:, None] - ink).min(axis=1).max() > LIGATURE)


def _lift_shows(link: Link, strokes: Sequence[Stroke], certainty: Sequence[float]) -> bool:
    """Whether the pen surely rose between the pieces of a stroke, or around an extra one."""
    own = {index for index, _ in link.written}
    within = all if link.standard else any
    return certainty_of(link, certainty) >= SURE and not any(
        np.hypot(*(after[0, :2] - before[-1, :2])) < TOUCHING * extent(strokes)
        or _lift(before, after) < SHORTEST_LIFT
        for turn, (before, after) in enumerate(pairwise(strokes))
        if within(index in own for index in (turn, turn + 1))
    )


def _had_time_for(missing: Link, alignment: Alignment, strokes: Sequence[Stroke]) -> bool:
    """Whether the pen was away for long just when the stroke was due."""
    lifts = np.array([_lift(before, after) for before, after in pairwise(strokes)])
    due = missing.standard[0][0]
    earlier = [
        index
        for link in alignment.links
        if link.standard and min(link.standard)[0] < due
        for index, _ in link.written
    ]
    turn = max(earlier, default=len(lifts))
    return turn < len(lifts) and bool(lifts[turn] > PAUSE * np.percentile(lifts, 40))


def _lift(before: Stroke, after: Stroke) -> float:
    """Seconds between two strokes; not a number if they have no times."""
    return (
        float(after[0, 2] - before[-1, 2]) if min(before.shape[1], after.shape[1]) > 2 else np.nan
    )
