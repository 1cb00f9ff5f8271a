"""Landmarks: small patches of the page as it looked in a clear view, and their search in a frame.

They come in several sizes. Fine ones near the writing give precision, and coarse ones reach.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, Mask, dilate
from inktrace.page._frame import Frame, Posed
from inktrace.page._geometry import grid, project

STEPS = (1, 2, 4, 8)
"""The page's pixels to one of a patch, for each size."""
HALF = 6
"""Pixels from the middle of a patch to its edge."""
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
        side, empty = 2 * HALF + 1, np.zeros(0)
        patches = np.zeros((0, 2, side, side), np.float32)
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
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(*(np.concatenate((getattr(self, n), getattr(other, n))) for n in names))

    def shares(self, focus: Floats) -> Floats:
        """How much each should count for writing at `focus`, if it is trusted.

        Neighbours that tell the same thing share one vote. So a pen, however rich in detail, is
        outvoted by a few corners that are far apart.
        """
        apart = ((self.points[:, None] - self.points) ** 2).sum(axis=2)
        flat = self.information.reshape(-1, 4)
        alike = (flat @ flat.T) * np.exp(-apart / (2 * _REGION**2)) * ~self.on_ink
        crowd = np.maximum(2 * alike @ (self.worth * self.trust), 1)
        away = ((self.points - focus) ** 2).sum(axis=1)
        own = _INK / (1 + away / 150**2)
        return self.worth * np.where(self.on_ink, own, 1 / crowd / (1 + away / 450**2))


def keep_best(landmarks: Landmarks, focus: Floats) -> Landmarks:
    """Those of each size that are of most use for writing at `focus`."""
    order = np.argsort(-landmarks.shares(focus) * landmarks.trust, kind="stable")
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
    worth = cv2.warpPerspective(worth, np.linalg.solve(window, to_page), size)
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
    strength = (xx + yy) * 0.5 - 0.45 * cv2.magnitude(xx - yy, 2 * xy)
    strength *= free * (xx + yy > _FAINTEST**2)
    rows, columns = np.nonzero((strength > 0) & (strength >= dilate(strength, _CELL // 2)))
    _, apart = np.unique(rows // _CELL * _CELLS + columns // _CELL, return_index=True)
    rows, columns = rows[apart], columns[apart]

    span = np.arange(-HALF, HALF + 1)
    around = rows[:, None, None] + span[:, None], columns[:, None, None] + span
    patches = grey[around] - grey[around].mean(axis=(1, 2), keepdims=True)
    norms = np.sqrt((patches**2).sum(axis=(1, 2), keepdims=True)) + 1e-6
    slopes = np.stack((x[around], y[around]), axis=1) / norms[:, None]
    contrast = norms.ravel() / (norms.ravel() + 60)
    # An edge fixes one direction only, and any number of them must not crowd out the corners.
    corner = (strength / (xx + yy + 1e-9))[rows, columns] * 1.5 + 0.4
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
    for step in np.unique(landmarks.steps).tolist():
        chosen = np.flatnonzero(landmarks.steps == step)
        points = landmarks.points / step
        level, matrix = frame.level_for(pose * (step, step, 1), points[chosen[0]])
        _correlate(frame.grey[level], matrix, points, landmarks.patches, chosen, views, scores)
    return scores, views


@kernel
def _correlate(
    image: Image,
    matrix: Floats,
    points: Floats,
    patches: Floats,
    chosen: Indices,
    views: Floats,
    scores: Floats,
) -> None:
    side, shifts, size = views.shape[1], scores.shape[1], patches.shape[1]
    right, bottom = image.shape[1] - 1.001, image.shape[0] - 1.001
    span = (shifts - 1) * side + shifts
    products, sums, squares = np.empty((3, side * side), np.float32)
    for index in chosen:
        view, outside = views[index], False
        for row in range(side):
            for column in range(side):
                u, v = points[index, 0] + column - side // 2, points[index, 1] + row - side // 2
                depth = 1 / max(matrix[2, 0] * u + matrix[2, 1] * v + matrix[2, 2], 1e-9)
                x = (matrix[0, 0] * u + matrix[0, 1] * v + matrix[0, 2]) * depth
                y = (matrix[1, 0] * u + matrix[1, 1] * v + matrix[1, 2]) * depth
                if not (0 <= x <= right and 0 <= y <= bottom):
                    outside |= max(abs(column - side // 2), abs(row - side // 2)) <= HALF
                    x, y = min(max(x, 0.0), right), min(max(y, 0.0), bottom)
                i, j = int(y), int(x)
                upper = image[i, j] * (j + 1 - x) + image[i, j + 1] * (x - j)
                lower = image[i + 1, j] * (j + 1 - x) + image[i + 1, j + 1] * (x - j)
                view[row, column] = upper + (lower - upper) * (y - i)
        if outside:
            continue
        # All shifts at once, along the flattened view, which the processor does in vectors.
        flat = view.ravel()
        flat -= flat[len(flat) // 2]
        products[:], sums[:], squares[:] = 0, 0, 0
        for row in range(size):
            for column in range(size):
                weight, shifted = patches[index, row, column], flat[row * side + column :]
                for at in range(span):
                    products[at] += weight * shifted[at]
                    sums[at] += shifted[at]
                    squares[at] += shifted[at] * shifted[at]
        for row in range(shifts):
            for column in range(shifts):
                at = row * side + column
                spread = max(squares[at] - sums[at] ** 2 / size**2, 0.0) + 0.5 * size**2
                scores[index, row, column] = products[at] / np.sqrt(spread)
