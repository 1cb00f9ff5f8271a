"""A pen that stands still at a corner.

The search prices a pause by its length, so a long one becomes a lift. But a lifted tip drifts, and
is seen to rise from almost any viewpoint: one that has not moved at all is still on the paper.
"""

from collections.abc import Sequence

import numpy as np

from inktrace._pixels import Floats
from inktrace.tracing._traced import Traced

_SEEN = 0.3  # the chance at which the tip counts as seen
_FEWEST = 2  # views; one alone cannot show that the tip stands still
_NEAR, _STILL = 1.5, 0.45  # line widths: from end to start, and that the tip may tremble


def join_at_rests(
    strokes: Sequence[Traced], tips: Floats, times: Floats, width: float
) -> list[Traced]:
    """For each view, `tips` has a row of x, y and the chance, and `times` its time."""
    joined = [*strokes[:1]]
    for stroke in strokes[1:]:
        end, start = joined[-1].stroke[-1], stroke.stroke[0]
        between = tips[(times > end[2]) & (times < start[2]) & (tips[:, 2] > _SEEN), :2]
        if len(between) >= _FEWEST and _stands_still(between, end[:2], start[:2], width):
            joined[-1] = joined[-1].then(stroke)
        else:
            joined.append(stroke)
    return joined


def _stands_still(tips: Floats, end: Floats, start: Floats, width: float) -> bool:
    apart = max(np.hypot(*(start - end)), np.hypot(*(tips - (start + end) / 2).T).max())
    return bool(apart < _NEAR * width and np.hypot(*np.ptp(tips, axis=0)) < _STILL * width)
