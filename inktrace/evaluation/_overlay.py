"""Laying traced strokes over true ones, where the camera or the sheet moved between the two.

Labels and tracer may each give a character as it lay in a slightly different frame. All the
numbers here are part of the measure's definition.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from inktrace.ink import extent

_ROUNDS = 12
_STIFFNESS = 0.02
"""The price of turning, stretching and shearing, against distance. Lower is more lenient."""
_LEAST_ZOOM, _MOST_ZOOM = 0.4, 2.5

_Points = NDArray[np.float64]


def lay_over(traced: _Points, true: _Points) -> _Points:
    """`traced` under the mild affine map that fits `true` best. Both are (strokes, points, 2).

    The fit is local, so it is tried from three places: as given, centred, and also scaled.
    """
    points, goal = traced.reshape(-1, 2), true.reshape(-1, 2)
    size = extent([goal]) or 1.0
    zoom = np.clip(size / (extent([points]) or 1e-9), _LEAST_ZOOM, _MOST_ZOOM)
    centred = points - points.mean(axis=0)
    starts = [points, *(centred * scale + goal.mean(axis=0) for scale in (1.0, zoom))]
    fits = (_iterate_closest_points(start, goal, size) for start in starts)
    return min(fits, key=lambda fit: _chamfer_distance(fit, goal)).reshape(traced.shape)


def _iterate_closest_points(start: _Points, goal: _Points, size: float) -> _Points:
    """Each set pulls on the other, so that the points cannot all huddle on one part of the goal."""
    basis = np.column_stack(((start - start.mean(axis=0)) / size, np.ones(len(start))))
    ridge = _STIFFNESS * (len(start) + len(goal)) * np.diag((1.0, 1.0, 0.0))  # a shift is free
    goal_tree, fit = KDTree(goal), start
    for _ in range(_ROUNDS):
        pulled = np.concatenate((np.arange(len(start)), KDTree(fit).query(goal)[1]))
        toward = np.vstack((goal[goal_tree.query(fit)[1]], goal))
        design = basis[pulled]
        change = np.linalg.solve(design.T @ design + ridge, design.T @ (toward - start[pulled]))
        fit = start + basis @ change
    return fit


def _chamfer_distance(one: _Points, other: _Points) -> float:
    return float(KDTree(other).query(one)[0].mean() + KDTree(one).query(other)[0].mean())
