"""The camera's slant and roll, found from the writing itself: undone, it reads best."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke, bounds, resample, turn_upright
from inktrace.picture import along_ink
from inktrace.recognition import Recognizer
from inktrace.text._glyphs import aspect_of, glyph_of

View: TypeAlias = tuple["Slant", int]
"""A slant, and the clockwise turn that follows it."""

_LEAN_UPRIGHT = 3.0  # what any turn must gain over none; higher turns fewer videos
_ASPECT_SLACK, _ASPECT_SPREAD = 0.18, 0.16  # log units; higher forgives more stretching
_ELONGATED = 2.4  # the ink's spread along over across, at which it is a line of text
_LEVEL = np.radians(7)  # a line that climbs less is the writer's doing
_PLAIN = -3.0  # the mean misfit below which the characters read well as they are
_ANY_CHANGE = 2.0  # what undoing anything must gain; higher leaves more as it is
_SPREADS = np.array([0.55, 0.3, 0.4])  # of roll, shear and stretch; lower resists them more
_STAGES, _ROLL_STEP = 12, 18  # parts of the ink that show its heading; degrees between the views
_FLATTEST_STEM = 1.5  # its run over its rise
_FINALISTS = 3  # of the views that the network likes best at each step, which are judged in full
_STEPS = np.array([np.radians(8), 0.15, 0.15])


class Slant(NamedTuple):
    """What to do to the ink, before any quarter turn."""

    roll: float = 0.0
    """Radians, clockwise. It comes first."""
    shear: float = 0.0
    stretch: float = 0.0
    """The log of how much taller than wide the ink is made."""

    @classmethod
    def of(cls, matrix: NDArray[np.float64]) -> "Slant":
        """The one that has this `matrix`."""
        roll = float(np.arctan2(*matrix[1]))
        upper = matrix @ cls(-roll).matrix
        return cls(roll, float(upper[0, 1]), 2 * float(np.log(upper[1, 1])))

    @property
    def matrix(self) -> NDArray[np.float64]:
        """Shape (2, 2). It keeps areas."""
        cos, sin, taller = np.cos(self.roll), np.sin(self.roll), np.exp(self.stretch / 2)
        return np.array([[1 / taller, self.shear], [0, taller]]) @ ((cos, -sin), (sin, cos))

    @property
    def cost(self) -> float:
        """How unusual it is, as minus log odds."""
        return _ANY_CHANGE * any(self) + float(((self / _SPREADS) ** 2).sum())

    def undo(self, strokes: Sequence[Stroke]) -> list[Stroke]:
        """The strokes, rectified about the origin."""
        return _mapped(strokes, self.matrix.T)


def line_slant(strokes: Sequence[Stroke]) -> Slant:
    """A first guess that needs no reading: the roll that levels the line, if the ink is one."""
    points = np.concatenate([resample(each[:, :2], 4) for each in strokes])
    (across, along), axes = np.linalg.eigh(np.cov(points.T))
    roll = (np.pi / 4 - np.arctan2(*axes[::-1, 1])) % (np.pi / 2) - np.pi / 4
    is_line = len(strokes) > 4 and along > _ELONGATED**2 * across
    return Slant(float(roll)) if is_line and abs(roll) > _LEVEL else Slant()


def levelling_views(strokes: Sequence[Stroke], turn: int | None) -> list[View]:
    """Slants and turns from which the pen went roughly to the right, and its stems are upright.

    The `turn` may be given.
    """
    ink = [each @ (1, 1j) for each in along_ink(strokes)]
    steps = np.concatenate([np.diff(each) for each in ink])
    middles = [each.mean() for each in np.array_split(np.concatenate(ink), _STAGES)]
    # Each step counts the same, so the way back to the start of a line counts little.
    heading = np.degrees(np.angle(np.sign(np.diff(middles)).sum()))
    views = []
    for angle in _ROLL_STEP * (round(-heading / _ROLL_STEP) + np.arange(-2, 3)):
        own, level = (
            round(angle / 90) % 4 * 90 if turn is None else turn,
            steps * 1j ** (angle / 90),
        )
        if abs((angle - own + 180) % 360 - 180) < 90:
            stems = level[abs(level.imag) > abs(level.real) / _FLATTEST_STEM]
            lean = np.median(stems.real / stems.imag) if len(stems) else 0.0
            wanted = Slant(np.radians(angle), -lean).matrix
            views.append((Slant.of(turn_upright(wanted.T, 360 - own).T), own))
    return views


def find_slant(
    characters: Sequence[Sequence[Stroke]],
    start: View,
    turns: Sequence[int],
    recognizer: Recognizer,
) -> View:
    """The slant, and the one of the clockwise `turns`, at which the characters read best.

    With no `turns`, only those near the `start` are tried. The network alone guides the search.
    """
    fitted: dict[View, float] = {}
    rough: dict[View, float] = {}

    def cost(view: View) -> float:
        if view not in fitted:
            inks = [upright(each, *view) for each in characters]
            found = zip(inks, map(recognizer.assess, inks), strict=True)
            fitted[view] = sum(fit + _stretched(ink, chars[0].char) for ink, (chars, fit) in found)
        return fitted[view] + view_cost(*view)

    def ranked(views: Sequence[View]) -> list[View]:
        new = [each for each in views if each not in rough]
        rough.update(zip(new, _rough_costs(characters, new, recognizer), strict=True))
        return sorted(views, key=rough.__getitem__)

    best = min(start, (Slant(), start[1]), key=cost)
    if fitted[best] < _PLAIN * len(characters):
        return best
    grid = product(np.radians((-36, -18, 0, 18, 36)).tolist(), (0.0, 0.4), turns)
    tried = [(Slant(roll, 0.0, stretch), turn) for roll, stretch, turn in grid]
    costs = dict(zip(tried, _rough_costs(characters[:2], tried, recognizer), strict=True))
    best = min([best, *sorted(tried, key=costs.__getitem__)[:_FINALISTS]], key=cost)
    for _ in range(4):
        steps = np.vstack((np.diag(_STEPS), -np.diag(_STEPS)))
        near = [(Slant(*(best[0] + step).round(4).tolist()), best[1]) for step in steps]
        if (better := min(best, *ranked(near)[:_FINALISTS], key=cost)) is best:
            break
        best = better
    return best


def upright(strokes: Sequence[Stroke], slant: Slant, turn: int) -> list[Stroke]:
    """With the slant undone, and then turned clockwise."""
    return _mapped(strokes, view_matrix(slant, turn))


def view_matrix(slant: Slant, turn: int) -> NDArray[np.float64]:
    """A point times this is `upright`."""
    return turn_upright(slant.matrix.T, turn)


def view_cost(slant: Slant, turn: int) -> float:
    """How unusual it is, as minus log odds."""
    return slant.cost + _LEAN_UPRIGHT * (turn != 0)


def _mapped(strokes: Sequence[Stroke], matrix: NDArray[np.float64]) -> list[Stroke]:
    mapped = [each.astype(float) for each in strokes]
    for each in mapped:
        each[:, :2] = each[:, :2] @ matrix
    return mapped


def _rough_costs(
    characters: Sequence[Sequence[Stroke]], views: Sequence[View], recognizer: Recognizer
) -> list[float]:
    inks = [upright(each, *view) for view in views for each in characters]
    shapes = recognizer.shapes.sketch(list(recognizer.shapes.glance(inks)))
    misfits = [e.misfit + _stretched(ink, e.chars[0]) for ink, e in zip(inks, shapes, strict=True)]
    totals = np.reshape(misfits, (len(views), len(characters))).sum(axis=1).tolist()
    return [total + view_cost(*view) for total, view in zip(totals, views, strict=True)]


def _stretched(ink: Sequence[Stroke], char: str) -> float:
    """The recogniser evens out proportions, so those are judged here."""
    stretch = abs(aspect_of(*np.ptp(bounds(ink), axis=0) + 1e-9) - glyph_of(char).aspect)
    return min((max(stretch - _ASPECT_SLACK, 0) / _ASPECT_SPREAD) ** 2, 9)
