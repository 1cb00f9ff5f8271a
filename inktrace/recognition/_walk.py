"""Correspondence of points: one path walks along another, and may jump for a price.

That is free of stroke order, count and direction, while the usual ones cost least. A walk is
Viterbi's search, whose states are the other path's steps taken forwards and backwards.
Prices are per step, and a lower price is lenient.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.recognition._path import CLOSES, DOWN, DX, DY, OPENS, Path, X, Y

Walk: TypeAlias = tuple[NDArray[np.int64], NDArray[np.float32], float]
"""For each step, its partner on the other path and how they differ; and the whole price."""

_F = np.float32  # one double in the inner loop would halve the width of its vectors

TURN = _F(0.8)
"""For each unit of difference between the two directions."""
BACKWARDS = _F(0.1)
"""For walking against the other pen."""
LOOSE_END = _F(0.35)
"""For the start or the end of a stroke, where the other has none."""
STAY, SKIP = _F(0.1), _F(0.24)
"""For not advancing along the other path, and for advancing two steps."""
JUMP, LEAVE, LAND, ABOUT_TURN = _F(0.6), _F(1.2), _F(0.8), _F(0.3)
"""For any jump; more from the middle of a stroke, into the middle of one, or to go backwards."""
AIR_WEIGHT, AIR_LIMIT = _F(0.2), _F(0.9)
"""Travel in the air counts for less, and only up to a limit: another order changes all of it."""

_NEVER = _F(1e9)
_TOLL, _LANDING = 7, 8
_LANES = 16


def walk(path: Path, other: Path, distance: float, on_air: float, in_air: float) -> Walk:
    """The cheapest walk of `path` along `other`.

    The prices given are for each unit of `distance`, for ink that lies on the other's travel, and
    for travel that lies on the other's ink.
    """
    # Padding with steps far away spares the vector loop its slow remainder.
    steps, count = path.shape[1], -(-2 * other.shape[1] // _LANES) * _LANES
    states, table = np.empty((9, count), _F), np.empty((steps + 1, count + 3), _F)
    partners, costs = np.empty(steps, np.int64), np.empty(steps, _F)
    price = _walk(path, other, distance, on_air, in_air, states, table, partners, costs)
    return partners, costs, price


@subkernel
def _both_ways(path: Path, states: NDArray[np.float32]) -> None:
    """The path, then the path backwards, with the prices of walking and landing on each step."""
    steps = path.shape[1]
    for row in range(9):
        for j in range(2 * steps, states.shape[1]):
            states[row, j] = 99
    for j in range(steps):
        back = 2 * steps - 1 - j
        for row in range(_TOLL):
            states[row, j] = states[row, back] = path[row, j]
        states[DX, back], states[DY, back] = -path[DX, j], -path[DY, j]
        states[OPENS, back], states[CLOSES, back] = path[CLOSES, j], path[OPENS, j]
        states[_TOLL, j], states[_TOLL, back] = 0, BACKWARDS
        states[_LANDING, j] = JUMP + LAND * (1 - path[OPENS, j])
        states[_LANDING, back] = JUMP + LAND * (1 - path[CLOSES, j]) + ABOUT_TURN


@kernel
def _walk(
    path: Path,
    other: Path,
    distance: float,
    on_air: float,
    in_air: float,
    states: NDArray[np.float32],
    table: NDArray[np.float32],
    partners: NDArray[np.int64],
    costs: NDArray[np.float32],
) -> float:
    """Row i + 1, column j + 2 of `table` is the least price of taking step i to state j.

    The last column holds the least of each row.
    """
    _both_ways(other, states)
    steps, count = path.shape[1], states.shape[1]
    for j in range(count + 2):
        table[0, j] = _NEVER
    table[0, 1] = table[0, -1] = 0
    far, one = _F(distance * distance), _F(1)
    for i in range(steps):
        x, y, dx, dy, down = path[X, i], path[Y, i], path[DX, i], path[DY, i], path[DOWN, i]
        opening, closing = LOOSE_END * path[OPENS, i], LOOSE_END * path[CLOSES, i]
        weight, limit, pen = (one, _NEVER, on_air) if down else (AIR_WEIGHT, AIR_LIMIT, in_air)
        jump = table[i, -1] + LEAVE * (one - path[OPENS, i])
        table[i + 1, 0] = table[i + 1, 1] = _NEVER
        lowest = _F(_NEVER).view(np.int32)
        for j in range(count):
            ox, oy = states[X, j] - x, states[Y, j] - y
            ux, uy = states[DX, j] - dx, states[DY, j] - dy
            cost = np.sqrt(far * (ox * ox + oy * oy) + TURN * TURN * (ux * ux + uy * uy))
            cost += _F(pen) * abs(states[DOWN, j] - down) + states[_TOLL, j]
            cost += opening * (one - states[OPENS, j]) + closing * (one - states[CLOSES, j])
            onward = min(table[i, j + 1], min(table[i, j] + SKIP, table[i, j + 2] + STAY))
            before = min(onward, jump + states[_LANDING, j])
            table[i + 1, j + 2] = price = before + weight * min(cost, limit)
            # Positive floats order as their bits do, and only a minimum of integers is vectorised.
            lowest = min(lowest, _F(price).view(np.int32))
        table[i + 1, -1] = np.int32(lowest).view(_F)

    j = -1
    for i in range(steps - 1, -1, -1):
        if j < 0:  # the step after this one was reached by a jump from the cheapest state
            j = 0
            while table[i + 1, j + 2] > table[i + 1, -1]:
                j += 1
        partners[i] = max(min(j, 2 * other.shape[1] - 1 - j), 0)
        jump = table[i, -1] + LEAVE * (one - path[OPENS, i]) + states[_LANDING, j]
        on, stay, skip = table[i, j + 1], table[i, j + 2] + STAY, table[i, j] + SKIP
        before = min(min(on, stay), min(skip, jump))
        costs[i] = table[i + 1, j + 2] - before
        j = j - 1 if on <= before else j if stay <= before else j - 2 if skip <= before else -1
    return table[steps, -1]
