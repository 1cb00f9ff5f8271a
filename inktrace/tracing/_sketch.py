"""The ink that has come since the last trace, as bare lines. They are quick to find and to show."""

from collections.abc import Sequence

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, box_around, closing
from inktrace.ink import Stroke, arc_lengths
from inktrace.page import Footage, grid, project
from inktrace.tracing._graph import build_graph, graph_of
from inktrace.tracing._reference import find_reference
from inktrace.tracing._skeleton import thin

_SEEN = 0.25  # the chance at which the tip counts as seen
_BESIDE, _SHORTEST = 3.0, 2.0  # line widths: from the tip's way, and along a line


def sketch(footage: Footage, traced: Sequence[Stroke]) -> list[Floats]:
    """Centre lines where the tip has been and no `traced` stroke is, in no order or direction."""
    reference = find_reference(footage)
    if reference is None:
        return []
    tips = np.vstack([view.tips[:1] for view in footage.views])
    wanted, corner = np.zeros_like(footage.fresh.ink), footage.fresh.corner
    for lines, value, widths in ([tips[tips[:, 2] > _SEEN]], 1, 2 * _BESIDE), (traced, 0, 1.5):
        pixels = [np.rint(each[:, :2] - corner).astype(np.int32) for each in lines]
        cv2.polylines(wanted, pixels, False, value, round(widths * reference.width) + 1)
    runs = []
    for segment in graph_of(reference).segments:
        x, y = (segment.points - corner).astype(int).T
        ends = np.flatnonzero(np.diff(wanted[y, x], prepend=0, append=0)).reshape(-1, 2)
        runs += [segment.points[start:stop] for start, stop in ends]
    return [each for each in runs if arc_lengths(each)[-1] > _SHORTEST * reference.width]


def centre_lines(marks: Mask, onto: Floats) -> list[Floats]:
    """Those of any marks, taken through a homography."""
    if not marks.any():
        return []
    rows, columns = box = box_around(marks, 2)
    marks, onto = closing(marks[box], 1), onto @ grid((columns.start, rows.start))
    segments = build_graph(marks, thin(marks)).segments
    return [project(onto, each.points) for each in segments if len(each.points) > 2]
