"""The binary switch line (Tang, Lin and Liu 2005, II)."""

import numpy as np

from inktrace._pixels import Floats, Mask, dilate

_CONFIRMING_FRAMES = 5


def switches(binary: Mask, points: Floats) -> Mask:
    """For each point, whether any of the 3×3 pixels around it is black in this frame."""
    x, y = np.rint(points).astype(np.intp).T
    return dilate(binary, 1)[y, x]


def switch_frame(line: Mask) -> int:
    """The emergence frame: from the end backwards, the last 1 before a 0 with five more behind."""
    ones = np.flatnonzero(line)
    if not len(ones):
        return len(line) - 1
    gaps = np.flatnonzero(np.diff(ones) - 1 > _CONFIRMING_FRAMES)
    return int(ones[gaps[-1] + 1 if len(gaps) else 0])
