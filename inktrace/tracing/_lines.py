"""The centre lines of the fresh ink, as a small U-Net draws them.

It sees the finished page and the blank one. So it parts lines that a lens has run together, follows
a hairline beside a broad stroke, and leaves out print and what remains of a pen that rested.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Mask, box_around, dilate, line_width, touching
from inktrace.ink import project
from inktrace.page import FreshInk, FreshWriting, grid, reduced, run_network
from inktrace.tracing._planes import line_planes

_MODEL = Path(__file__).with_name("data") / "lines.onnx"
SIDE_MULTIPLE = 8
"""Of the pictures that the networks take."""
_FAINTEST = 0.07  # the share of the light that ink must take somewhere; lower admits smudges
_PART, _WIDTH = 58.0, 2.3  # pixels across a part of a character, and across its line, at their best
_WINDING = 3.5  # times its size: the most line that one part has
_WIDTHS = 1.1, 5.0  # those of the finest and the broadest line that the networks know
_CROWDED = 1.3  # times as broad as they are, lines look where they run together
_FINEST, _LEAST_PART = 0.75, 45.0  # a finer step only blurs, unless a part would be smaller
_LENS = 2.4  # pixels of the page by which even the finest line is blurred
_SURE, _LIKELY = 0.7, 0.3  # the chances at which a line begins, and goes on


@dataclass(frozen=True)
class Measure:
    """The size and strength of some ink."""

    width: float
    """Of a typical line, on the page."""
    contrast: float
    """The share of the light that such a line takes."""
    step: float
    """The page's pixels to one of the pictures that the networks see."""
    length: float
    """Of all its lines together, on the page."""


@dataclass(frozen=True)
class Lines:
    """The reference image of Tang, Lin and Liu, with every line of one width."""

    mask: Mask
    to_page: Floats
    """From its pixels."""
    chances: Floats
    """That each pixel is on a centre line."""

    def chances_at(self, points: Floats) -> Floats:
        """The best beside each of these points of the page."""
        x, y = np.rint(project(np.linalg.inv(self.to_page), points)).astype(int).T
        return dilate(self.chances, 1)[
            y.clip(0, len(self.mask) - 1), x.clip(0, self.mask.shape[1] - 1)
        ]


def measure_ink(writing: FreshWriting) -> Measure | None:
    """None if there is no ink to speak of."""
    fresh = writing.fresh
    sure = fresh.ink * fresh.sure
    levels = np.sort(sure[sure > 255 * _FAINTEST]) / 255
    if len(levels) < 6:
        return None
    # Weighted by darkness, so that much faint noise does not outvote a little ink.
    contrast = float(levels[np.searchsorted(np.cumsum(levels**2), 0.6 * (levels**2).sum())])
    marks = sure > 255 * contrast / 2
    # The page's first width is a guide, but may be that of a finer pen, or of a brush's rim alone.
    seen = line_width(marks)
    width = float(
        np.clip(seen, 0.7 * writing.width, max(_CROWDED * writing.width, seen / _CROWDED))
    )
    part, drawn = _part_size(marks, width), np.sqrt(max(width**2 - _LENS**2, 1))
    step = np.sqrt(part / _PART * drawn / _WIDTH).clip(drawn / _WIDTHS[1], width / _WIDTHS[0])
    step = max(step, min(_FINEST, part / _LEAST_PART))
    return Measure(width, contrast, float(step), np.count_nonzero(marks) / width)


def _part_size(marks: Mask, width: float) -> float:
    """Across a typical part of a character. A joined-up word is one blob, but has many parts."""
    _, blobs, stats, _ = cv2.connectedComponentsWithStats(dilate(marks, 1).view(np.uint8))
    short, long = np.sort(stats[1:, 2:4], axis=1).T
    sizes, lengths = np.sqrt(long * np.maximum(short, long / 2)), np.bincount(blobs[marks])[1:]
    parts = sizes * np.minimum(_WINDING * sizes * width / lengths, 1) ** 1.5
    return float(np.exp(np.average(np.log(parts), weights=stats[1:, cv2.CC_STAT_AREA] * sizes)))


def shares_in(fresh: FreshInk, picture: Image, window: Floats, size: tuple[int, int]) -> Floats:
    """One of the fresh ink's pictures as shares of 1, through a window onto the page."""
    return reduced(picture, grid(np.negative(fresh.corner)), window, size) / np.float32(255)


def find_lines(fresh: FreshInk, measure: Measure) -> Lines:
    """At twice the size at which the networks see the ink."""
    step = measure.step
    cells = np.ceil(np.divide(fresh.page.shape[::-1], step * SIDE_MULTIPLE)).astype(int)
    width, height = (SIDE_MULTIPLE * cells).tolist()
    window = grid(fresh.corner, step)
    page, blank, unseen, near = (
        shares_in(fresh, each, window, (width, height))
        for each in (
            fresh.page,
            fresh.blank,
            fresh.unseen * np.uint8(255),
            fresh.near * np.uint8(255),
        )
    )
    logits = run_network(_MODEL, line_planes(page, blank, unseen, measure.contrast)[None])[0, 0]
    chances = cv2.resize(near, logits.shape[::-1]) / (1 + np.exp(-logits.clip(-20, 20)))
    mask = touching(chances > _LIKELY, chances > _SURE)
    # A pinhole would become a loop of the skeleton.
    mask |= cv2.blur(mask.astype(np.float32), (3, 3)) > 0.7
    rows, columns = box = box_around(mask, 1)
    to_page = window @ grid((0, 0), 0.5) @ grid((columns.start, rows.start))
    return Lines(mask[box], to_page, chances[box])
