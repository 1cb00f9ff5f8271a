"""Thinning, and the correction of bug pixels at forks (Tang, Lin and Liu 2005, IV-A)."""

import numpy as np
from numpy.typing import ArrayLike
from skimage.morphology import skeletonize as zhang_suen

from inktrace._pixels import Image, Mask
from inktrace.tracing._arrays import as_mask

_AROUND = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1))  # x₁ to x₈


def thin(ink: Mask) -> Mask:
    """The two steps together."""
    return correct_forks(skeletonize(ink))


def skeletonize(binary: ArrayLike) -> Mask:
    """Shape (height, width): the lines of a binary picture, thinned to one pixel."""
    return zhang_suen(as_mask(binary, "binary"))


def correct_forks(skeleton: ArrayLike) -> Mask:
    """Shape (height, width): the skeleton, with a pixel of crossing number above 2 in each fork."""
    return delete_crowded(open_blocks(np.pad(as_mask(skeleton, "skeleton"), 2)))[2:-2, 2:-2]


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
