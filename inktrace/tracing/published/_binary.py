"""Binary frames (Tang, Lin and Liu 2005, II), with the lighting taken out first."""

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace._pixels import Mask, line_width
from inktrace.page import darkness_of, mark_radius
from inktrace.tracing._arrays import as_mask, as_numbers, check_width

USUAL_WIDTH = 5.0
"""Pixels, of a line whose width is not given."""
_COVERED = 0.6  # of the paper's brightness; higher takes more shadows for the pen


def binarize(frame: ArrayLike, *, width: float = USUAL_WIDTH, level: ArrayLike = 0.3) -> Mask:
    """Shape (height, width): True where there is ink, or where the pen or the hand covers the page.

    `frame` is grey or BGR, of type uint8. Ink is a mark up to about four times `width` across that
    takes more than `level` of the paper's light: a share from 0 to 1, or one for each pixel.
    """
    check_width(width)
    grey = as_numbers(frame, "a frame", "(height, width) or (height, width, 3)", (2, 3))
    if grey.dtype != np.uint8 or grey.shape[2:] not in ((), (3,)):
        raise InktraceError(f"a frame must be BGR or grey uint8, not {grey.dtype} {grey.shape}")
    grey = cv2.cvtColor(grey, cv2.COLOR_BGR2GRAY) if grey.ndim == 3 else grey
    levels = as_numbers(level, "level", f"() or {grey.shape}", (0, 2))
    if levels.shape not in ((), grey.shape):
        raise InktraceError(f"level must have shape () or {grey.shape}, not {levels.shape}")
    covered = grey < _COVERED * np.percentile(grey[::4, ::4], 80)
    return covered | (darkness_of(grey, mark_radius(width)) > 255 * levels)


def stroke_width(binary: ArrayLike) -> float:
    """The usual width of the lines in a binary picture, in pixels. It is at least 1."""
    return line_width(as_mask(binary, "binary"))
