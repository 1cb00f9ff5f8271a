"""A short notation for model-drawn forms, and the file of them.

A point is two digits, x and y, on a grid from 0 to 9 that spans the form's box. A stroke runs
smoothly through its points, and turns a corner at one that a comma follows; the same point twice is
a dot. ` / ` separates strokes and ` ; ` forms. `=C` stands for all the forms of C.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from inktrace.ink import Stroke, bounds

DOT = 0.02
"""The length of a dot, in cells: it needs some, to have a direction."""


def rows(name: str) -> Iterator[str]:
    """The lines of a file beside this one, less blank ones and comments."""
    lines = Path(__file__).with_name(name).read_text("utf-8").splitlines()
    return (line for line in lines if line and not line.startswith("##"))


def draw(form: str) -> list[Stroke]:
    """The strokes of one form, in a unit square."""
    return [_stroke(stroke) for stroke in form.split(" / ")]


def _stroke(text: str) -> Stroke:
    runs: list[Stroke] = []
    for run in text.split(","):
        knots = np.array([[int(x), int(y)] for x, y in map(tuple, run.split())]) / 9
        if runs:
            knots = np.vstack((runs[-1][-1], knots))
        if len(knots) > 2:
            # Knots spaced by the root of the distance give a curve without cusps or overshoots.
            along = np.cumsum([0, *np.linalg.norm(np.diff(knots, axis=0), axis=1) ** 0.5])
            curve = CubicSpline(along, knots, bc_type="natural")
            knots = curve(np.linspace(0, along[-1], 6 * len(knots)))
        runs.append(knots)
    return np.clip(np.concatenate(runs), -0.01, 1.01)


def fitted(strokes: list[Stroke], low: ArrayLike, high: ArrayLike) -> list[Stroke]:
    """The strokes, stretched so that these are the corners of their bounds."""
    was_low, was_high = bounds(strokes)
    corner = np.asarray(low, float)
    scale = (np.asarray(high, float) - corner) / np.maximum(was_high - was_low, 1e-6)
    return [(stroke - was_low) * scale + corner for stroke in strokes]


def drawn_forms() -> dict[str, list[list[Stroke]]]:
    """The forms of `drawn.txt`, each at its size and place in the cell."""
    texts: dict[str, list[str]] = {}
    forms = {}
    for row in rows("drawn.txt"):
        char, *box, rest = row.split(" ", 5)
        left, right, top, bottom = (int(edge) / 100 for edge in box)
        texts[char] = [
            text
            for form in rest.split(" ; ")
            for text in (texts[form[1]] if form[0] == "=" else [form])
        ]
        size, corner = np.array([right - left, bottom - top]), np.array([left, top])
        forms[char] = [[_dotted(s * size + corner) for s in draw(text)] for text in texts[char]]
    return forms


def _dotted(stroke: Stroke) -> Stroke:
    return stroke if np.ptp(stroke, axis=0).any() else stroke + np.array([[-DOT], [DOT]]) / 8**0.5
