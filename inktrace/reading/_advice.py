"""What harmed the reading, and what to change.

A flaw in the picture is named only if a character reads badly, or the flaw is so bad that it must.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, dilate
from inktrace.ink import bounds, extent, project
from inktrace.page import CELL, Frame, Page, magnification
from inktrace.reading._pending import hidden_share, place_of
from inktrace.tracing import Measure, Trace, Traced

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
ALL_DELETED = "all the writing was struck out or erased, so it is kept only as ink"
NO_TEXT = "the ink is no text that inktrace can read, so it is kept as a drawing"

_READS_WELL = -2.0  # the misfit below which nothing has harmed a character; lower advises sooner
_UNSURE, _SURE = 0.6, 0.8  # mean certainties: the tracing was harmed, or was surely not
_COVERED_FOR, _LONG_COVERED = 0.6, 2.0  # seconds; a pen that is in view hides its ink for less
_NEXT_STROKE = 0.6  # seconds after a stroke by which the next would have been written
_SHARP = 3.0  # pixels of the page over which ink fades into paper even in focus
_HIDDEN = 0.1  # the share of a character's place that was never seen again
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
    forced: bool,
    misfit: float,
    size: float | None,
) -> list[str]:
    """Advice on one character. `size` is that of its neighbours.

    It is `forced` if there was no time to wait until all of it showed.
    """
    strokes = [each.stroke for each in own]
    pose, middle = page.pose_at(strokes[-1][-1, 2]), np.mean(bounds(strokes), axis=0)
    side, zoom = max(extent(strokes), size or 0), magnification(pose, middle)
    certainty = np.mean([each.certainty for each in own])
    harmed = int(misfit > _READS_WELL or (found.odds is not None and certainty < _UNSURE))
    # What is left of a character may well read as another, so these two need no poor reading.
    notes = [CUT_OFF] * _runs_off(page, strokes, found.measure)
    ended = strokes[-1][-1, 2]
    since = max(min(ended + _NEXT_STROKE, page.frame.seconds - _NEXT_STROKE), ended)
    hidden = hidden_share(page.layer.seen_at[place_of(strokes, None, page.layer.extent)], since)
    notes = notes or [NEVER_UNCOVERED] * bool(forced and hidden > _HIDDEN)
    notes += [TIP_HIDDEN] * bool((harmed or certainty < _SURE) and _was_hidden(found, own))
    notes += [TOO_SMALL] * (side * zoom < _SMALLEST[harmed] and len(strokes) > 2)
    if _edge_width(found) > max(_SOFTEST_EDGE[harmed] * side, _SHARP):
        notes = [each for each in notes if each != NEVER_UNCOVERED] + [OUT_OF_FOCUS]
    if harmed or not page.ink.light:  # a board is meant to be dark
        notes += [TOO_DARK] * (max(page.frame.brightness, page.brightness) < _DARKEST[harmed])
    return notes


def _runs_off(page: Page, strokes: Sequence[Floats], measure: Measure) -> bool:
    """Whether ink reaches the very edge of the last frame, just beyond the end of a stroke."""
    frame, ends = page.frame, np.vstack([each[[0, -1], :2] for each in strokes])
    pose, grey = page.pose_at(frame.seconds), page.ink.as_dark(frame.grey[0])
    reach = round((measure.width + 2 * CELL) * magnification(pose, ends[0]) / frame.scale)
    for x, y in (project(pose, ends) / frame.scale).astype(int).tolist():
        rows, columns = slice(max(y - reach, 0), y + reach), slice(max(x - reach, 0), x + reach)
        around = grey[rows, columns]
        sides = (
            rows.start == 0,
            rows.stop >= len(grey),
            columns.start == 0,
            columns.stop >= grey.shape[1],
        )
        if min(x, y) >= -CELL and around.size and any(sides):
            edges = compress((around[0], around[-1], around[:, 0], around[:, -1]), sides)
            if min(map(min, edges)) < (1 - 0.6 * measure.contrast) * around.max():
                return True
    return False


def _was_hidden(found: Trace, own: Sequence[Traced]) -> bool:
    """Whether most of the ink came while its paper was covered, with no sight of the tip."""
    if found.odds is None:
        return False
    nodes, frames = (
        np.concatenate(each) for each in zip(*((e.nodes, e.frames) for e in own), strict=True)
    )
    history = found.history
    covered = history.sure[nodes] & (history.hidden_for[nodes] > _COVERED_FOR)
    # The network may take a fingertip for the pen, but a pen would soon uncover its ink.
    unseen = (found.odds.rests[frames].max(axis=1) < 0) | (
        history.hidden_for[nodes] > _LONG_COVERED
    )
    return bool(np.mean(covered & unseen) > 0.5)


def _edge_width(found: Trace) -> float:
    """The ink's darkness over the slope of its outline."""
    ink = found.writing.fresh.ink.astype(np.float32)
    slope = cv2.magnitude(*(cv2.Sobel(ink, -1, *way, scale=1 / 8) for way in ((1, 0), (0, 1))))
    pixels = found.writing.fresh.pixels_at(found.nodes.points)
    steepest = dilate(slope, round(found.measure.width))[pixels]
    return float(np.median(ink[pixels] / np.maximum(steepest, 1)))
