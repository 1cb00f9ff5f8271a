"""The two published tracers: strokes by shape alone, timed by a line through emergence frames."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Image, Mask, dilate
from inktrace.page import Film
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published._line_fit import fit_line
from inktrace.tracing.published._occupancy import (
    emergence_frame,
    occupancies,
    thresholds,
    window_for,
)
from inktrace.tracing.published._switch import switch_frame, switches


def binary_frames(film: Film, reference: Reference) -> Iterator[Mask]:
    """Each frame of the window, black where it is darker than the blank page by half the ink."""
    level = cv2.convertScaleAbs(reference.blank, alpha=1 - reference.contrast / 2)
    return (frame < level for frame, _ in film.play(reference.box))


def occupancy_lines(film: Film, reference: Reference, stations: Stations) -> Image:
    """Shape (stations, frames)."""
    window = window_for(reference.width)
    frames = binary_frames(film, reference)
    return np.column_stack([occupancies(frame, stations.points, window) for frame in frames])


def trace_published(
    film: Film, reference: Reference, stations: Stations, method: Literal["occupancy", "switch"]
) -> list[Traced]:
    """One stroke for each chain of segments."""
    ink, points = reference.unzoomed_ink(), stations.points
    if method == "switch":
        mask = dilate(ink, 1)
        lines = [switches(frame & mask, points) for frame in binary_frames(film, reference)]
        emerged = np.array([switch_frame(line) for line in np.column_stack(lines)])
    else:
        window = window_for(reference.width)
        limits = [thresholds(reference.width, window, n) for n in occupancies(ink, points, window)]
        counts = occupancy_lines(film, reference, stations)
        emerged = np.array([emergence_frame(c, *t) for c, t in zip(counts, limits, strict=True)])

    times, strokes = film.times, []
    for line in stations.lines:
        # These methods cannot tell print that the hand hid at first from ink that the pen hid.
        if reference.doubtful_at(points[line]).mean() > 0.8:
            continue
        fitted = fit_line(emerged[line])
        order = slice(None, None, -1 if fitted[-1] < fitted[0] else 1)
        seconds = np.interp(fitted, np.arange(len(times)), times)
        agreement = np.mean(np.abs(fitted - emerged[line]) <= 1.5) * (np.ptp(fitted) > 0)
        stroke = np.column_stack((points[line] + reference.origin, seconds))[order]
        strokes.append(Traced(stroke, float(agreement), line[order], times[emerged[line]][order]))
    return strokes
