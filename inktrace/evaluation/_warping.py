"""The distance between the true and the traced way of the pen, after dynamic time warping."""

import numpy as np

from inktrace.evaluation._metrics import SideBySide


def warped_distance(strokes: SideBySide) -> float:
    """The mean distance along the best warping, in character sizes. Neither side may be empty.

    A diagonal step counts twice, so every warping has the same weight, and the least sum is the
    least mean. Only one row of the table is held at a time.
    """
    true, traced = (each.reshape(-1, 2) @ (1, 1j) for each in (strokes.true, strokes.traced))
    sizes = np.repeat(strokes.sizes, strokes.true.shape[1])
    row = np.full(len(traced) + 1, np.inf)
    row[0] = 0.0
    for point, size in zip(true, sizes, strict=True):
        costs = np.abs(traced - point) / size
        along = costs.cumsum()
        entered = np.minimum(row[1:], row[:-1] + costs) + costs
        row[0] = np.inf
        row[1:] = np.minimum.accumulate(entered - along) + along  # any run of steps along the row
    return max(float(row[-1]), 0.0) / (len(true) + len(traced))
