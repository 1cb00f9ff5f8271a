"""The ink that has come since the last trace, as bare lines. They are quick to find and to show."""

from collections.abc import Sequence

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, box_around, closing
from inktrace.ink import Stroke, arc_lengths, project
from inktrace.page import FreshWriting, grid
from inktrace.tracing._graph import build_graph, graph_of
from inktrace.tracing._lines import find_lines, measure_ink
from inktrace.tracing._skeleton import thin

_SHORTEST = 2.0  # line widths


def sketch(writing: FreshWriting, traced: Sequence[Stroke]) -> list[Floats]:
    """Centre lines where no `traced` stroke is, in no order or direction."""
    fresh, measure = writing.fresh, measure_ink(writing)
    if measure is None or not (lines := find_lines(fresh, measure)).mask.any():
        return []
    wanted = fresh.sure.astype(np.uint8)
    pixels = [np.rint(each[:, :2] - fresh.corner).astype(np.int32) for each in traced]
    cv2.polylines(wanted, pixels, False, 0, round(1.5 * measure.width) + 1)
    runs = []
    for segment in graph_of(lines).segments:
        changes = np.diff(wanted[fresh.pixels_at(segment.points)], prepend=0, append=0)
        runs += [
            segment.points[start:stop] for start, stop in np.flatnonzero(changes).reshape(-1, 2)
        ]
    return [each for each in runs if arc_lengths(each)[-1] > _SHORTEST * measure.width]


def centre_lines(marks: Mask, onto: Floats) -> list[Floats]:
    """Those of any marks, taken through a homography."""
    if not marks.any():
        return []
    rows, columns = box = box_around(marks, 2)
    marks, onto = closing(marks[box], 1), onto @ grid((columns.start, rows.start))
    segments = build_graph(marks, thin(marks)).segments
    return [project(onto, each.points) for each in segments if len(each.points) > 2]
