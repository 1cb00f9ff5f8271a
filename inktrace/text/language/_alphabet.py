"""Code points to the symbols that a model counts: single characters, and classes for the rest."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class Kind(IntEnum):
    """The classes, which are the first symbols. The members of one are equally likely."""

    OTHER = 0
    SIGN = 1
    DIGIT = 2
    KANA = 3
    HAN = 4
    RARE_HAN = 5


LINE_START = len(Kind)
"""The symbol before a line's first character. It is never predicted."""

_RANGES = {
    Kind.SIGN: [
        (0x20, 0x7E),
        (0xA1, 0x17F),
        (0x391, 0x3C9),
        (0x2010, 0x203B),
        (0x2103, 0x2103),
        (0x2190, 0x2193),
        (0x2460, 0x2473),
        (0x25A0, 0x25CF),
        (0x2605, 0x2606),
        (0x3000, 0x301F),
        (0xFF01, 0xFF5E),
        (0xFFE0, 0xFFE5),
    ],
    Kind.DIGIT: [(0x30, 0x39)],
    Kind.KANA: [(0x3041, 0x30FF)],
    Kind.HAN: [(0x4E00, 0x9FFF), (0xF900, 0xFAFF)],
    Kind.RARE_HAN: [(0x3400, 0x4DBF), (0x20000, 0x323AF)],
}
"""First and last code points. A later range overrides an earlier one."""
_TABLE_SIZE = 0x323B1
"""One past the ideographs, so that the last entry can stand for every code point above them."""
_CODE_POINTS = 0x110000


class Alphabet:
    """The classes, `LINE_START`, and then one symbol for each of `codes`, in their order."""

    def __init__(self, codes: NDArray[np.int32]) -> None:
        self.codes = codes
        self.size = LINE_START + 1 + len(codes)
        self.table = np.zeros(_TABLE_SIZE, np.uint16)
        for kind, ranges in _RANGES.items():
            for first, last in ranges:
                self.table[first : last + 1] = kind
        self.kinds = np.concatenate((np.arange(len(Kind)), [Kind.OTHER], self.table[codes]))
        """The class that each symbol would fall in, had it no place of its own."""
        self.table[codes] = np.arange(LINE_START + 1, self.size)
        self.members = np.bincount(self.table, minlength=self.size)
        """How many code points each symbol stands for."""
        self.members[Kind.OTHER] += _CODE_POINTS - _TABLE_SIZE
        self.shares = -np.log(np.maximum(self.members, 1)).astype(np.float32)
        """log P(code point | its symbol)."""

    def encode(self, codes: NDArray[np.integer]) -> NDArray[np.uint16]:
        """The symbol of each code point. A number that is no code point is of `Kind.OTHER`."""
        return self.table.take(codes, mode="clip")
