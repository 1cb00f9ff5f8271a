"""The drawings of a reading: one for each figure, with the small shapes that belong to it."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, boxes_of, gaps
from inktrace.arranging._figures import Ink, spans
from inktrace.arranging._shapes import corners, is_closed
from inktrace.ink import MAX_STROKES, Stroke, bounds

_TOUCHING = 0.35  # character sizes between strokes of one figure
_SKETCH, _AROUND = (0.9, 1.8), 2.5  # the least sides of a sketch, and how far its parts stray
_IN_LINE = 1.0  # between characters that keep each other company
_PLAIN = frozenset("oO0〇。°.、・,'一ー-_|丨lI/\\ノ丶=^へヘくvVcCuUn乂")
"""What rings, lines and corners are read as."""
_WINDOWS = frozenset("口ロ田囗回日曰二ニメ+十")
"""These are common as text, so they must lie inside the sketch."""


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
    chars: Sequence[str],
    boxes: Floats,
    is_poor: Mask,
    drawings: Iterable[Sequence[Stroke]],
    size: float,
) -> Mask:
    """Which characters are only the windows of a house or the sun above it, and no labels."""
    doubtful = is_poor | [each in _PLAIN or each in _WINDOWS for each in chars]
    doubtful &= [len(each) == 1 for each in chars]
    if not doubtful.any():
        return doubtful
    sketches = boxes_of(each for each in drawings if _is_sketch(each, size))
    for index in np.flatnonzero(doubtful).tolist():
        reach = 0 if chars[index] in _WINDOWS and not is_poor[index] else _AROUND * size
        doubtful[index] = gaps(sketches, boxes[index]).min(initial=np.inf) < reach
    for index in (*range(len(chars)), *reversed(range(len(chars)))):  # company is handed along
        if doubtful[index]:
            beside = [at for at in (index - 1, index + 1) if 0 <= at < len(chars)]
            is_close = gaps(boxes[beside], boxes[index]) < _IN_LINE * size
            doubtful[index] = not (is_close & ~doubtful[beside]).any()
    return doubtful


def _is_sketch(strokes: Sequence[Stroke], size: float) -> bool:
    """Whether it is large, and neither a ring nor a table, whose lines are level or upright."""
    is_large = (np.sort(np.ptp(bounds(strokes), axis=0)) > np.multiply(_SKETCH, size)).all()
    if not is_large or (len(strokes) == 1 and is_closed(strokes[0])):
        return False
    steps = np.abs(np.vstack([np.diff(corners(each, 0.2 * size), axis=0) for each in strokes]))
    slanted = steps.min(axis=1) > 0.25 * steps.max(axis=1)
    return bool(steps[slanted].sum() > 0.15 * steps.sum())
