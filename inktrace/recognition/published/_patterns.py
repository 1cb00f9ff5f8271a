"""Ink as every published engine sees it: Klein's preprocessing (5.1), down to feature points.

Klein's ink arrives in pixels. Here any ink is first scaled so that its longer side fills his
256-pixel square, and a stroke always has two feature points, which coincide for a dot.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel
from inktrace.ink import Stroke
from inktrace.recognition._templates import Templates, offsets
from inktrace.recognition.published._matrix import Floats, Ints
from inktrace.recognition.published._normalisation import SIDE, Normalisation, coordinate_tables

SPACING = 20.0
"""Pixels between feature points."""
MOST_POINTS = 500
"""A scribble that would have more feature points than about this gets them further apart."""


class Patterns(NamedTuple):
    """Characters in flat arrays, so that joining consecutive strokes is taking a slice."""

    points: Floats
    """Shape (count, 2), in a square of about 256 pixels."""
    first_point: Ints
    """Where each stroke starts in `points`, and where the last one stops."""
    first_stroke: Ints
    """Where each character starts in `first_point`, and where the last one stops."""


def pattern_of(strokes: Sequence[Stroke], normalisation: Normalisation | None = None) -> Patterns:
    """One written character."""
    raw = Patterns(
        np.concatenate(strokes, dtype=np.float64).copy(order="C"),
        offsets([len(stroke) for stroke in strokes]),
        offsets([len(strokes)]),
    )
    return _preprocess(raw, np.zeros(1, dtype=np.int64), normalisation or Normalisation())


@lru_cache(maxsize=3)
def patterns_of(templates: Templates, normalisation: Normalisation | None = None) -> Patterns:
    """All the templates, in their order. The engines share them, so none may change them."""
    pack = templates.pack
    raw = Patterns(pack.points.astype(np.float64, order="C"), pack.first_point, pack.first_stroke)
    return _preprocess(raw, templates.forms.astype(np.int64), normalisation or Normalisation())


def strokes_of(patterns: Patterns, first: int, stop: int) -> list[Stroke]:
    """Strokes `first` to `stop`, counted through all the characters."""
    cuts = patterns.first_point
    return [patterns.points[cuts[stroke] : cuts[stroke + 1]] for stroke in range(first, stop)]


def _preprocess(raw: Patterns, chosen: Ints, normalisation: Normalisation) -> Patterns:
    first_stroke = offsets(np.diff(raw.first_stroke)[chosen])
    first_point = np.zeros(first_stroke[-1] + 1, dtype=np.int64)
    points = np.empty((0, 2))
    done = 0
    while done < len(chosen):  # how many points there will be is not known beforehand
        points = np.concatenate((points, np.empty((len(points) + 12 * len(first_point), 2))))
        result = Patterns(points, first_point, first_stroke)
        done = _fill(raw, chosen, normalisation, result, done)
    return Patterns(points[: first_point[-1]].copy(), first_point, first_stroke)


@kernel
def _fill(
    raw: Patterns, chosen: Ints, normalisation: Normalisation, result: Patterns, done: int
) -> int:
    """Preprocess characters from number `done` while they fit; return how many are then done."""
    for index in range(done, len(chosen)):
        first, stop = raw.first_stroke[chosen[index]], raw.first_stroke[chosen[index] + 1]
        cuts = raw.first_point[first : stop + 1]
        pixels, cuts = _interpolate(_fit(raw.points[cuts[0] : cuts[-1]]), cuts)
        tables = coordinate_tables(pixels, normalisation)
        for point in range(len(pixels)):
            for axis in range(2):
                pixels[point, axis] = np.floor(tables[axis, pixels[point, axis]] + 0.5)
        pixels, cuts = _interpolate(pixels, cuts)

        spacing = max(SPACING, len(pixels) / MOST_POINTS)
        stroke = result.first_stroke[index]
        count = result.first_point[stroke]
        if count + 2 * (len(cuts) + len(pixels) / spacing) > len(result.points):
            return index
        for part in range(len(cuts) - 1):
            count += _extract(pixels[cuts[part] : cuts[part + 1]], spacing, result.points[count:])
            result.first_point[stroke + part + 1] = count
    return len(chosen)


@kernel
def _fit(points: Floats) -> Ints:
    """The points as pixels that touch both axes and span the square."""
    left = right = points[0, 0]
    top = bottom = points[0, 1]
    for index in range(len(points)):
        left, right = min(left, points[index, 0]), max(right, points[index, 0])
        top, bottom = min(top, points[index, 1]), max(bottom, points[index, 1])
    scale = (SIDE - 1) / max(right - left, bottom - top, 1e-300)
    pixels = np.empty((len(points), 2), dtype=np.int64)
    for index in range(len(points)):
        pixels[index, 0] = min(max((points[index, 0] - left) * scale + 0.5, 0), SIDE - 1)
        pixels[index, 1] = min(max((points[index, 1] - top) * scale + 0.5, 0), SIDE - 1)
    return pixels


@kernel
def _interpolate(corners: Ints, cuts: Ints) -> tuple[Ints, Ints]:
    """Bresenham's lines through the corners of each stroke, and where the strokes now start."""
    room = len(cuts)
    for index in range(1, len(corners)):
        across, down = (
            corners[index, 0] - corners[index - 1, 0],
            corners[index, 1] - corners[index - 1, 1],
        )
        room += max(abs(across), abs(down))
    pixels = np.empty((room, 2), dtype=np.int64)
    starts = np.zeros(len(cuts), dtype=np.int64)
    count = 0
    for stroke in range(len(cuts) - 1):
        first, stop = cuts[stroke] - cuts[0], cuts[stroke + 1] - cuts[0]
        x, y = corners[first, 0], corners[first, 1]
        pixels[count, 0], pixels[count, 1] = x, y
        count += 1
        for index in range(first + 1, stop):
            across, down = corners[index, 0] - x, corners[index, 1] - y
            width, height = abs(across), abs(down)
            error = width - height
            for _ in range(max(width, height)):
                doubled = 2 * error
                if doubled > -height:
                    error, x = error - height, x + np.sign(across)
                if doubled < width:
                    error, y = error + width, y + np.sign(down)
                pixels[count, 0], pixels[count, 1] = x, y
                count += 1
        starts[stroke + 1] = count
    return pixels[:count], starts


@kernel
def _extract(pixels: Ints, spacing: float, features: Floats) -> int:
    """Write both ends of a stroke, and points `spacing` apart between them; return how many."""
    features[0, 0], features[0, 1] = pixels[0, 0], pixels[0, 1]
    count, gap = 1, 0.0
    for index in range(len(pixels)):
        x, y = pixels[index, 0], pixels[index, 1]
        gap = (x - features[count - 1, 0]) ** 2 + (y - features[count - 1, 1]) ** 2
        if gap >= spacing**2:
            features[count, 0], features[count, 1] = x, y
            count, gap = count + 1, 0.0
    if count > 1 and gap < (spacing / 2) ** 2:  # the end replaces a point that is too near it
        count -= 1
    features[count, 0], features[count, 1] = pixels[-1, 0], pixels[-1, 1]
    return count + 1
