"""What is wrong with the picture, and what to change."""

import numpy as np

from inktrace._pixels import Floats, dilate, erode, spread
from inktrace.ink import bounds
from inktrace.page import Sheet
from inktrace.tracing import Reference

TOO_SMALL = "the writing is too small: move the camera closer, or write larger"
OUT_OF_FOCUS = "the writing is out of focus: refocus, or move the camera a little further away"
TOO_DARK = "the picture is too dark: put more light on the paper"
CUT_OFF = "the writing is cut off by the edge of the picture: move the paper towards the middle"
NEVER_UNCOVERED = "some writing was never uncovered: move the hand and pen away before you stop"
NO_WRITING = "no writing was found: start recording before you write, with the paper in the middle"

_SMALLEST = 42  # pixels along a character, at the working size
_DARKEST = 45  # the camera's grey level for paper
_SOFTEST_EDGE = 3.4  # pixels over which ink fades into paper; lower warns sooner


def about_light(sheet: Sheet) -> list[str]:
    """Advice that needs no writing."""
    # A camera that has just been opened needs a moment to find its exposure.
    return [TOO_DARK] if sheet.age > 0.5 and sheet.paper.brightness < _DARKEST else []


def about_writing(sheet: Sheet, reference: Reference, strokes: list[Floats]) -> list[str]:
    """Advice on the strokes of one character, given on the page."""
    low, high = bounds(strokes)
    side, notes = float((high - low).max()), []
    if side < _SMALLEST and len(strokes) > 2:
        notes.append(TOO_SMALL)
    if _edge_width(reference) > max(_SOFTEST_EDGE, side / 60):
        notes.append(OUT_OF_FOCUS)
    margin = min(low.min(), (np.array(sheet.page.latest.shape[::-1]) - high).min())
    if margin < reference.width + 3 * sheet.cell:
        notes.append(CUT_OFF)
    return notes


def _edge_width(reference: Reference) -> float:
    """The ink's darkness over the slope of its outline."""
    ink = reference.unzoomed_ink()
    outline = ink & ~erode(ink, 1)
    if not outline.any():
        return 0.0
    finished = reference.finished
    depth = np.percentile(spread(finished, round(reference.width / 2) + 3)[outline], 75)
    slope = np.percentile(dilate(spread(finished, 1), reference.slack)[outline], 75) / 2
    return float(depth / max(slope, 1))
