"""Where each character lies in its cell, and how much writers differ in that."""

import math
from functools import cache
from typing import NamedTuple

from inktrace._jit import subkernel
from inktrace.recognition import standard_box


class Glyph(NamedTuple):
    """An em is the longer side of a typical kanji. Spreads are standard deviations."""

    size: float
    """The log of its longer side, in ems."""
    size_spread: float
    aspect: float
    """See `aspect_of`."""
    aspect_spread: float
    lower: float
    """Ems from the middle of a row down to its own."""
    aside: float
    """Ems from the middle of a column right to its own."""
    place_spread: float


_EM = 0.8  # of a template's cell
_MARK = 0.45  # ems; a smaller sign is a mark, whose size and proportions say little
_THICKNESS = 0.25  # of the longer side, added to both so that 一 has an aspect at all
# How far handwriting follows a template's size, the usual log size beside that, and its spread.
_HANZI, _SIGN = (0.6, 0.0, 0.13), (1.0, 0.0, 0.18)
_KANA, _SMALL_KANA = (0.5, -0.15, 0.2), (0.6, -0.35, 0.2)
_CORNERS = frozenset("「」『』")
_SMALL = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ"


@subkernel
def aspect_of(width: float, height: float) -> float:
    """The log of width over height, softened for thin shapes."""
    padding = _THICKNESS * max(width, height)
    return math.log((width + padding) / (height + padding))


@cache
def glyph_of(char: str) -> Glyph:
    """Of a symbol that has no template, little is expected."""
    if (box := standard_box(char)) is None:
        return Glyph(0.0, 0.2, 0.0, 0.3, 0.0, 0.0, 0.12)
    (left, top), (right, bottom) = box.tolist()
    sides = (right - left) / _EM + 1e-3, (bottom - top) / _EM + 1e-3
    size, aspect, lower = math.log(max(sides)), aspect_of(*sides), ((top + bottom) / 2 - 0.5) / _EM
    if char in _CORNERS:  # a column turns them, so that what is high in a row is at the right
        return Glyph(size, 0.3, aspect, 0.3, lower, -lower, 0.14)
    if max(sides) < _MARK and not char.isalnum():
        # In a column, what lies low in a row stands to the right.
        return Glyph(size, 0.45, 0.7 * aspect, 0.45, 0.8 * lower, 0.8 * lower, 0.14)
    if is_hanzi(char):
        kind, lower = _HANZI, 0.0
    elif "ぁ" <= char <= "ー":
        kind, lower = (_SMALL_KANA, 0.2) if char in _SMALL else (_KANA, 0.0)
    else:
        kind = _SIGN
    follows, usual, spread = kind
    aside = lower / 2 if char in _SMALL else 0.0
    return Glyph(follows * size + usual, spread, aspect, spread + 0.03, lower, aside, 0.09)


def is_hanzi(char: str) -> bool:
    """Whether it is a Chinese character, rather than kana, a letter, a digit or a mark."""
    return char >= "⺀" and not ("　" <= char <= "ヿ" or "！" <= char <= "￮")
