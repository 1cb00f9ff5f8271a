"""What harmed the reading, and what to change.

A flaw in the picture is named only if a character reads badly, or the flaw is so bad that it must.
"""

from collections.abc import Sequence

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, dilate
from inktrace.ink import bounds, extent
from inktrace.page import CELL, Frame, Page, magnification, project
from inktrace.tracing import Trace, Traced

TOO_SMALL = "the writing is too small: move the camera closer, or write larger"
OUT_OF_FOCUS = "the writing is out of focus: refocus, or move the camera a little further away"
TOO_DARK = "the picture is too dark: put more light on the paper"
CUT_OFF = "the writing is cut off by the edge of the picture: move the paper towards the middle"
NEVER_UNCOVERED = "some writing was never uncovered: move the hand and pen away before you stop"
NO_WRITING = (
    "no writing was found: film the pen as it writes, close and sharp, with its tip in view"
)
TIP_HIDDEN = (
    "the pen's tip was hidden, so the order and direction of strokes are guesses: "
    "film from the side away from the hand"
)
MIRRORED = "the writing reads better in a mirror: add --mirror, or leave it out if it was given"
NO_TEXT = "the ink is no text that inktrace can read, so it is kept as a drawing"

_READS_WELL = -2.0  # the misfit below which nothing has harmed a character; lower advises sooner
_TIP, _LEFT_OUT = 0.6, 0.12  # the mean chance of the tip, and a share of the ink, that are harm
_SHARP = 3.0  # pixels of the page over which ink fades into paper even in focus
_HIDDEN, _FEWEST_CELLS = 0.1, 4  # the share of the pen's way that was never seen again
# Each pair: the limit past which strokes are always lost, and the one for a poor reading.
_SMALLEST = 25, 32  # pixels of the frame along a character
_DARKEST = 32, 45  # the camera's grey level for the brightest large part of the picture
_SOFTEST_EDGE = 0.03, 0.022  # of a character's size, over which ink fades into paper


class LightMeter:
    """Knows whether the picture has been too dark all along. A fade is not that."""

    def __init__(self) -> None:
        self._brightest, self._first, self._last = 0.0, np.inf, -np.inf

    def add(self, frame: Frame) -> None:
        """Take the next frame."""
        self._first, self._last = min(self._first, frame.seconds), frame.seconds
        if self._brightest < _DARKEST[1]:
            self._brightest = max(self._brightest, frame.brightness)

    def advice(self) -> tuple[str, ...]:
        """For as long as nothing has been read."""
        # A camera that has just been opened needs a moment to find its exposure.
        return (TOO_DARK,) * (self._brightest < _DARKEST[1] and self._last > self._first + 1.5)


def about_writing(
    page: Page,
    found: Trace,
    own: Sequence[Traced],
    left_at: float | None,
    misfit: float,
    size: float | None,
) -> list[str]:
    """Advice on one character. `size` is that of its neighbours.

    `left_at` is when the pen left it, if there was no time to wait until all of it showed.
    """
    strokes = [each.stroke for each in own]
    pose, middle = page.pose_at(strokes[-1][-1, 2]), np.mean(bounds(strokes), axis=0)
    side, zoom = max(extent(strokes), size or 0), magnification(pose, middle)
    # What is left of a character may well read as another, so these two need no poor reading.
    notes = [CUT_OFF] * _runs_off(page, strokes, found.reference.width)
    if not notes and left_at is not None and _stayed_hidden(page, strokes, left_at):
        notes = [NEVER_UNCOVERED]
    notes += [TIP_HIDDEN] * found.is_by_shape
    harmed = int(misfit > _READS_WELL or _is_unsure(found, own))
    notes += [TOO_SMALL] * (side * zoom < _SMALLEST[harmed] and len(strokes) > 2)
    if _edge_width(found) > max(_SOFTEST_EDGE[harmed] * side, _SHARP):
        notes = [each for each in notes if each != NEVER_UNCOVERED] + [OUT_OF_FOCUS]
    if harmed or not page.ink.light:  # a board is meant to be dark
        notes += [TOO_DARK] * (max(page.frame.brightness, page.brightness) < _DARKEST[harmed])
    return notes


def _is_unsure(found: Trace, own: Sequence[Traced]) -> bool:
    """Whether the tracer could hardly see the tip, or left much of the ink there unexplained."""
    times, points = found.evidence.times, found.stations.points
    views = np.searchsorted(times, np.concatenate([each.emerged for each in own]))
    middle, reach = np.mean(bounds(e.stroke for e in own), axis=0), extent(e.stroke for e in own)
    left = np.abs(points - middle).max(axis=1) <= reach / 2
    around = np.count_nonzero(left)
    left[np.concatenate([each.stations for each in found.strokes])] = False
    return bool(found.evidence.tips[views, 0, 2].mean() < _TIP or left.sum() > _LEFT_OUT * around)


def _runs_off(page: Page, strokes: Sequence[Floats], width: float) -> bool:
    """Whether a stroke ends at the edge of the picture, both when written and at the last."""
    ends = np.vstack([each[[0, -1]] for each in strokes])
    size, at_edge = np.array(page.frame.size), np.ones(len(ends), np.bool_)
    for seconds in ends[-1, 2], page.frame.seconds:
        pose = page.pose_at(seconds)
        places = project(pose, ends[:, :2])
        margin = (width + 3 * CELL) * magnification(pose, ends[0, :2])
        at_edge &= np.minimum(places, size - places).min(axis=1) < margin
    return bool(at_edge.any())


def _stayed_hidden(page: Page, strokes: Sequence[Floats], left_at: float) -> bool:
    """Whether much of where the pen was, in and beside the character, never showed again."""
    views = [view for view in page.views if view.seconds <= left_at and len(view.tips)]
    way = np.array([(*v.tips[0, :2], v.seconds) for v in views if v.tips[0, 2] > 0.4])
    way = np.vstack((way.reshape(-1, 3), *(each[[0, -1]] for each in strokes)))
    middle = np.mean(bounds(strokes), axis=0)
    way = way[np.abs(way[:, :2] - middle).max(axis=1) <= 0.6 * extent(strokes) + 1]
    seen_at = page.composite.seen_at
    x, y = (way[:, :2] // CELL).astype(int).clip(0, np.array(seen_at.shape[::-1]) - 1).T
    places = y * seen_at.shape[1] + x  # each counts once, however long the pen rested there
    hidden = places[seen_at[y, x] <= way[:, 2] + 0.1]
    return len(np.unique(hidden)) > max(_HIDDEN * len(np.unique(places)), _FEWEST_CELLS)


def _edge_width(found: Trace) -> float:
    """The ink's darkness over the slope of its outline."""
    ink = found.footage.fresh.ink.astype(np.float32)
    slope = cv2.magnitude(*(cv2.Sobel(ink, -1, *way, scale=1 / 8) for way in ((1, 0), (0, 1))))
    pixels = found.footage.fresh.pixels_at(found.stations.points)
    steepest = dilate(slope, round(found.reference.width))[pixels]
    return float(np.median(ink[pixels] / np.maximum(steepest, 1)))
