"""The two published tracers: chains by shape, cut and timed by their emergence frames."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from inktrace._pixels import Floats, Image, Mask, dilate
from inktrace.page import FreshWriting, grid
from inktrace.tracing._graph import Graph
from inktrace.tracing._lines import Measure
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._strokes import Traced
from inktrace.tracing.published._binary import binarize
from inktrace.tracing.published._chains import chained
from inktrace.tracing.published._jumps import split_at_jumps
from inktrace.tracing.published._line_fit import fit_line
from inktrace.tracing.published._occupancy import emergence_frames, occupancy_line
from inktrace.tracing.published._switch import switch_frame, switches


def binary_frames(writing: FreshWriting, measure: Measure) -> Iterator[Mask]:
    """Each steadied frame: black where it is darker than the blank by half the ink, or covered."""
    fresh = writing.fresh
    level = (fresh.blank + (255 - fresh.blank) * (measure.contrast / 2)) / 255
    for frame in writing.frames:
        grey = frame.cut(grid(fresh.corner), (level.shape[1], level.shape[0]))
        yield binarize(grey, width=measure.width, level=level)


def binary_reference(writing: FreshWriting, measure: Measure) -> Mask:
    """The finished ink, in the same pixels as the binary frames."""
    return writing.fresh.ink > 255 * measure.contrast / 2


def occupancy_lines(writing: FreshWriting, measure: Measure, nodes: Nodes) -> Image:
    """Shape (nodes, frames)."""
    frames = binary_frames(writing, measure)
    return occupancy_line(frames, _in_frames(writing, nodes), width=measure.width)


def _in_frames(writing: FreshWriting, nodes: Nodes) -> Floats:
    rows, columns = writing.fresh.pixels_at(nodes.points)
    return np.column_stack((columns, rows))


def trace_published(
    writing: FreshWriting,
    measure: Measure,
    graph: Graph,
    nodes: Nodes,
    method: Literal["occupancy", "switch"],
) -> list[Traced]:
    """The chains of segments, cut where time jumps, in order of time."""
    ink, points = binary_reference(writing, measure), _in_frames(writing, nodes)
    if method == "switch":
        mask = dilate(ink, 1)
        lines = [switches(frame & mask, points) for frame in binary_frames(writing, measure)]
        emerged = np.array([switch_frame(line) for line in np.column_stack(lines)])
    else:
        finished = occupancy_line([ink], points, width=measure.width)[:, 0]
        counts = occupancy_lines(writing, measure, nodes)
        emerged = emergence_frames(counts, width=measure.width, finished=finished)

    times, pieces, strokes = np.array([each.seconds for each in writing.frames]), [], []
    for line in chained(graph, nodes):
        parts = split_at_jumps(nodes.points[line], times[emerged[line]], width=measure.width)
        pieces += [line[each] for each in parts]
    for line in pieces:
        fitted = fit_line(emerged[line])
        order = slice(None, None, -1 if fitted[-1] < fitted[0] else 1)
        seconds = np.interp(fitted, np.arange(len(times)), times)
        agreement = np.mean(np.abs(fitted - emerged[line]) <= 1.5) * (np.ptp(fitted) > 0)
        stroke = np.column_stack((nodes.points[line], seconds))[order]
        strokes.append(Traced(stroke, float(agreement), line[order], emerged[line][order]))
    return sorted(strokes, key=lambda each: each.stroke[:, 2].mean())
