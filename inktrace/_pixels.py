"""The types that the stages share, and small wrappers of OpenCV's morphology."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._opencv import cv2

Image: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
# Single and double precision mix freely here, and OpenCV's stubs promise neither.
Floats: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[Any]
Box: TypeAlias = tuple[slice, slice]
"""Rows and columns."""


@cache
def _square(radius: int) -> Image:
    return np.ones((2 * radius + 1, 2 * radius + 1), np.uint8)


def _filter(image: Image, operation: int, radius: int) -> Image:
    square = _square(radius)
    if image.dtype == np.bool_:
        return cv2.morphologyEx(image.view(np.uint8), operation, square).view(np.bool_)
    return cv2.morphologyEx(image, operation, square)


def dilate(image: Image, radius: int) -> Image:
    """The greatest value in the square around each pixel."""
    return _filter(image, cv2.MORPH_DILATE, radius)


def erode(image: Image, radius: int) -> Image:
    """The least value in the square around each pixel."""
    return _filter(image, cv2.MORPH_ERODE, radius)


def closing(image: Image, radius: int) -> Image:
    """Fill dark lines and gaps up to 2 × `radius` wide; leave wider shapes and their edges."""
    return _filter(image, cv2.MORPH_CLOSE, radius)


def opening(image: Image, radius: int) -> Image:
    """Remove bright or true parts up to 2 × `radius` wide."""
    return _filter(image, cv2.MORPH_OPEN, radius)


def halve(image: Image, times: int) -> Image:
    """Average squares of 2 ** `times` pixels. Halving is OpenCV's fast case of area resizing."""
    for _ in range(times):
        rows, columns = image.shape[0] // 2, image.shape[1] // 2
        even = image[: 2 * rows, : 2 * columns]
        image = cv2.resize(even, (columns, rows), interpolation=cv2.INTER_AREA)
    return image


def enlarge(cells: Image, factor: int) -> Image:
    """Repeat each cell to fill a square of `factor` pixels."""
    return cells.repeat(factor, axis=0).repeat(factor, axis=1)


def touching(mask: Mask, seeds: Mask) -> Mask:
    """The connected parts of `mask` that hold a seed."""
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    labels = labels.astype(np.int32, copy=False)
    seeded = np.zeros(count, np.bool_)
    seeded[labels[seeds & mask]] = True
    if count <= 256:  # much the quicker
        table = np.resize(seeded, 256).view(np.uint8)
        return cv2.LUT(labels.astype(np.uint8), table).view(np.bool_)
    return seeded.take(labels)


def points_of(mask: Mask) -> Indices:
    """Shape (points, 2): x and y of its pixels, row by row."""
    found = cv2.findNonZero(mask.view(np.uint8)) if mask.size else None
    return np.zeros((0, 2), np.int64) if found is None else found.reshape(-1, 2).astype(np.int64)


def box_around(mask: Mask, margin: int = 0) -> Box:
    """The rows and columns of the smallest box that holds `mask`, widened within the picture."""
    left, top, width, height = cv2.boundingRect(mask.view(np.uint8))
    return (
        slice(max(top - margin, 0), min(top + height + margin, mask.shape[0])),
        slice(max(left - margin, 0), min(left + width + margin, mask.shape[1])),
    )


def scaled(box: Box, factor: int) -> Box:
    """A box of cells as a box of pixels."""
    rows, columns = box
    return (
        slice(rows.start * factor, rows.stop * factor),
        slice(columns.start * factor, columns.stop * factor),
    )


def line_width(ink: Mask) -> float:
    """The usual width of the lines in a mask: twice their area over their outline."""
    outlines, _ = cv2.findContours(ink.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    length: float = sum(0.95 * cv2.arcLength(each, True) + 3 for each in outlines)
    # A dry brush has a ragged outline, which the depth of its pixels does not mind.
    depth = cv2.distanceTransform(closing(ink, 1).view(np.uint8), cv2.DIST_L2, 3)
    area = int(np.count_nonzero(ink))
    return max(2 * area / max(length, 1), 4 * float(depth[ink].sum()) / max(area, 1) - 3.5, 1.0)
