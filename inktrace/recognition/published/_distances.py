"""Distances between strokes of shape (points, 2): Klein's four (2.1), and DP matching.

Klein's j(i) is applied to the longer stroke, and rounded down after multiplying, so that the
ends of the strokes always meet.

Cai's thesis says only that DP matching uses the position and the eight-way direction of each
point. Here the path is symmetric, a step costs the city-block distance plus `TURN` for each 45°
between the directions, and the sum is divided by the number of points in both strokes.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published._matrix import NEVER, Floats, Ints
from inktrace.recognition.published._patterns import Patterns

ENDPOINT, INITIAL, WHOLE_WHOLE, DIRECTIONAL = range(4)

TURN = 20.0
"""The pixels of displacement that weigh as much as a turn of 45°. Smaller forgives slant."""


@kernel
def endpoint(one: Floats, other: Floats) -> float:
    """Definition 3."""
    starts = abs(one[0, 0] - other[0, 0]) + abs(one[0, 1] - other[0, 1])
    return starts + abs(one[-1, 0] - other[-1, 0]) + abs(one[-1, 1] - other[-1, 1])


@kernel
def initial(longer: Floats, shorter: Floats) -> float:
    """Definition 4: the shorter stroke against the beginning of the longer."""
    distance = 0.0
    for i in range(len(shorter)):
        distance += abs(longer[i, 0] - shorter[i, 0]) + abs(longer[i, 1] - shorter[i, 1])
    return distance * len(longer) / len(shorter)


@kernel
def whole_whole(longer: Floats, shorter: Floats) -> float:
    """Definition 5."""
    distance = 0.0
    for i in range(len(shorter)):
        j = i * (len(longer) - 1) // (len(shorter) - 1)
        distance += abs(longer[j, 0] - shorter[i, 0]) + abs(longer[j, 1] - shorter[i, 1])
    return distance / len(shorter)


@kernel
def directional(longer: Floats, shorter: Floats) -> float:
    """Definition 6."""
    distance, before = 0.0, 0
    for i in range(1, len(shorter)):
        j = i * (len(longer) - 1) // (len(shorter) - 1)
        for axis in range(2):
            step = shorter[i, axis] - shorter[i - 1, axis]
            distance += abs(longer[j, axis] - longer[before, axis] - step)
        before = j
    return distance / len(shorter)


@kernel
def klein_distance(kind: int, one: Floats, other: Floats) -> float:
    """One of the four, for strokes of any lengths."""
    if kind == ENDPOINT:
        return endpoint(one, other)
    longer, shorter = (one, other) if len(one) >= len(other) else (other, one)
    if kind == INITIAL:
        return initial(longer, shorter)
    return whole_whole(longer, shorter) if kind == WHOLE_WHOLE else directional(longer, shorter)


def direction_codes(steps: Floats) -> Ints:
    """The nearest of eight directions to each step: 0 is right, 2 is down."""
    return np.rint(np.arctan2(steps[:, 1], steps[:, 0]) * (4 / np.pi)).astype(np.int64) % 8


def with_directions(patterns: Patterns) -> Patterns:
    """The same with a third column: the direction in which the pen leaves each point."""
    codes = np.append(direction_codes(np.diff(patterns.points, axis=0)), 0)
    ends = patterns.first_point[1:] - 1
    codes[ends] = codes[ends - 1]
    return patterns._replace(points=np.column_stack((patterns.points, codes)))


@kernel
def dp_matching(one: Floats, other: Floats, row: Floats) -> float:
    """For strokes of shape (points, 3). `row` is scratch, at least as long as `other`."""
    for j in range(len(other)):
        row[j] = NEVER
    for i in range(len(one)):
        x, y, code = one[i, 0], one[i, 1], one[i, 2]
        diagonal, left = (NEVER if i else 0.0), NEVER
        for j in range(len(other)):
            turn = 4 - abs(4 - abs(code - other[j, 2]))
            step = abs(x - other[j, 0]) + abs(y - other[j, 1]) + TURN * turn
            left = min(min(diagonal + step, row[j]), left) + step
            diagonal, row[j] = row[j], left
    return row[len(other) - 1] / (len(one) + len(other))


@kernel
def stroke_distances(written: Patterns, references: Patterns, form: int) -> Floats:
    """δ(k, l) by DP matching between a character and reference number `form`."""
    cuts = references.first_point[references.first_stroke[form] :]
    strokes = references.first_stroke[form + 1] - references.first_stroke[form]
    costs = np.empty((len(written.first_point) - 1, strokes))
    row = np.empty(cuts[strokes] - cuts[0])
    for k in range(len(costs)):
        stroke = written.points[written.first_point[k] : written.first_point[k + 1]]
        for column in range(strokes):
            reference = references.points[cuts[column] : cuts[column + 1]]
            costs[k, column] = dp_matching(stroke, reference, row)
    return costs
