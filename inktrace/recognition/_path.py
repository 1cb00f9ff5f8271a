"""A character as one path of short steps, normalised, with the pen's travel between strokes."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.ink import Stroke
from inktrace.recognition._templates import offsets

Path: TypeAlias = NDArray[np.float32]
"""Shape (9, steps), with the rows named below. The ink is centred on 0 and about 1 across."""

X, Y, DX, DY, DOWN, OPENS, CLOSES, LENGTH, STROKE = range(9)
"""A step's middle and unit direction; 1 if the pen is down, if the step is the first of a stroke,
and if it is the last; its length; and the stroke that it belongs or leads to."""

DEVIATIONS = 4.0
"""Standard deviations of the ink to the unit length."""
SQUARING = 0.65
"""How far the two sides are made equal: 0 keeps the proportions, 1 makes every character square."""
THINNEST = 0.1
"""Variance added to each side as a share of the greater, so that 一 is not blown up to a square."""
DOT = 0.03
"""The least length that a stroke counts for."""
MOST_STEPS = 400
"""Past about this many, steps grow longer, which bounds the time that a scribble can take."""

_F = np.float32
BAND, BLUR, SPREAD = _F(0.2), _F(0.06), _F(0.82)
"""Ink is evened out within bands this wide, at this grain, over up to this far from the centre."""
INERTIA = _F(1.0)
"""The length of ink in a band at which it is evened out half way. Lower evens out more."""
AIR_DENSITY = _F(0.3)
"""What travel in the air counts for in that, so that joining strokes changes little."""


def flatten(strokes: Sequence[Stroke]) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """Ink of any scale and origin as `make_path` takes it: points, and where each stroke starts."""
    return flatten_all([strokes])[:2]


def flatten_all(
    characters: Sequence[Sequence[Stroke]],
) -> tuple[NDArray[np.float32], NDArray[np.int64], NDArray[np.int64]]:
    """The same for many, laid end to end; and where each one's strokes start."""
    strokes = [stroke[:, :2] for each in characters for stroke in each]
    first_point, first_stroke = offsets([*map(len, strokes)]), offsets([*map(len, characters)])
    points, edges = np.concatenate(strokes, dtype=np.float64), first_point[first_stroke]
    starts, counts = edges[:-1], edges[1:] - edges[:-1]
    points -= points[starts].repeat(counts, axis=0)
    reach = np.maximum.reduceat(np.abs(points).ravel(), 2 * starts)
    points /= (reach + (reach == 0)).repeat(counts)[:, None]
    return points.astype(np.float32, order="C"), first_point, first_stroke


def stroke_count(path: Path) -> int:
    """The number of strokes that the path was made of."""
    return int(path.item(STROKE, -1)) + 1


def make_path(points: NDArray[np.float32], first_point: NDArray[np.int64], spacing: float) -> Path:
    """The path, in steps about `spacing` long, of the strokes that start at `first_point`."""
    line = np.empty((first_point.item(-1) - first_point.item(0), 3))
    room = np.empty((9, MOST_STEPS + 3 * len(first_point)), _F)
    return room[:, : _step_along(points, first_point, spacing, line, room)].copy()


def even_out(path: Path) -> Path:
    """Give crowded parts more room and sparse ones less, in place; directions stay as written.

    Each step moves to its rank among the ink of its row, and of its column. That undoes much of
    how writers differ in the sizes of a character's parts.
    """
    _move_to_ranks(path, np.empty((3, path.shape[1]), _F))
    return path


@subkernel
def _frame(points: NDArray, first_point: NDArray) -> tuple[float, float, float, float]:
    """The centre of the ink, and the scale along x and y that normalises its moments."""
    mass = sum_x = sum_y = sum_xx = sum_yy = 0.0
    for stroke in range(len(first_point) - 1):
        for i in range(first_point[stroke], first_point[stroke + 1]):
            before = max(i - 1, first_point[stroke])
            dx, dy = points[i, 0] - points[before, 0], points[i, 1] - points[before, 1]
            x, y = points[i, 0] - dx / 2, points[i, 1] - dy / 2
            weight = np.sqrt(dx * dx + dy * dy) + (0.02 if i == before else 0.0)
            mass += weight
            sum_x += weight * x
            sum_y += weight * y
            sum_xx += weight * (x * x + dx * dx / 12)
            sum_yy += weight * (y * y + dy * dy / 12)
    x, y = sum_x / mass, sum_y / mass
    wide, tall = sum_xx / mass - x * x, sum_yy / mass - y * y
    most = max(wide, tall, 1e-12)
    scale = 1 / (DEVIATIONS * np.sqrt(most))
    power = -SQUARING / 2
    wide, tall = (
        (wide / most + THINNEST) / (1 + THINNEST),
        (tall / most + THINNEST) / (1 + THINNEST),
    )
    return x, y, scale * wide**power, scale * tall**power


