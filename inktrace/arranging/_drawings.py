"""The drawings of a reading: one for each figure, with the small shapes that belong to it."""

from collections.abc import Iterator, Sequence

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, around, gaps, sides
from inktrace.arranging._figures import Ink, spans
from inktrace.arranging._shapes import corners
from inktrace.ink import MAX_STROKES
from inktrace.text import Piece

_TOUCHING = 0.35  # character sizes between strokes of one figure
_SKETCH, _AROUND = 1.5, 2.5  # the least width and height of a sketch, and how far its parts stray
_IN_LINE = 1.0  # between characters that keep each other company
_POOR = -1.0  # the misfit from which a shape beside a sketch is part of it
_PLAIN = set("oO0〇○。°.、・,'一ー-_|丨lI/\\ノ丶口ロ田囗回日曰二ニ=^へヘくvVcCuUn乂メ+十")
"""What rings, boxes, lines and corners are read as."""


def figures(ink: Ink, drawn: Mask, marks: Mask, size: float) -> Iterator[tuple[int, ...]]:
    """The `drawn` strokes that were made in one go and lie together. `marks` are kept apart."""
    for start, stop in (*spans(drawn & marks), *spans(drawn & ~marks)):
        for first in range(start, stop, MAX_STROKES):
            boxes = ink.boxes[first : min(first + MAX_STROKES, stop)]
            touch = np.array([gaps(boxes, box) < (_TOUCHING * size or np.inf) for box in boxes])
            left = np.ones(len(boxes), np.bool_)
            while left.any():
                group = touch[left.argmax()]
                while ((grown := touch[group].any(axis=0)) != group).any():
                    group = grown
                left &= ~group
                yield tuple((first + np.flatnonzero(group)).tolist())


def parts_of_sketches(
    ink: Ink, text: Sequence[Piece], drawings: Sequence[Sequence[int]], size: float
) -> list[Piece]:
    """The pieces that are only the windows of a house or the sun above it, and no labels."""
    sketches = np.array([_box(ink, each) for each in drawings if _is_sketch(ink, each, size)])
    if not len(sketches) or not text:
        return []
    boxes = np.array([_box(ink, each.strokes) for each in text])
    is_near = np.array([gaps(sketches, box).min() < _AROUND * size for box in boxes])
    doubtful = is_near & [each.char in _PLAIN or each.misfit > _POOR for each in text]
    doubtful &= [len(each.char) == 1 for each in text]
    for order in range(len(text)), reversed(range(len(text))):  # company is handed along a line
        for index in order:
            if doubtful[index]:
                beside = [at for at in (index - 1, index + 1) if 0 <= at < len(text)]
                is_close = gaps(boxes[beside], boxes[index]) < _IN_LINE * size
                doubtful[index] = not (is_close & ~doubtful[beside]).any()
    return [each for each, is_part in zip(text, doubtful, strict=True) if is_part]


def _box(ink: Ink, strokes: Sequence[int]) -> Floats:
    return around(ink.boxes[list(strokes)])


def _is_sketch(ink: Ink, strokes: Sequence[int], size: float) -> bool:
    """Whether it is large, and neither a table nor a frame, whose lines are level or upright."""
    if sides(_box(ink, strokes)).min() < _SKETCH * size:
        return False
    steps = np.abs(
        np.vstack([np.diff(corners(ink.strokes[i], 0.2 * size), axis=0) for i in strokes])
    )
    slanted = steps.min(axis=1) > 0.25 * steps.max(axis=1)
    return bool(steps[slanted].sum() > 0.15 * steps.sum())
