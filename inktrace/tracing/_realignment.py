"""The views, aligned once more now that the finished ink is known.

A moving camera is followed by landmarks, and a blank sheet has few, so the first strokes may have
been seen some way from where they ended up. But every mark in a view must lie on the finished page,
however little of it was written by then. The best shifts are one Viterbi path through time.
"""

from dataclasses import replace

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices
from inktrace.page import Footage, View
from inktrace.tracing._reference import Reference

_REACH = 30  # pixels each way
_MOST_MARKS = 80  # pixels of each view that are compared
_MARK = 0.55  # of the ink's contrast, from which a pixel is one
_NIB = 4.0  # pixels from the tip, and a line width, within which a mark may be the pen
_SURE = 25.0  # square line widths of marks at which a view counts by half
_ASTRAY = 12.0  # for a view that is sure, and none of whose marks lie on the page's
_SHIFTED, _SLIP = 0.01, 0.35  # for each pixel of a shift, and of its change; higher moves less
_ALIGNED = 2.0  # the cost up to which a view is where it should be


def realign(footage: Footage, reference: Reference) -> Footage:
    """The same footage if the camera is fixed, or was followed well."""
    views, fresh = footage.views, footage.fresh
    if all(np.array_equal(view.pose, views[0].pose) for view in views):
        return footage
    full = 255 * reference.contrast
    bare = 1 - (cv2.GaussianBlur(fresh.page, (0, 0), 1.0) / np.float32(0.5 * full)).clip(0, 1)
    bare = np.pad(bare, _REACH, constant_values=0.5)
    marks = [_marks(view.within(fresh.box), _MARK * full, reference.width) for view in views]
    weights = [_ASTRAY * len(each) / (len(each) + _SURE * reference.width**2 / 4) for each in marks]
    marks = [each[:: len(each) // _MOST_MARKS + 1] - fresh.corner for each in marks]
    misfits = [
        weight * bare[each[:, 1] + _REACH, each[:, 0] + _REACH].sum() / max(len(each), 1)
        for each, weight in zip(marks, weights, strict=True)
    ]
    if np.count_nonzero(np.array(misfits) > _ALIGNED) < 3:
        return footage
    firsts = np.cumsum([0, *map(len, marks)])
    shifts = _best_shifts(bare, np.concatenate(marks), firsts, np.array(weights))
    return replace(footage, views=tuple(map(_shifted, views, shifts)))


def _marks(view: View, least: float, width: float) -> Indices:
    marks = np.argwhere((view.darkness > least) & (view.clarity > 200))[:, ::-1] + view.corner
    for tip in view.tips[:1]:
        marks = marks[np.hypot(*(marks - tip[:2]).T) > _NIB + width]
    return marks


def _shifted(view: View, shift: Indices) -> View:
    left, top = (view.corner + shift).tolist()
    return replace(view, corner=(left, top), tips=view.tips + np.append(shift, 0))


@kernel
def _best_shifts(bare: Image, marks: Indices, firsts: Indices, weights: Floats) -> Indices:
    """The last view is the page itself, so the search runs from there back to the first."""
    side, count = 2 * _REACH + 1, len(weights)
    away = np.abs(np.arange(side) - _REACH).astype(np.float32)
    away = away.reshape(-1, 1) + away
    totals = np.empty((count + 1, side, side), np.float32)
    totals[count] = 2 * _SLIP * away
    for view in range(count - 1, -1, -1):
        total = totals[view]
        total[:] = totals[view + 1]
        _slip(total)
        _slip(total.T)
        total += np.float32(_SHIFTED) * away
        share = np.float32(weights[view] / max(firsts[view + 1] - firsts[view], 1))
        for x, y in marks[firsts[view] : firsts[view + 1]]:
            for row in range(side):
                line, costs = bare[y + row, x : x + side], total[row]
                for column in range(side):
                    costs[column] += share * line[column]
    shifts, span = np.empty((count, 2), np.int64), np.arange(side)
    for view in range(count):
        slips = np.zeros((side, side))
        if view:
            across, down = shifts[view - 1] + _REACH
            slips = _SLIP * (np.abs(span - down).reshape(-1, 1) + np.abs(span - across))
        down, across = divmod((totals[view] + slips).argmin(), side)
        shifts[view] = across - _REACH, down - _REACH
    return shifts


@kernel
def _slip(costs: Floats) -> None:
    """Let each cost be the least that a slip from any row would make it."""
    rows, columns = costs.shape
    for step in range(1, 2 * rows - 1):
        row, source = (
            (step, step - 1) if step < rows else (2 * rows - 2 - step, 2 * rows - 1 - step)
        )
        for column in range(columns):
            costs[row, column] = min(costs[row, column], costs[source, column] + np.float32(_SLIP))
