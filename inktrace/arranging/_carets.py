"""The wedge that says where inserted writing belongs. Lengths are in character sizes."""

import numpy as np

from inktrace.arranging._boxes import Floats, gaps, middles, sides

_LARGEST = 1.0
_REACH = 0.5  # from its tip to the writing
_OUTSIDE = 0.42  # from the middle of the line to its own
_STRAIGHT = 0.8  # the cosine between its direction and the one across the line


def points_into(tip: Floats, way: Floats, box: Floats, hosts: Floats, size: float) -> bool:
    """Whether a wedge in this box lies beside a line of `hosts`, and points between two of them."""
    if sides(box).max() > _LARGEST * size or np.abs(way).max() < _STRAIGHT:
        return False
    across = int(np.abs(way).argmax())
    ahead = (middles(hosts) - middles(box))[:, across] * np.sign(way[across])
    is_near = gaps(hosts, np.array((tip, tip))) < 2 * _REACH * size
    line = hosts[is_near & (ahead > 0) & (ahead < (1 + _REACH / 2) * size)]
    aside = (middles(line) - tip)[:, 1 - across]
    if not ((aside < 0).any() and (aside > 0).any()):
        return False
    # A character such as 人 at its own place in a line has neighbours at its sides.
    is_level = np.abs(middles(hosts) - middles(box))[:, across] < _OUTSIDE * size
    has_neighbours = (is_level & (gaps(hosts, box) < _REACH * size)).any()
    reach = (line[:, int(way[across] < 0), across] - tip[across]) * np.sign(way[across])
    return bool(reach.min() < _REACH * size and not has_neighbours)
