"""A frame at the two sizes that capture works on."""

from dataclasses import dataclass
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace._pixels import Image, halve
from inktrace.capture import MAX_FRAME_SIDE

_LEAST_SIDE = 32
_MOST_PIXELS = 2200  # along the working picture; a larger frame is halved
_MOST_CELLS = 330  # along the coarse picture


@dataclass(frozen=True)
class Frame:
    """Making one needs no memory of earlier frames, so any thread may do it."""

    seconds: float
    shape: tuple[int, ...]
    """Height and width, as it was given."""
    picture: Image | None
    """As it was given, if it is wanted for snapshots."""
    grey: Image
    """Smaller than the picture by `scale`. The ink is read from this."""
    cells: Image
    """In colour, and smaller than `grey` by `cell`. The hand and all changes are found in this."""
    scale: int
    cell: int


def reduce_frame(picture: ArrayLike, seconds: float, *, keep: bool = False) -> Frame:
    """Check a BGR or grey picture and its time, and make the smaller pictures."""
    picture = _checked(np.asarray(picture))
    if not isinstance(seconds, int | float | np.number) or not isfinite(seconds):
        raise InktraceError(f"a frame's time must be a number of seconds, not {seconds!r}")
    side, halvings, coarser = max(picture.shape), 0, 2
    while side >> halvings > _MOST_PIXELS:
        halvings += 1
    while side >> halvings + coarser > _MOST_CELLS:
        coarser += 1
    working = halve(picture, halvings)
    cells = halve(working, coarser)
    if picture.ndim == 2:
        grey, cells = working.copy(), cv2.cvtColor(cells, cv2.COLOR_GRAY2BGR)
    else:
        grey = cv2.cvtColor(working, cv2.COLOR_BGR2GRAY)
    kept = picture.copy() if keep else None
    return Frame(float(seconds), picture.shape[:2], kept, grey, cells, 1 << halvings, 1 << coarser)


def _checked(picture: Image) -> Image:
    if picture.ndim == 3 and picture.shape[2] in (1, 4):
        picture = picture[:, :, 0] if picture.shape[2] == 1 else picture[:, :, :3]
    if picture.dtype != np.uint8 or picture.ndim < 2 or picture.shape[2:] not in ((), (3,)):
        raise InktraceError(
            f"a frame must be BGR or grey uint8, not {picture.dtype} {picture.shape}"
        )
    (height, width), least, most = picture.shape[:2], _LEAST_SIDE, MAX_FRAME_SIDE
    if min(height, width) < least or max(height, width) > min(most, 16 * min(height, width)):
        raise InktraceError(
            f"a frame of {width}×{height} is not {least} to {most} pixels a side and within 16 to 1"
        )
    return np.ascontiguousarray(picture)
