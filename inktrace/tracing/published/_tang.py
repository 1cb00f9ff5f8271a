"""The two published tracers: chains by shape, cut and timed by their emergence frames."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from inktrace._pixels import Image, Mask, dilate
from inktrace.page import Footage
from inktrace.tracing._graph import Graph
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published._chains import chained
from inktrace.tracing.published._jumps import split_at_jumps
from inktrace.tracing.published._line_fit import fit_line
from inktrace.tracing.published._occupancy import (
    emergence_frame,
    occupancies,
    thresholds,
    window_for,
)
from inktrace.tracing.published._switch import switch_frame, switches


def binary_frames(footage: Footage, reference: Reference) -> Iterator[Mask]:
    """Each steadied frame: black where the pen is, or it is darker than the blank by half the ink.

    A view shows only a part of the page; the rest stays as it was last seen.
    """
    fresh = footage.fresh
    level = fresh.blank + (255 - fresh.blank) * (reference.contrast / 2)
    binary = np.zeros(level.shape, np.bool_)
    for whole in footage.views:
        view = whole.within(fresh.box)
        left, top = np.subtract(view.corner, fresh.corner)
        box = np.s_[top : top + view.darkness.shape[0], left : left + view.darkness.shape[1]]
        binary[box] = (view.darkness > level[box]) | (view.clarity < 64)
        yield binary.copy()


def binary_reference(footage: Footage, reference: Reference) -> Mask:
    """The finished ink, in the same pixels as the binary frames."""
    return footage.fresh.ink > 255 * reference.contrast / 2


def occupancy_lines(footage: Footage, reference: Reference, stations: Stations) -> Image:
    """Shape (stations, frames)."""
    window, points = window_for(reference.width), stations.points - footage.fresh.corner
    frames = binary_frames(footage, reference)
    return np.column_stack([occupancies(frame, points, window) for frame in frames])


def trace_published(
    footage: Footage,
    reference: Reference,
    graph: Graph,
    stations: Stations,
    method: Literal["occupancy", "switch"],
) -> list[Traced]:
    """The chains of segments, cut where time jumps, in order of time."""
    ink, points = binary_reference(footage, reference), stations.points - footage.fresh.corner
    if method == "switch":
        mask = dilate(ink, 1)
        lines = [switches(frame & mask, points) for frame in binary_frames(footage, reference)]
        emerged = np.array([switch_frame(line) for line in np.column_stack(lines)])
    else:
        window = window_for(reference.width)
        limits = [thresholds(reference.width, window, n) for n in occupancies(ink, points, window)]
        counts = occupancy_lines(footage, reference, stations)
        emerged = np.array([emergence_frame(c, *t) for c, t in zip(counts, limits, strict=True)])

    times, pieces, strokes = np.array([view.seconds for view in footage.views]), [], []
    for line in chained(graph, stations):
        parts = split_at_jumps(stations.points[line], times[emerged[line]], reference.width)
        pieces += [line[each] for each in parts]
    for line in pieces:
        fitted = fit_line(emerged[line])
        order = slice(None, None, -1 if fitted[-1] < fitted[0] else 1)
        seconds = np.interp(fitted, np.arange(len(times)), times)
        agreement = np.mean(np.abs(fitted - emerged[line]) <= 1.5) * (np.ptp(fitted) > 0)
        stroke = np.column_stack((stations.points[line], seconds))[order]
        strokes.append(Traced(stroke, float(agreement), line[order], times[emerged[line]][order]))
    return sorted(strokes, key=lambda each: each.stroke[:, 2].mean())
