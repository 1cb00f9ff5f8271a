"""How well a character's size and place suit its line, and what the line learns from it.

The size of the writing, its proportions and the line's middle each drift slowly, and each is
followed by a Kalman filter.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import subkernel
from inktrace.text._glyphs import aspect_of
from inktrace.text._prices import GAPS, Prices

Records: TypeAlias = NDArray[Any]

NO_BREAK = 0
SPACE = 1
NEW_LINE = 2
"""The joints: what stands between a character and the one before."""

LINE: list[tuple[Any, ...]] = [
    ("column", "?"),
    ("begun", "?"),
    ("size", "f8"),  # the log of an em
    ("size_doubt", "f8"),  # doubts are variances
    ("aspect", "f8"),  # how much wider than the templates this hand, or this camera, makes all
    ("aspect_doubt", "f8"),
    ("middle", "f8"),  # across the line, at its last character
    ("middle_doubt", "f8"),  # in square ems
    ("slope", "f8"),
    ("low", "f8", 2),  # the corners of its last character
    ("high", "f8", 2),
]
"""Fields of a record. All are zero before the first character."""

# Spreads: of a writer's proportions; and of the drift from one character to the next.
_FIRST_ASPECT = 0.13
_SIZE_DRIFT, _ASPECT_DRIFT, _MIDDLE_DRIFT = 0.04, 0.02, 0.06
_SLOPE_GAIN = 0.12
_USUAL_SPREAD = 0.15
_ROOM = 1.1  # ems that the start of a character may fill at no cost
_ELONGATED, _PER_STROKE = 0.05, 1.8  # its aspect likewise, and that over its number of strokes
_OVERFLOW = 0.11  # the spread of both; higher waits longer
_FLAT = 0.65  # ems of a column that a flatter character still takes up
_LAST_MARK = 0x303F  # a full stop or a bracket sits close
_RETURN = 1.5  # ems that the pen must go back for that alone to speak for a new line


@subkernel
def place(line: Any, joint: int, arc: Any, prices: Prices) -> float:
    """Put the arc's character on the line, which changes. Returns what that costs."""
    cost = _measure(line, arc, prices)
    along = int(line.column)
    across, wide = 1 - along, np.exp(line.aspect * (0.5 - along))
    pitch, em = np.exp(line.size) * wide, np.exp(line.size) / wide
    if joint == NEW_LINE:
        aside = max(arc.low[across] - line.high[across], line.low[across] - arc.high[across]) / em
        back = (line.low[along] - arc.high[along]) / pitch - _RETURN
        cost += _by_gap(max(aside, back), prices.broken)
    elif line.begun:
        gap = (arc.low[along] - line.high[along]) / pitch
        if line.column:  # 一 has a whole cell, so bars that are as close as those of 三 are one
            own, last = (arc.high[1] - arc.low[1]) / pitch, (line.high[1] - line.low[1]) / pitch
            gap -= (_FLAT - (own + last) / 2) * (max(own, last) < _FLAT and arc.code > _LAST_MARK)
        cost += _by_gap(gap, prices.spaced if joint == SPACE else prices.tight)

    middle = (arc.low[across] + arc.high[across]) / 2 - em * (arc.aside if along else arc.lower)
    if joint == NEW_LINE or not line.begun:
        line.middle, line.middle_doubt = middle, arc.place_spread**2
    else:
        advance = (arc.low[along] + arc.high[along] - line.low[along] - line.high[along]) / 2
        line.middle += line.slope * advance
        error = (middle - line.middle) / em
        if arc.unfinished:  # it may lie anywhere in its cell
            error = max(
                abs(error) - max(_ROOM - (arc.high[across] - arc.low[across]) / em, 0) / 2, 0
            )
        doubt = line.middle_doubt + _MIDDLE_DRIFT**2 * min(max(advance / pitch, 0.5), 9)
        price, step, line.middle_doubt = _observe(error, doubt, arc.place_spread, prices.tails)
        cost, line.middle = cost + prices.place * price, line.middle + step * em
        line.slope += _SLOPE_GAIN * step * em / max(advance, pitch)
    line.begun = True
    for axis in range(2):
        line.low[axis], line.high[axis] = arc.low[axis], arc.high[axis]
    return cost


@subkernel
def _measure(line: Any, arc: Any, prices: Prices) -> float:
    """The part of `place` that concerns size and proportions."""
    wide = np.exp(line.aspect / 2)
    width, height = (arc.high[0] - arc.low[0]) / wide, (arc.high[1] - arc.low[1]) * wide
    size, error = np.log(max(width, height)) - arc.size, aspect_of(width, height) - arc.aspect
    if arc.unfinished:
        return _overflow(line, size, error, arc.stop - arc.start)
    doubt = line.aspect_doubt + _ASPECT_DRIFT**2 if line.begun else _FIRST_ASPECT**2
    price, step, line.aspect_doubt = _observe(error, doubt, arc.aspect_spread, prices.tails)
    cost, line.aspect = prices.aspect * price, line.aspect + step
    if not line.begun:
        line.size, line.size_doubt = size, arc.size_spread**2
        return cost
    error = size - line.size
    doubt = line.size_doubt + _SIZE_DRIFT**2
    price, step, line.size_doubt = _observe(error, doubt, arc.size_spread, prices.tails)
    line.size += step
    return cost + prices.size * price


@subkernel
def _overflow(line: Any, size: float, aspect: float, strokes: int) -> float:
    """The start of a character may be as small as it likes, but it must fit into one."""
    too_long = max(abs(aspect) - _ELONGATED - _PER_STROKE / strokes, 0)
    too_large = max(size - line.size - np.log(_ROOM), 0) * line.begun
    return (too_long**2 / _OVERFLOW**2 + too_large**2 / (_OVERFLOW**2 + line.size_doubt)) / 2


@subkernel
def _observe(error: float, doubt: float, spread: float, tails: float) -> tuple[float, float, float]:
    """The cost of an error, the step that the estimate takes, and the doubt that is left."""
    total = doubt + spread**2
    surprise = error**2 / total / tails
    # A wide spread fits anything, and must pay for that.
    cost = (tails + 1) / 2 * np.log1p(surprise) + np.log(total / _USUAL_SPREAD**2) / 2
    gain = doubt / (doubt + spread**2 * (1 + surprise))
    return cost, gain * error, doubt * (1 - gain)


@subkernel
def _by_gap(gap: float, table: tuple[float, ...]) -> float:
    gap, index = min(max(gap, GAPS[0]), GAPS[-1]), 1
    while GAPS[index] < gap:
        index += 1
    share = (GAPS[index] - gap) / (GAPS[index] - GAPS[index - 1])
    return table[index] + share * (table[index - 1] - table[index])
