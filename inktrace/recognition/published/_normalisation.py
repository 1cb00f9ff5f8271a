"""Klein's four normalisations (section 3), each as a table from old coordinate to new.

Slips in the paper: the spread of Definition 8 is divided by the mass and the box is four
deviations wide; the aspect ratio is kept when one side is *more* than three times the other.
Where it is silent: such a character is centred, and a pixel that the pen crosses twice counts
twice in the moments and the dot density.
"""

from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published._matrix import Floats, Ints

SIDE = 256
MOST_STRETCH = 3
"""A character more slender than this keeps its aspect ratio. Larger distorts 一 more."""
DEVIATIONS = 4.0
"""The side of the box under moment normalisation, in standard deviations of the ink."""

LINEAR, MOMENT, DOT_DENSITY, LINE_DENSITY = range(4)


class Normalisation(NamedTuple):
    """The default is the one that Klein settles on."""

    method: int = MOMENT
    alpha: float = 2.0
    """What dot density adds to each row and column. Larger is closer to linear."""


@kernel
def coordinate_tables(pixels: Ints, normalisation: Normalisation) -> Floats:
    """Shape (2, SIDE): the new x of each old x, and the new y of each old y.

    `pixels` has shape (count, 2), touches both axes and lies inside the square.
    """
    ink = np.zeros((2, SIDE))
    sides = np.ones(2, dtype=np.int64)
    for index in range(len(pixels)):
        for axis in range(2):
            ink[axis, pixels[index, axis]] += 1
            sides[axis] = max(sides[axis], pixels[index, axis] + 1)
    longer, shorter = max(sides[0], sides[1]), min(sides[0], sides[1])
    slender = longer > MOST_STRETCH * shorter or shorter == 1
    method = normalisation.method
    if method == LINE_DENSITY and not slender:
        ink = _line_density(pixels, sides[0], sides[1])

    tables = np.zeros((2, SIDE))
    for axis in range(2):
        side, table = sides[axis], tables[axis]
        if slender or method == LINEAR:
            _stretch(table, (side - 1) / 2, float(longer if slender else side))
        elif method == MOMENT:
            mean = square = 0.0
            for place in range(side):
                mean += place * ink[axis, place] / len(pixels)
                square += place * place * ink[axis, place] / len(pixels)
            _stretch(table, mean, DEVIATIONS * np.sqrt(square - mean * mean))
        else:
            _equalise(table, ink[axis, :side], normalisation.alpha * (method == DOT_DENSITY))
    return tables


@kernel
def _stretch(table: Floats, centre: float, span: float) -> None:
    """Definitions 7 and 8: `span` about `centre` fills the square."""
    for place in range(SIDE):
        table[place] = (place - centre) * SIDE / span + (SIDE - 1) / 2


@kernel
def _equalise(table: Floats, projection: Floats, alpha: float) -> None:
    """Equation 1: each row or column gets room in proportion to its density."""
    running = 0.0
    for place in range(len(projection)):
        running += projection[place] + alpha
        table[place] = running
    for place in range(len(projection)):
        table[place] *= (SIDE - 1) / max(running, 1e-9)


@kernel
def _line_density(pixels: Ints, width: int, height: int) -> Floats:
    """Definition 10: the projections H and V, shape (2, SIDE)."""
    columns = np.zeros((width, height), dtype=np.int64)
    rows = np.zeros((height, width), dtype=np.int64)
    for index in range(len(pixels)):
        x, y = pixels[index, 0], pixels[index, 1]
        columns[x, y] = rows[y, x] = 1
    across, down = line_intervals(rows), line_intervals(columns)
    projections = np.zeros((2, SIDE))
    for y in range(height):
        for x in range(width):
            if across[y, x] + down[x, y] < 6 * width:
                density = max(width / across[y, x], height / down[x, y])
                projections[0, x] += density
                projections[1, y] += density
    return projections


@kernel
def line_intervals(image: Ints) -> Floats:
    """L of Definition 10 along the rows of a binary image: the distance between lines."""
    height, width = image.shape
    intervals = np.empty((height, width))
    next_end, next_start = np.empty(width, dtype=np.int64), np.empty(width, dtype=np.int64)
    for y in range(height):
        e2 = e4 = -1  # the nearest end and start of a run of ink, at or after x
        for x in range(width - 1, -1, -1):
            if image[y, x] and (x == width - 1 or not image[y, x + 1]):
                e2 = x
            if image[y, x] and (x == 0 or not image[y, x - 1]):
                e4 = x
            next_end[x], next_start[x] = e2, e4
        e1 = e3 = -1  # the same, before x
        for x in range(width):
            e2, e4 = next_end[x], next_start[x]
            by_ends, by_starts = min(e1, e2) >= 0, min(e3, e4) >= 0
            if by_ends or by_starts:
                both = by_ends * (e2 - e1) + by_starts * (e4 - e3)
                intervals[y, x] = both / (2 if by_ends and by_starts else 1)
            else:
                intervals[y, x] = width * (2 if max(e2, e3) >= 0 else 4)
            e1 = x if e2 == x else e1
            e3 = x if e4 == x else e3
    return intervals
