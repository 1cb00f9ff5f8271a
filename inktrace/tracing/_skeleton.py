"""Thinning, and the correction of bug pixels at forks (Tang, Lin and Liu 2005, IV-A)."""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Image, Mask

_AROUND = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))  # x₁ to x₈

# For each pattern of neighbours: 1 if the pixel goes in the first pass, 2 in the second, 3 in both.
# This is scikit-image's table (BSD), which departs from the paper's rules in places.
_BITS = np.array([[1, 2, 4], [128, 0, 8], [64, 32, 16]], np.float32)
_PASSES = (
    "0001001300311013000000002020303300000000300000000000000020003022"
    "0000000000000000000000000000000020000000200020003000000030003020"
    "0031001300000001000000000000000131000000000000002000000000000000"
    "2313001300000001000000000000000023010001000000003301000022002000"
)
_KEPT = [np.array([not int(each) & bit for each in _PASSES], np.uint8) for bit in (1, 2)]


def thin(ink: Mask) -> Mask:
    """A skeleton in which every fork has a pixel of crossing number above 2."""
    return delete_crowded(open_blocks(peel(np.pad(ink, 2))))[2:-2, 2:-2]


def peel(ink: Mask) -> Mask:
    """Zhang and Suen's thinning (1984): two passes take turns at the edge until neither can."""
    left, before = ink.astype(np.uint8), -1
    while (count := cv2.countNonZero(left)) != before:
        before = count
        for kept in _KEPT:
            patterns = cv2.filter2D(left, -1, _BITS, borderType=cv2.BORDER_CONSTANT)
            cv2.bitwise_and(left, cv2.LUT(patterns, kept), left)
    return left.view(np.bool_)


def crossing_numbers(skeleton: Mask) -> Image:
    """Rutovitz's number at each skeleton pixel: 1 at an end, 2 along a line, more at a fork."""
    around = _neighbours(skeleton)
    changes = sum((around[i] != around[i - 1]).view(np.uint8) for i in range(8))
    return changes // 2 * skeleton


def open_blocks(skeleton: Mask) -> Mask:
    """First correction: of a 2×2 block with an arm at each corner, move two pixels outwards."""
    result = skeleton.copy()
    blocks = skeleton[:-1, :-1] & skeleton[:-1, 1:] & skeleton[1:, :-1] & skeleton[1:, 1:]
    for y, x in np.argwhere(blocks):
        corners = result[y - 1 : y + 3 : 3, x - 1 : x + 3 : 3]
        if corners.size == 4 and corners.all():
            result[y, x] = result[y + 1, x + 1] = False
            result[y - 1, x] = result[y + 2, x + 1] = True
    return result


def delete_crowded(skeleton: Mask) -> Mask:
    """Second correction: in scan order, delete pixels that hide a fork behind a crossing number
    of 2 and still have more than two 4-connected neighbours."""
    result = np.pad(skeleton, 1)
    sides = sum(side.view(np.uint8) for side in _neighbours(skeleton)[::2])
    for y, x in np.argwhere(skeleton & (sides > 2)):
        square = result[y : y + 3, x : x + 3]
        if np.count_nonzero(square.ravel()[1::2]) > 2 and crossing_numbers(square)[1, 1] <= 2:
            square[1, 1] = False
    return result[1:-1, 1:-1]


def _neighbours(skeleton: Mask) -> list[Mask]:
    padded, (height, width) = np.pad(skeleton, 1), skeleton.shape
    return [padded[1 + y : 1 + y + height, 1 + x : 1 + x + width] for y, x in _AROUND]