@kernel
def _step_along(
    points: NDArray, first_point: NDArray, spacing: float, line: NDArray, path: Path
) -> int:
    """Returns the number of steps. `line` is room for each point's x, y and distance along."""
    centre_x, centre_y, scale_x, scale_y = _frame(points, first_point)
    origin, strokes = first_point[0], len(first_point) - 1
    for i in range(len(line)):
        line[i, 0] = (points[origin + i, 0] - centre_x) * scale_x
        line[i, 1] = (points[origin + i, 1] - centre_y) * scale_y
        line[i, 2] = 0.0
        if i:
            dx, dy = line[i, 0] - line[i - 1, 0], line[i, 1] - line[i - 1, 1]
            line[i, 2] = line[i - 1, 2] + np.sqrt(dx * dx + dy * dy)
    spacing = max(spacing, line[-1, 2] / MOST_STEPS)

    # Pieces alternate: a stroke, the travel to the next, a stroke.
    step = 0
    for piece in range(2 * strokes - 1):
        stroke, down = (piece + 1) >> 1, 1 - (piece & 1)
        i = first_point[stroke] - origin - 1 + down
        last = first_point[stroke + down] - origin - down
        x, y, along = line[i, 0], line[i, 1], line[i, 2]
        steps = max(int((line[last, 2] - along) / spacing + 0.5), 1 + down)
        stride = (line[last, 2] - along) / steps
        for count in range(steps):
            along += stride
            while i + 1 < last and line[i + 1, 2] < along:
                i += 1
            after = min(i + 1, last)
            share = min((along - line[i, 2]) / max(line[after, 2] - line[i, 2], 1e-9), 1.0)
            dx = line[i, 0] + share * (line[after, 0] - line[i, 0]) - x
            dy = line[i, 1] + share * (line[after, 1] - line[i, 1]) - y
            chord = np.sqrt(dx * dx + dy * dy)
            path[X, step], path[Y, step] = x + dx / 2, y + dy / 2
            # A step too short to have a direction gets a short one, which is near to all.
            path[DX, step] = dx / max(chord, DOT / 3)
            path[DY, step] = dy / max(chord, DOT / 3)
            path[LENGTH, step] = max(chord, down * DOT / steps)
            path[DOWN, step], path[OPENS, step] = down, down * (count == 0)
            path[CLOSES, step] = down * (count == steps - 1)
            path[STROKE, step] = stroke
            x, y, step = x + dx, y + dy, step + 1
    return step


@kernel
def _move_to_ranks(path: Path, was: NDArray[np.float32]) -> None:
    """`was` is room for each step's old place, and its weight."""
    steps = path.shape[1]
    for i in range(steps):
        was[X, i], was[Y, i] = path[X, i], path[Y, i]
        was[2, i] = path[LENGTH, i] * max(path[DOWN, i], AIR_DENSITY) * BAND * BAND
    for i in range(steps):
        x, y = was[X, i], was[Y, i]
        rank_x, rank_y, in_row, in_column = _F(0), _F(0), INERTIA, INERTIA
        for k in range(steps):
            dx, dy = x - was[X, k], y - was[Y, k]
            row, column = was[2, k] / (BAND * BAND + dy * dy), was[2, k] / (BAND * BAND + dx * dx)
            rank_x += row * dx / (abs(dx) + BLUR)
            rank_y += column * dy / (abs(dy) + BLUR)
            in_row += row
            in_column += column
        path[X, i] = (SPREAD * rank_x + INERTIA * x) / in_row
        path[Y, i] = (SPREAD * rank_y + INERTIA * y) / in_column
