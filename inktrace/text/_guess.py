"""What a run of strokes would be if it were one character."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np

from inktrace.ink import Candidate, Stroke, bounds, turn_upright
from inktrace.recognition import standard_forms

Assess: TypeAlias = Callable[[Sequence[Stroke]], tuple[list[Candidate], float]]
"""Upright strokes to candidates, and to minus the log odds that they are a character at all."""

_FULL_SIZE = 0.8  # of its cell, for a typical kanji
_PLAIN_FIT = -4.0  # a misfit below this is as good as any
_ASPECT_SLACK, _ASPECT_SPREAD = 0.2, 0.17  # log units; higher forgives more stretching


@dataclass(frozen=True)
class Guess:
    """The best reading of some strokes, turned one way."""

    char: str
    misfit: float
    weight: float
    """How many characters' worth of strokes the misfit speaks for."""
    distortion: float
    """What it costs to stretch the standard form to the strokes' proportions."""

    @property
    def cost(self) -> float:
        """Zero for a plain character, and rising with the doubt that it is one."""
        return 0.5 * max(self.misfit - _PLAIN_FIT, 0) * self.weight + self.distortion


def guess(strokes: Sequence[Stroke], rotation: int, assess: Assess) -> Guess:
    """Read the strokes after a clockwise turn."""
    upright = [turn_upright(stroke[:, :2], rotation) for stroke in strokes]
    candidates, misfit = assess(upright)
    char = candidates[0].char if candidates else ""
    standard = _standard_shape(char)
    stretch = abs(_shape(upright)[1] - standard[1]) if standard else 0.0
    distortion = min((max(stretch - _ASPECT_SLACK, 0) / _ASPECT_SPREAD) ** 2, 9.0)
    return Guess(char, misfit, max(len(strokes) / 12, 1), distortion)


def usual_size(char: str) -> float:
    """The character's longer side beside a typical kanji's: about 0.3 for 。 and 0.6 for っ."""
    standard = _standard_shape(char)
    return min(standard[0] / _FULL_SIZE, 1.0) if standard else 1.0


@cache
def _standard_shape(char: str) -> tuple[float, float] | None:
    forms = standard_forms(char) if char else []
    return _shape(forms[0].strokes) if forms else None


def _shape(strokes: Sequence[Stroke]) -> tuple[float, float]:
    """The longer side, and the log of width over height, softened for a thin shape such as 一."""
    low, high = bounds(strokes)
    side = float((high - low).max())
    width, height = high - low + 0.2 * side + 1e-9
    return side, float(np.log(width / height))
