"""Lines and characters that no simulated pen wrote: print, captions, other people's notes."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Picture
from inktrace.evaluation.simulator._scene import Colour
from inktrace.ink import Stroke
from inktrace.recognition import standard_forms

PHRASES = ("今天我们学写字", "先看这个字", "注意笔画的顺序", "再写一次", "大家一起来练习", "明天见")
_FRACTION_BITS = 4


def lettered(text: str, corner: ArrayLike, size: float) -> list[Stroke]:
    """The strokes of a line of text, in square cells of side `size` from its top left `corner`."""
    return [
        (stroke + np.array((place, 0))) * size + corner
        for place, char in enumerate(text)
        for stroke in standard_forms(char, "zh")[0].strokes
    ]


def draw_lines(picture: Picture, lines: Iterable[ArrayLike], colour: Colour, width: float) -> None:
    """Opaque polylines, placed to a fraction of a pixel."""
    thickness = max(1, round(width))
    ink = (*colour, 255)
    cv2.polylines(picture, _fixed(lines), False, ink, thickness, cv2.LINE_AA, _FRACTION_BITS)


def draw_shape(picture: Picture, outline: ArrayLike, colour: Colour) -> None:
    """An opaque polygon."""
    cv2.fillPoly(picture, _fixed([outline]), (*colour, 255), cv2.LINE_AA, _FRACTION_BITS)


def rectangle(left: float, top: float, right: float, bottom: float) -> Stroke:
    """A closed outline."""
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def _fixed(lines: Iterable[ArrayLike]) -> list[np.ndarray]:
    return [np.rint(np.multiply(line, 1 << _FRACTION_BITS)).astype(np.int32) for line in lines]
