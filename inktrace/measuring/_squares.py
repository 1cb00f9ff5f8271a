"""One square of printed squared paper, placed by all that are in view."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Mask
from inktrace.ink import Stroke, bounds, project
from inktrace.measuring._rectangle import UNIT_SQUARE, homography
from inktrace.page import darkness_of

_LINES = 0.006  # of the frame's width: half the broadest line
_LEVELS = np.geomspace(8, 128, 9)  # of 255: the darknesses from which a line is tried as a border
_LEAST_SIDE = 16  # pixels
_FEWEST = 3
_SQUARE = 0.06  # sides by which a corner may miss a square's; higher admits more odd cells
_NEXT_DOOR = 1.35  # the farthest that a neighbour's middle lies, in sides within the borders
_NEAR = 3.0  # sides from the writing; farther squares may be a keyboard's, in another plane
_CENTRED = UNIT_SQUARE - 0.5


def find_square(frame: Image, strokes: Sequence[Stroke]) -> Floats | None:
    """Shape (4, 2): its corners, on the middle of its border. The strokes lie among the squares."""
    writing = np.mean(bounds(strokes), axis=0)
    darkness = darkness_of(frame.min(axis=2), round(_LINES * max(frame.shape)) + 1)
    grids = [grid for level in _LEVELS if (grid := _grid(_cells(darkness > level), writing))]
    # At a low level the guides cut each square in four, so large cells count for more.
    return max(grids, key=lambda grid: grid[0])[1] if grids else None


def _cells(lines: Mask) -> Floats:
    """Shape (cells, 4, 2): the holes among the lines that have four straight sides."""
    outlines, tree = cv2.findContours(lines.view(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    cells = []
    for outline, (*_, around) in zip(outlines, tree[0] if outlines else (), strict=True):
        area = cv2.contourArea(outline)
        if around >= 0 and area > _LEAST_SIDE**2 and len(hull := cv2.convexHull(outline)) >= 4:
            corners = cv2.approxPolyN(hull.astype(np.float32), 4).reshape(-1, 2)
            if len(corners) == 4 and area > 0.9 * cv2.contourArea(corners):
                cells.append(corners)
    return np.array(cells, float).reshape(-1, 4, 2)


def _grid(cells: Floats, writing: Floats) -> tuple[float, Floats] | None:
    """How much speaks for squares among these cells, and one such square."""
    if len(cells) < _FEWEST:
        return None
    areas = np.array([cv2.contourArea(each.astype(np.float32)) for each in cells])
    order = areas.argsort()
    usual = order[np.searchsorted(areas[order].cumsum(), areas.sum() / 2)]
    flat = _flattening(cells, cells[usual])
    is_square = np.abs(_misses(project(flat, cells))).max(axis=(1, 2)) < _SQUARE
    if is_square.sum() < _FEWEST:
        return None
    # A cell is smaller than a square by its border, but two neighbours are just a square apart.
    middles = project(flat, cells[is_square]).mean(axis=1)
    pairs = KDTree(middles).query_pairs(_NEXT_DOOR, output_type="ndarray")
    if not len(pairs) or np.abs(middles - project(flat, writing)).max(axis=1).min() > _NEAR:
        return None
    side = np.median(np.linalg.norm(middles[pairs[:, 0]] - middles[pairs[:, 1]], axis=1))
    square = project(np.linalg.inv(flat), middles.mean(axis=0) + side * _CENTRED)
    return float((areas[is_square] ** 1.5).sum()), square


def _flattening(cells: Floats, model: Floats) -> Floats:
    """The homography that makes unit squares of the most cells that are like the `model`."""
    start = homography(model, _CENTRED)
    near = project(start, cells)

    def change(terms: Floats) -> Floats:
        a, b, c, d, e, f = terms
        return np.array([(1 + a, b, 0), (c, 1 + d, 0), (e, f, 1)])

    def misses(terms: Floats) -> Floats:
        return _misses(project(change(terms), near)).ravel()

    return change(least_squares(misses, np.zeros(6), loss="cauchy", f_scale=_SQUARE / 3).x) @ start


def _misses(cells: Floats) -> Floats:
    """From each corner to the nearest of a unit square that has the same middle."""
    return np.abs(cells - cells.mean(axis=1, keepdims=True)) - 0.5
