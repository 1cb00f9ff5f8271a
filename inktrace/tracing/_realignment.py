"""The views, aligned once more now that the finished ink is known.

A moving camera is followed by landmarks, and a blank sheet has few, so the first strokes may have
been seen some way from where they ended up. But every mark in a view must lie on the finished page,
however little of it was written by then. The best shifts are one Viterbi path through time.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, points_of
from inktrace.page import Footage, View, project
from inktrace.tracing._reference import Reference

_MOST_REACH = 30  # pixels each way
_UNFOLLOWED = 2.0  # times as far as the page was seen to move, by which a view may be out
_MOST_MARKS = 80  # pixels of each view that are compared
_MARK = 0.55  # of the ink's contrast, from which a pixel is one
_NIB = 4.0  # pixels from the tip within which a mark may be the pen
_TUFT = 0.5  # more of them for each square pixel of line width: a brush is long as well as broad
_SURE = 25.0  # square line widths of marks at which a view counts by half
_ASTRAY = 12.0  # for a view that is sure, and none of whose marks lie on the page's
_SHIFTED, _SLIP = 0.01, 0.35  # for each pixel of a shift, and of its change; higher moves less
_ALIGNED = 2.0  # the cost up to which a view is where it should be
_ASKEW = 4.0  # what is left of it after the best shift, at which the view's sights are worthless


def realign(footage: Footage, reference: Reference) -> Footage:
    """The same footage if the camera is fixed, or was followed well."""
    views, fresh = footage.views, footage.fresh
    if not (reach := _reach(footage)):
        return footage
    full = 255 * reference.contrast
    bare = 1 - (cv2.GaussianBlur(fresh.page, (0, 0), 1.0) / np.float32(0.5 * full)).clip(0, 1)
    bare = np.pad(bare, reach, constant_values=0.5)
    marks = [_marks(view.within(fresh.box), int(_MARK * full), reference.width) for view in views]
    weights = [_ASTRAY * len(each) / (len(each) + _SURE * reference.width**2 / 4) for each in marks]
    marks = [each[:: len(each) // _MOST_MARKS + 1] - fresh.corner for each in marks]

    def misfits(shifts: Indices) -> Floats:
        moved = (each + shift + reach for each, shift in zip(marks, shifts, strict=True))
        return np.multiply(weights, [bare[*at.T[::-1]].sum() / max(len(at), 1) for at in moved])

    if np.count_nonzero(misfits(np.zeros((len(views), 2), np.int64)) > _ALIGNED) < 3:
        return footage
    shifts = _best_shifts(bare, marks, weights, reach)
    worth = np.interp(misfits(shifts), (_ALIGNED, _ASKEW), (1, 0))
    return replace(footage, views=tuple(map(_shifted, views, shifts, worth)))


def _reach(footage: Footage) -> int:
    """Under a steady camera, a mark far from the ink is the pen's shadow, and no sign of a slip."""
    middle = np.add(footage.fresh.corner, np.divide(footage.fresh.ink.shape[::-1], 2))
    poses = np.array([view.pose for view in footage.views])
    seen = poses @ (*middle, 1)
    way = project(np.linalg.inv(poses[-1]), seen[:, :2] / seen[:, 2:])
    return min(round(_UNFOLLOWED * np.ptp(way, axis=0).max()), _MOST_REACH)


def _marks(view: View, least: int, width: float) -> Indices:
    marks = points_of((view.darkness > least) & (view.clarity > 200)) + view.corner
    for x, y, _ in view.tips[:1].tolist():
        beyond = (marks[:, 0] - x) ** 2 + (marks[:, 1] - y) ** 2 > (_NIB + _TUFT * width**2) ** 2
        marks = marks.compress(beyond, axis=0)
    return marks


def _shifted(view: View, shift: Indices, worth: float) -> View:
    """One that is rolled or sheared would show bare paper where the ink belongs."""
    left, top = (view.corner + shift).tolist()
    clarity = view.clarity if worth == 1 else (view.clarity * worth).astype(np.uint8)
    return replace(view, corner=(left, top), clarity=clarity, tips=view.tips + np.append(shift, 0))


def _best_shifts(
    bare: Image, marks: Sequence[Indices], weights: Sequence[float], reach: int
) -> Indices:
    """The last view is the page itself, so the search runs from there back to the first."""
    span, count = np.arange(-reach, reach + 1), len(weights)
    away = (np.abs(span)[:, None] + np.abs(span)).astype(np.float32)
    shifted = np.lib.stride_tricks.sliding_window_view(bare, away.shape)
    totals = np.empty((count + 1, *away.shape), np.float32)
    totals[count] = 2 * _SLIP * away
    for view in reversed(range(count)):
        x, y = marks[view].T
        misfit = shifted[y, x].sum(axis=0) * np.float32(weights[view] / max(len(x), 1))
        totals[view] = _slip(_slip(totals[view + 1]).T).T + _SHIFTED * away + misfit
    shifts, slips = np.empty((count, 2), np.int64), np.zeros(away.shape)
    for view in range(count):
        down, across = span[[*divmod((totals[view] + slips).argmin(), len(span))]]
        shifts[view] = across, down
        slips = _SLIP * (np.abs(span - down)[:, None] + np.abs(span - across))
    return shifts


def _slip(costs: Floats) -> Floats:
    """The least that a slip from any row would make each cost."""
    ramp = np.float32(_SLIP) * np.arange(len(costs), dtype=np.float32)[:, None]
    costs = np.minimum.accumulate(costs - ramp) + ramp
    return np.minimum.accumulate((costs + ramp)[::-1])[::-1] - ramp
