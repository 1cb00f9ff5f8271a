"""Landmarks: small patches of the page as it looked in a clear view, and their search in a frame.

They come in several sizes. Fine ones near the writing give precision, and coarse ones reach.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from inktrace._jit import kernel, subkernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, Mask, dilate, points_of
from inktrace.ink import project
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid, warp

STEPS = (1, 2, 4, 8)
"""The page's pixels to one of a patch, for each size."""
HALF = 6
"""Pixels from the middle of a patch to its edge."""
_SIZE = 2 * HALF + 1
_CELL, _CELLS = 12, 20  # new landmarks are sought one to a cell, in a square of so many a side
_MOST = 28  # of each size
_FAINTEST = 1.6  # grey levels a pixel; lower follows the grain of paper, and of noise
_FIRST_TRUST = 0.35
_REGION = 50.0  # page pixels within which landmarks are neighbours
_INK = 2.0  # votes for a landmark on the writing itself


@dataclass(frozen=True)
class Landmarks:
    """One row for each."""

    points: Floats
    steps: Indices
    patches: Floats
    """Shape (landmarks, 2 HALF + 1, 2 HALF + 1), of mean 0 and norm 1."""
    slopes: Floats
    """The patches' gradients along x and y: shape (landmarks, 2, ...)."""
    information: Floats
    """Shape (landmarks, 2, 2), of trace 1: the directions in which each can tell a shift."""
    on_ink: Mask
    worth: Floats
    """From 0 to 1: how surely it moves with the writing, by where it lies."""
    trust: Floats
    """From 0 to 1: how well it has agreed with the others of late."""

    @classmethod
    def none(cls) -> Self:
        """No landmarks."""
        patches, empty = np.zeros((0, 2, _SIZE, _SIZE), np.float32), np.zeros(0)
        return cls(
            np.zeros((0, 2)),
            empty.astype(int),
            patches[:, 0],
            patches,
            np.zeros((0, 2, 2)),
            empty > 0,
            empty,
            empty,
        )

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, chosen: Mask | Indices) -> Self:
        return type(self)(*(column[chosen] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*map(np.concatenate, columns))

    def shares(self, focus: Floats, reach: float) -> Floats:
        """How much each should count for writing at `focus`, if it is trusted.

        Neighbours that tell the same thing share one vote. So a pen, however rich in detail, is
        outvoted by a few corners that are far apart. At `reach` from the focus a vote is halved.
        """
        votes = self.worth * self.trust * ~self.on_ink
        places, ways = self.points @ (1, 1j), self.information.reshape(-1, 4)
        near = np.exp(-((np.abs(places[:, None] - places) / _REGION) ** 2) / 2)
        crowd = np.maximum(2 * (ways @ ways.T * near) @ votes, 1)
        away = ((self.points - focus) ** 2).sum(axis=1)
        own = _INK / (1 + away / 150**2)
        return self.worth * np.where(self.on_ink, own, 1 / crowd / (1 + away / reach**2))


def keep_best(landmarks: Landmarks, focus: Floats, reach: float) -> Landmarks:
    """Those of each size that are of most use for writing at `focus`."""
    order = np.argsort(-landmarks.shares(focus, reach) * landmarks.trust, kind="stable")
    order = order[landmarks.trust[order] > 0.1]
    return landmarks[np.concatenate([order[landmarks.steps[order] == s][:_MOST] for s in STEPS])]


def offer_landmarks(
    known: Landmarks, key: Posed, focus: Floats, step: int, worth: Floats, to_page: Floats
) -> Landmarks:
    """New ones of one size, from around `focus` in a key frame.

    `worth` is a map, 0 where the hand is, and `to_page` takes its pixels to the page. A landmark
    that is trusted is never taken again from a newer frame, so that small errors cannot add up.
    """
    size, old = (_CELL * _CELLS,) * 2, known[known.steps == step]
    window = grid(np.round(focus - size[0] * step / 2), step)
    grey = key.cut(window, size).astype(np.float32)
    worth = warp(worth, np.linalg.solve(to_page, window), size)
    usable = (worth > 0.01).view(np.uint8) & key.reach(window, size)
    free = cv2.erode(usable, np.ones((2 * HALF + 3,) * 2), borderValue=0)
    for x, y in (
        project(np.linalg.inv(window), old.points[old.trust * old.worth > 0.02])
        .astype(int)
        .tolist()
    ):
        cv2.circle(free, (x, y), _CELL - 3, 0, cv2.FILLED)
    # Corners come first, but an edge still fixes one direction.
    x, y = (cv2.Sobel(grey, -1, *way, scale=1 / 8) for way in ((1, 0), (0, 1)))
    xx, xy, yy = (cv2.blur(each, (9, 9)) for each in (x * x, x * y, y * y))
    energy = xx + yy
    strength: Floats = cv2.addWeighted(energy, 0.5, cv2.magnitude(xx - yy, 2 * xy), -0.45, 0)
    strength *= free * (energy > _FAINTEST**2)
    columns, rows = points_of((strength > 0) & (strength >= dilate(strength, _CELL // 2))).T
    _, apart = np.unique(rows // _CELL * _CELLS + columns // _CELL, return_index=True)
    rows, columns = rows[apart], columns[apart]

    span = np.arange(-HALF, HALF + 1)
    around = rows[:, None, None] + span[:, None], columns[:, None, None] + span
    patches = grey[around]
    patches -= patches.mean(axis=(1, 2), keepdims=True)
    norms = np.sqrt((patches**2).sum(axis=(1, 2), keepdims=True)) + 1e-6
    slopes = np.stack((x[around], y[around]), axis=1) / norms[:, None]
    contrast = norms.ravel() / (norms.ravel() + 60)
    # An edge fixes one direction only, and any number of them must not crowd out the corners.
    corner = strength[rows, columns] / energy[rows, columns] * 1.5 + 0.4
    slopes -= slopes.mean(axis=(2, 3), keepdims=True)
    tensor = np.einsum("niyx,njyx->nij", slopes, slopes).astype(float)
    information = tensor @ tensor  # squared, or noise would fix the slide along an edge
    # A mere slope of the light matches anywhere.
    ramp = ((patches @ span).sum(axis=1) ** 2 + (span @ patches).sum(axis=1) ** 2) / (span @ span)
    return Landmarks(
        project(window, np.column_stack((columns, rows))),
        np.full(len(rows), step),
        patches / norms,
        slopes,
        information / (np.trace(information, axis1=1, axis2=2)[:, None, None] + 1e-18),
        np.zeros(len(rows), np.bool_),
        worth[rows, columns] * contrast * corner,
        np.full(len(rows), _FIRST_TRUST),
    )[ramp / len(span) < 0.88 * norms.ravel() ** 2]


def correlate(
    landmarks: Landmarks, frame: Frame, pose: Floats, reach: int
) -> tuple[Floats, Floats]:
    """Search up to `reach` of each patch's own pixels from where `pose` puts it.

    Returns the normalised correlation at each shift, all -2 for a landmark out of the frame; and
    what the frame shows around each.
    """
    count, side = len(landmarks), 2 * (HALF + reach) + 1
    scores = np.full((count, 2 * reach + 1, 2 * reach + 1), -2, np.float32)
    views = np.zeros((count, side, side), np.float32)
    lines, integrals = (
        np.zeros((2, side * side + _SIZE), np.float32),
        np.zeros((2, side + 1, side + 1)),
    )
    for step in STEPS:
        if len(chosen := np.flatnonzero(landmarks.steps == step)):
            points = landmarks.points / step
            level, matrix = frame.level_for(pose * (step, step, 1), points[chosen[0]])
            _correlate(
                frame.grey[level],
                matrix,
                points,
                landmarks.patches,
                chosen,
                lines,
                integrals,
                views,
                scores,
            )
    return scores, views


@kernel
def _correlate(
    image: Image,
    matrix: Floats,
    points: Floats,
    patches: Floats,
    chosen: Indices,
    lines: Floats,
    integrals: Floats,
    views: Floats,
    scores: Floats,
) -> None:
    """`lines` and `integrals` are room to work in."""
    side, shifts = views.shape[1], scores.shape[1]
    flat, products, sums, squares = lines[0], lines[1], integrals[0], integrals[1]
    for index in chosen:
        view = views[index]
        if not _sample(image, matrix, points[index, 0], points[index, 1], view):
            continue
        # Integral images give the spread at each shift.
        for row in range(side):
            total = squared = 0.0
            for column in range(side):
                value = flat[row * side + column] = view[row, column] - view[side // 2, side // 2]
                total, squared = total + value, squared + value * value
                sums[row + 1, column + 1] = sums[row, column + 1] + total
                squares[row + 1, column + 1] = squares[row, column + 1] + squared
        # All shifts at once, along the flattened view, which the processor does in vectors.
        for at in range(shifts * side):
            products[at] = 0
        for row in range(_SIZE):
            weights, line = patches[index, row], flat[row * side :]
            for at in range(shifts * side):
                product = products[at]
                for column in range(_SIZE):
                    product += weights[column] * line[at + column]
                products[at] = product
        for row in range(shifts):
            for column in range(shifts):
                spread = _boxed(squares, row, column) - _boxed(sums, row, column) ** 2 / _SIZE**2
                spread = max(spread, 0.0) + 0.5 * _SIZE**2
                scores[index, row, column] = products[row * side + column] / np.sqrt(spread)


@subkernel
def _boxed(integral: Floats, top: int, left: int) -> float:
    """The sum over a patch."""
    bottom, right = top + _SIZE, left + _SIZE
    lower = integral[bottom, right] - integral[bottom, left]
    return lower - integral[top, right] + integral[top, left]


@subkernel
def _sample(image: Image, matrix: Floats, across: float, down: float, view: Floats) -> bool:
    """Fill the view around a point. False if the patch in its middle is out of the image."""
    side, inside = len(view), True
    right, bottom = image.shape[1] - 1.001, image.shape[0] - 1.001
    for row in range(side):
        u, v = across - side // 2, down + row - side // 2
        first_x = matrix[0, 0] * u + matrix[0, 1] * v + matrix[0, 2]
        first_y = matrix[1, 0] * u + matrix[1, 1] * v + matrix[1, 2]
        first_depth = matrix[2, 0] * u + matrix[2, 1] * v + matrix[2, 2]
        for column in range(side):
            depth = 1 / max(first_depth + matrix[2, 0] * column, 1e-9)
            x = (first_x + matrix[0, 0] * column) * depth
            y = (first_y + matrix[1, 0] * column) * depth
            if not (0 <= x <= right and 0 <= y <= bottom):
                inside &= max(abs(column - side // 2), abs(row - side // 2)) > HALF
                x, y = min(max(x, 0.0), right), min(max(y, 0.0), bottom)
            # Unsigned, or each index would be tested for counting from the end.
            i, j, one = np.uint32(y), np.uint32(x), np.uint32(1)
            upper = image[i, j] + (1.0 * image[i, j + one] - image[i, j]) * (x - j)
            lower = image[i + one, j] + (1.0 * image[i + one, j + one] - image[i + one, j]) * (
                x - j
            )
            view[row, column] = upper + (lower - upper) * (y - i)
    return inside
