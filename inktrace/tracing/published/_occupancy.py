"""The pixel occupancy line (Tang, Lin and Liu 2005, III).

The paper leaves the window's width open; here it is two stroke widths. Its T₀ is the count of
a stroke that fills its width across the window, which ends and thin parts never reach, so T₀ is
kept below what the finished character shows at each pixel.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, Mask
from inktrace.tracing._arrays import as_mask, as_numbers, as_points, check_width
from inktrace.tracing.published._binary import USUAL_WIDTH

_OF_FINISHED = 0.55  # the most that T₀ may be, as a share of the finished count


def occupancy_line(
    frames: Iterable[ArrayLike], points: ArrayLike, *, width: float = USUAL_WIDTH
) -> Indices:
    """In each binary frame, the number of black pixels in a window around a point.

    One point gives the shape (frames,), and several give (points, frames). The window is about
    twice the `width` of a line across. The frames are taken one at a time, and none is kept.
    """
    check_width(width)
    places, counts = as_points(points), []
    for frame in frames if isinstance(frames, Iterable) else [frames]:
        binary = as_mask(frame, "a binary frame")
        if not ((np.rint(places) >= 0) & (np.rint(places) < binary.shape[::-1])).all():
            raise InktraceError("a point lies outside the {1}×{0} frame".format(*binary.shape))
        counts.append(occupancies(binary, places, window_for(width)))
    if not counts:
        raise InktraceError("there are no frames")
    return np.stack(counts, axis=-1)


def emergence_frames(
    lines: ArrayLike, *, width: float = USUAL_WIDTH, finished: ArrayLike | None = None
) -> Indices:
    """For each occupancy line, the number of the frame in which its point was written.

    `lines` has the shape (points, frames), or (frames,) for one. `finished` is each point's count
    on the finished page, which by default is the last frame.
    """
    check_width(width)
    counts = as_numbers(lines, "lines", "(frames,) or (points, frames)", (1, 2))
    rows, window = np.atleast_2d(counts).astype(np.int64), window_for(width)
    last = (
        rows[:, -1] if finished is None else as_numbers(finished, "finished", "(points,)", (0, 1))
    )
    if last.size != len(rows):
        raise InktraceError(f"finished has {last.size} counts for {len(rows)} lines")
    limits = (thresholds(width, window, count) for count in last.ravel().tolist())
    found = [emergence_frame(line, *each) for line, each in zip(rows, limits, strict=True)]
    return np.reshape(found, counts.shape[:-1])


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
