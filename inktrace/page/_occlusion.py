"""The occlusion mask: where a frame does not show the sheet.

The segmenter knows hands, but may take bare paper for one, or miss a machine. So the paper
has a say too: it is what has the colour that lies around the ink, and no edge between.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import (
    Box,
    Floats,
    Mask,
    box_around,
    closing,
    dilate,
    erode,
    opening,
    touching,
)
from inktrace.page._darkness import InkLook
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, warp
from inktrace.page._segmentation import Segmentation

CELL = 4
"""Pixels along a cell, for what need not be known pixel by pixel."""
_LOGS = np.log(np.arange(256, dtype=np.float32) + 24)
_HIDES = 0.35  # the segmenter's share from which a cell is hidden
_AROUND = 10  # cells from the writing, within which the paper's colour is measured
# Differences from that colour, in logs of brightness and of tint.
_PLAIN = 0.3, 0.07  # less may be bare paper, whatever the segmenter takes it for
_FOREIGN = 1.0, 0.2  # more is something else, even in a shadow
_EDGE = 0.07  # the range of those logs over three cells, from which there is an edge
_BROAD, _BARREL = 2, 7  # cells from the middle to the edge: of plain paper, and of a pen at most


@dataclass(frozen=True)
class Visibility:
    """What a frame shows in each cell of the page."""

    inside: Mask
    """Whether it is in the frame at all."""
    clear: Mask
    """The sheet, as far as can be told."""
    plain: Mask
    """Paper by its looks."""
    sure: Mask
    """Paper beyond doubt."""
    hand: Mask


class Occlusion:
    """For one page, whose `key` frame has ink in the cells that are `written`."""

    def __init__(self, key: Posed, written: Mask, ink: InkLook) -> None:
        self._ink = ink
        colours = self._colours(key, grid((0, 0), CELL), written.shape[::-1])
        self._paper = np.median(colours[written], axis=0)

    def sight(self, posed: Posed, seen: Segmentation, written: Mask, sheet: Mask) -> Visibility:
        """Of the next frame. The `sheet` is where there has been paper of late."""
        masks = np.zeros((5, *written.shape), np.bool_)
        masks[0] = posed.reach(grid((0, 0), CELL), written.shape[::-1])
        if masks[0].any():
            box = box_around(masks[0], 1)
            known = masks[0][box].copy(), written[box], sheet[box]
            masks[1:, *box] = self._sorted(posed, seen, box, *known)
        return Visibility(*masks)

    def _sorted(
        self, posed: Posed, seen: Segmentation, box: Box, inside: Mask, written: Mask, sheet: Mask
    ) -> tuple[Mask, Mask, Mask, Mask]:
        """The other masks, for a box of cells."""
        window, size = grid((CELL * box[1].start, CELL * box[0].start), CELL), inside.shape[::-1]
        colours = self._colours(posed, window, size)
        onto = np.linalg.solve(seen.to_frame, posed.pose @ window)
        hand, hidden = (
            warp(dilate(each, 1), onto, size, border=cv2.BORDER_REPLICATE) > _HIDES
            for each in (seen.hand, seen.hand + seen.clutter / 2)
        )
        beside = dilate(written, _AROUND) & inside
        # The exposure may change at once, but the tint of paper hardly does.
        near = colours[beside]
        alike = _differences(near.T, self._paper)[1] < 2 * _PLAIN[1]
        if len(bare := near[alike & ~hidden[beside]]) > len(near) / 8:
            self._paper = bare[np.argsort(bare[:, 1])[len(bare) // 2]]
        brightness, tint = _differences(cv2.split(colours), self._paper)
        steps = cv2.split(dilate(colours, 1) - erode(colours, 1))
        smooth = inside & (np.maximum(steps[0], steps[2]) < _EDGE)
        foreign = dilate((brightness > _FOREIGN[0]) | (tint > _FOREIGN[1]), 1)
        alike, seeds = smooth & (tint < _PLAIN[1]), dilate(written, _BROAD + 1)
        paper = erode(alike & (brightness < _PLAIN[0]), _BROAD)
        # The hand may lie on all of the last writing, as at the top of a new column.
        lit = touching(paper, seeds if (paper & seeds).any() else sheet & ~hidden)
        # A hard shadow has an edge, but a desk between two sheets is no such edge.
        across = touching(dilate(lit, 3 * _BROAD) & ~foreign, lit)
        shaded = erode(alike & ~hidden & ~foreign & (colours[..., 1] < self._paper[1]), _BROAD)
        # Writing may also run on to a stain or a coloured field.
        tinted = erode(smooth & ~hidden & ~foreign, _BROAD)
        onward = touching(tinted, touching(beside & ~foreign, seeds)) & dilate(beside, _AROUND)
        plain = dilate(lit | touching(shaded, across) | onward, _BROAD)
        # Dense writing hides the paper's colour too, but unlike a pen it has paper all around.
        rim, apart = ~erode(np.pad(inside[1:-1, 1:-1], 1), 1), ~plain & ~dilate(hand, _BARREL)
        enclosed = ~touching(~plain, rim) | (apart & ~touching(apart, rim) & beside)
        plain |= enclosed & closing(plain, _BARREL) & (tint < _FOREIGN[1])
        # Or it has at least no part that looks like anything else.
        plain |= touching(inside & ~plain, written) & ~touching(inside & ~plain, hidden | foreign)
        # A pale barrel is as plain as paper, but not as wide.
        sure = plain & (~hand | erode(plain | ~inside, _BARREL))
        return plain | (inside & ~foreign & ~hidden), plain, sure, inside & hand & ~plain

    def _colours(self, posed: Posed, window: Floats, size: tuple[int, int]) -> Floats:
        """Their logs in each cell, without the marks."""
        without_marks = opening if self._ink.light else closing
        colours = cv2.blur(posed.cut(window, size, colour=True), (3, 3))
        return cv2.LUT(without_marks(colours, self._ink.radius // CELL + 1), _LOGS)


def _differences(channels: Sequence[Floats] | Floats, paper: Floats) -> tuple[Floats, Floats]:
    """In brightness, and in tint."""
    blue, green, red = (each - own for each, own in zip(channels, paper, strict=True))
    mean = (blue + green + red) / 3
    return np.abs(mean), np.maximum(np.abs(blue - mean), np.abs(red - mean))
