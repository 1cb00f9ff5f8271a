"""The pixel occupancy line (Tang, Lin and Liu 2005, III).

The paper leaves the window's width open; here it is two stroke widths. Its T₀ is the count of
a stroke that fills its width across the window, which ends and thin parts never reach, so T₀ is
kept below what the finished character shows at each pixel.
"""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Mask

_OF_FINISHED = 0.55  # the most that T₀ may be, as a share of the finished count


def window_for(width: float) -> int:
    """The side of the counting window, an odd number of pixels."""
    return 2 * round(width) + 1


def occupancies(binary: Mask, points: Floats, window: int) -> Image:
    """For each point, the number of black pixels in the window around it in this frame."""
    x, y = np.rint(points).astype(np.intp).T
    counts = cv2.boxFilter(binary.view(np.uint8), cv2.CV_32S, (window, window), normalize=False)
    return counts[y, x]


def thresholds(width: float, window: int, finished: float) -> tuple[float, float]:
    """T₀, below which a pixel is not written yet, and T₁, above which the pen is over it."""
    low = min(width * window, _OF_FINISHED * finished)
    return low, (low + window**2) / 2


def emergence_frame(line: Image, low: float, high: float) -> int:
    """The first turning point between T₀ and T₁, once the line has risen above T₀ for good."""
    empty = np.flatnonzero(line <= low)
    start = int(empty[-1]) + 1 if len(empty) else 1
    change = np.diff(line, prepend=line[0], append=line[-1]).astype(np.int64)
    turning = (change[:-1] * change[1:] <= 0) & (change[:-1] != 0) & (line < high)
    found = np.flatnonzero(turning[start:])
    return start + int(found[0]) if len(found) else min(start, len(line) - 1)
