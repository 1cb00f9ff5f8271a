"""The table of strokes, and the table of the pen's samples."""

from collections.abc import Iterator
from itertools import pairwise
from math import isfinite
from typing import TypeAlias

import numpy as np

from inktrace.ink import arc_lengths
from inktrace.measuring._pen import Pen, PenStroke
from inktrace.measuring._samples import places_at, stretches
from inktrace.measuring._speed import peak_speed, speeds_at

Row: TypeAlias = dict[str, str | int | float | None]
"""None is a value that is not known."""

_WHOSE = ("source", "page", "character", "char", "kind", "stroke")
STROKE_COLUMNS = (
    *_WHOSE, "start", "duration", "pause", "length", "width", "height", "mean_speed", "peak_speed",
    "certainty", "unit",
)  # fmt: skip
POINT_COLUMNS = (*_WHOSE, "time", "x", "y", "pen_down", "speed", "unit")
DIGITS = 6
"""Decimals, enough for ink in the unit square."""


def stroke_rows(pen: Pen) -> Iterator[Row]:
    """A row for each stroke, in the reading's order."""
    pauses = {
        after: max(after.points[0, 2] - before.points[-1, 2], 0.0)
        for run in pen.runs
        for before, after in pairwise(run)
    }
    for stroke in pen.strokes:
        points, certainty = stroke.points, stroke.character.certainty
        length = float(arc_lengths(points)[-1])
        start, end = points[[0, -1], 2].tolist() if stroke.is_timed else (np.nan, np.nan)
        mean = length / (end - start or np.nan)
        peak = max(mean, peak_speed(points)) if isfinite(mean) else np.nan
        sure = certainty[stroke.number - 1] if len(certainty) >= stroke.number else np.nan
        sizes = length, *np.ptp(points[:, :2], axis=0)
        numbers = start, end - start, pauses.get(stroke, np.nan), *sizes, mean, peak, sure
        cells = *_whose(pen, stroke), *map(_rounded, numbers), pen.unit
        yield dict(zip(STROKE_COLUMNS, cells, strict=True))


def point_rows(pen: Pen, rate: float) -> Iterator[Row]:
    """A row for each sample. One in the air belongs to the stroke that follows it."""
    for stretch in (each for run in pen.runs for each in stretches(run, rate)):
        line, seconds, whose = stretch.line, stretch.seconds, _whose(pen, stretch.stroke)
        for numbers in np.column_stack(
            (places_at(line, seconds), speeds_at(line, seconds))
        ).tolist():
            x, y, time, speed = map(_rounded, numbers)
            cells = *whose, time, x, y, int(stretch.is_down), speed, pen.unit
            yield dict(zip(POINT_COLUMNS, cells, strict=True))


def _whose(pen: Pen, stroke: PenStroke) -> tuple[str | int | None, ...]:
    character = stroke.character
    return pen.source, character.page, stroke.place, character.char, character.kind, stroke.number


def _rounded(number: float) -> float | None:
    return round(float(number), DIGITS) + 0.0 if isfinite(number) else None
