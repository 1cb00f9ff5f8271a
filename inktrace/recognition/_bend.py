"""Laying a form over the ink: first its slant and size, then the place of each part."""

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel
from inktrace.recognition._path import DOWN, DX, DY, Path, X, Y

_F = np.float32

STIFFNESS = 0.05
"""How little the form gives way to slant and size. Lower is lenient."""
LOCAL_STIFFNESS = _F(0.6)
"""How little each part gives way. Lower is lenient."""
REACH = _F(0.15)
"""Steps this near each other move together. Lower is lenient."""
DOUBT = 0.5
"""How much less a pair of steps pulls for differing."""


def bend(form: Path, ink: Path, partners: NDArray[np.int64], costs: NDArray[np.float32]) -> Path:
    """The form, drawn toward the ink by a walk of the ink along it."""
    bent = form.copy()
    _bend(form, ink, partners, costs, np.zeros((3, form.shape[1]), _F), bent)
    return bent


@kernel
def _bend(
    form: Path, ink: Path, partners: NDArray, costs: NDArray, pull: NDArray, bent: Path
) -> None:
    """`pull` gathers, for each step, the pull along x, that along y, and the weight of both."""
    steps = form.shape[1]
    mass, centre_x, centre_y, shift_x, shift_y = 1e-6, 0.0, 0.0, 0.0, 0.0
    for i in range(len(partners)):
        j = partners[i]
        weight = ink[DOWN, i] * form[DOWN, j] / (1 + DOUBT * costs[i] * costs[i])
        dx, dy = weight * (ink[X, i] - form[X, j]), weight * (ink[Y, i] - form[Y, j])
        pull[X, j], pull[Y, j], pull[2, j] = pull[X, j] + dx, pull[Y, j] + dy, pull[2, j] + weight
        mass, shift_x, shift_y = mass + weight, shift_x + dx, shift_y + dy
        centre_x, centre_y = centre_x + weight * form[X, j], centre_y + weight * form[Y, j]
    centre_x, centre_y = centre_x / mass, centre_y / mass

    # Ridge regression of the pull on the place gives the matrix [[a, b], [c, d]].
    xx = yy = STIFFNESS * mass
    xy = a = b = c = d = 0.0
    for j in range(steps):
        x, y, weight = form[X, j] - centre_x, form[Y, j] - centre_y, pull[2, j]
        xx, xy, yy = xx + weight * x * x, xy + weight * x * y, yy + weight * y * y
        a, b = a + x * pull[X, j], b + y * pull[X, j]
        c, d = c + x * pull[Y, j], d + y * pull[Y, j]
    determinant = xx * yy - xy * xy
    a, b = (a * yy - b * xy) / determinant, (b * xx - a * xy) / determinant
    c, d = (c * yy - d * xy) / determinant, (d * xx - c * xy) / determinant
    for j in range(steps):
        x, y = form[X, j] - centre_x, form[Y, j] - centre_y
        move_x, move_y = shift_x / mass + a * x + b * y, shift_y / mass + c * x + d * y
        bent[X, j], bent[Y, j] = form[X, j] + move_x, form[Y, j] + move_y
        pull[X, j], pull[Y, j] = pull[X, j] - pull[2, j] * move_x, pull[Y, j] - pull[2, j] * move_y
        dx, dy = form[DX, j], form[DY, j]
        new_x, new_y = dx + a * dx + b * dy, dy + c * dx + d * dy
        keep = np.sqrt((dx * dx + dy * dy) / (new_x * new_x + new_y * new_y + 1e-9))
        bent[DX, j], bent[DY, j] = new_x * keep, new_y * keep

    # What pull is left moves each step by the mean over its neighbourhood.
    for j in range(steps):
        sum_x, sum_y, total = _F(0), _F(0), LOCAL_STIFFNESS
        for k in range(steps):
            ox, oy = form[X, k] - form[X, j], form[Y, k] - form[Y, j]
            near = REACH * REACH / (REACH * REACH + ox * ox + oy * oy)
            sum_x += near * near * pull[X, k]
            sum_y += near * near * pull[Y, k]
            total += near * near * pull[2, k]
        bent[X, j] += sum_x / total
        bent[Y, j] += sum_y / total
