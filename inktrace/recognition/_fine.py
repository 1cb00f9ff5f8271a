"""The second stage: how well ink fits one form, and which of its strokes stands for which."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel
from inktrace.recognition._bend import bend
from inktrace.recognition._path import CLOSES, DOWN, STROKE, Path, even_out, make_path, stroke_count
from inktrace.recognition._walk import Walk, walk

Matches: TypeAlias = tuple[tuple[int, ...], ...]

SPACING = 0.09
ROUGH_DISTANCE, DISTANCE = 2.5, 5.0
"""The price of being out of place, before the form is bent and after. Lower is lenient."""
JOIN, BREAK = 0.3, 0.5
"""The prices of ink where the form has travel, and the opposite. Lower is lenient."""
OVERLAP = 0.4
"""The share of the shorter of two strokes that must be paired to match them. Lower is lenient."""


def outline(points: NDArray[np.float32], first_point: NDArray[np.int64]) -> Path:
    """Ink or a form, ready for `fit`."""
    return even_out(make_path(points, first_point, SPACING))


@dataclass(frozen=True, eq=False)
class Fit:
    """Ink and a form that was bent toward it, after each has walked along the other."""

    ink: Path
    form: Path
    ink_partners: NDArray[np.int64]
    form_partners: NDArray[np.int64]
    flaws: tuple[float, ...]
    """`_flaws` of the ink's walk, which finds what is extra, and the form's, what is missing."""

    def matches(self) -> Matches:
        """For each written stroke, the strokes of the form that it stands for."""
        written, standard = stroke_count(self.ink), stroke_count(self.form)
        shared = np.zeros((2, written + 1, standard + 1), np.float32)
        linked = np.empty((written, standard), np.bool_)
        _link(self.ink, self.form, self.ink_partners, self.form_partners, shared, linked)
        found: list[tuple[int, ...]] = [()] * len(linked)
        for written, standard in zip(*(each.tolist() for each in linked.nonzero()), strict=True):
            found[written] += (standard,)
        return tuple(found)


def rough_walk(ink: Path, form: Path) -> Walk:
    """A first look, which goes more by direction than by place. It takes a quarter of a `fit`."""
    return walk(ink, form, ROUGH_DISTANCE, JOIN, BREAK)


def fit(ink: Path, form: Path, rough: Walk) -> Fit:
    """Bend the form toward the ink as their `rough_walk` suggests, then walk both ways."""
    form = bend(form, ink, rough[0], rough[1])
    ink_partners, ink_costs, ink_price = walk(ink, form, DISTANCE, JOIN, BREAK)
    form_partners, form_costs, form_price = walk(form, ink, DISTANCE, BREAK, JOIN)
    flaws = _flaws(ink, ink_costs, ink_price) + _flaws(form, form_costs, form_price)
    return Fit(ink, form, ink_partners, form_partners, flaws)


@kernel
def _flaws(path: Path, costs: NDArray[np.float32], price: float) -> tuple[float, float, float]:
    """The walk's price over the root of its length; its steps' RMS cost; its worst stroke's mean.

    One wrong dot is all that tells many characters apart, and a mean over the whole would hide it.
    """
    steps = squares = worst = stroke_steps = stroke_cost = 0.0
    for i in range(len(costs)):
        if path[DOWN, i]:
            steps, squares = steps + 1, squares + costs[i] * costs[i]
            stroke_steps, stroke_cost = stroke_steps + 1, stroke_cost + costs[i]
        if path[CLOSES, i]:
            worst = max(worst, stroke_cost / stroke_steps)
            stroke_steps = stroke_cost = 0.0
    return price / np.sqrt(steps), np.sqrt(squares / steps), worst


@kernel
def _link(
    ink: Path,
    form: Path,
    ink_partners: NDArray,
    form_partners: NDArray,
    shared: NDArray[np.float32],
    linked: NDArray[np.bool_],
) -> None:
    """Mark the pairs of a written and a standard stroke on which both walks agree.

    `shared` counts the steps that each walk gives to a pair, with totals in a last row and column.
    """
    (written, standard), there, back = linked.shape, shared[0], shared[1]
    for i in range(len(ink_partners)):
        j = ink_partners[i]
        a, b = int(ink[STROKE, i]), int(form[STROKE, j])
        there[a, b] += ink[DOWN, i] * form[DOWN, j]
        there[a, standard] += ink[DOWN, i]
    for j in range(len(form_partners)):
        i = form_partners[j]
        a, b = int(ink[STROKE, i]), int(form[STROKE, j])
        back[a, b] += ink[DOWN, i] * form[DOWN, j]
        back[written, b] += form[DOWN, j]
    for a in range(written):
        for b in range(standard):
            shorter = min(there[a, standard], back[written, b])
            linked[a, b] = min(there[a, b], back[a, b]) >= OVERLAP * shorter
