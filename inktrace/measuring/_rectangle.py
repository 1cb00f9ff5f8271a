"""The page from straight above, given a rectangle on it."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace._pixels import Floats
from inktrace.ink import Stroke, turn_upright
from inktrace.page import jacobian

UNIT_SQUARE = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])


def homography(corners: Floats, onto: Floats) -> Floats:
    """The one that takes four corners onto four others."""
    return cv2.getPerspectiveTransform(corners.astype(np.float32), onto.astype(np.float32))


def view_of(
    corners: Floats, sides: tuple[float, float], upright: Floats, ink: Sequence[Stroke]
) -> Floats:
    """To millimetres from the rectangle's top left corner. The first side has the first length.

    Of the eight ways to lay it down, the one most like the `upright` view is taken.
    """
    points = np.concatenate([each[:, :2] for each in ink])
    views = []
    for turn, mirror in product((0, 90, 180, 270), (False, True)):
        laid = turn_upright(UNIT_SQUARE * sides, turn, mirror)
        views.append(homography(corners, laid - laid.min(axis=0)))
    depths = np.vstack((corners, points)) @ views[0][2, :2] + views[0][2, 2]
    if not (depths * depths[0] > 0).all() or not np.linalg.det(views[0]):
        raise InktraceError("the writing cannot lie in the plane of those corners")
    middle = points.mean(axis=0)
    return max(views, key=lambda view: (jacobian(view, middle) * upright[:2, :2]).sum())
