"""The ``.pot`` files of the CASIA online handwriting databases.

Little-endian, and all in units of four bytes. A sample is its size (2 bytes), a tag (4), its
stroke count (2), then int16 x, y pairs: (-1, 0) ends a stroke and (-1, -1) the sample.
"""

import struct

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character
from inktrace.ink._validate import as_label, as_strokes, at

_HEADER = struct.Struct("<H4sH")
_END_OF_STROKE = struct.pack("<hh", -1, 0)
_END_OF_SAMPLE = struct.pack("<hh", -1, -1)


def is_pot(head: bytes) -> bool:
    """Whether the first sample ends where its size says. The format has no signature."""
    size = int.from_bytes(head[:2], "little")
    return size > _HEADER.size and head[size - 8 : size] == _END_OF_STROKE + _END_OF_SAMPLE


def parse_pot(data: bytes) -> Document:
    """Read every sample. The end marks are trusted over the size, which overflows at 64 KB."""
    pairs = np.frombuffer(data, "<i2", len(data) // 4 * 2).reshape(-1, 2)
    ends = np.flatnonzero((pairs == -1).all(axis=1))
    characters: list[Character] = []
    start = 0
    while 4 * start < len(data):
        with at(f"sample {len(characters) + 1}, at byte {4 * start}"):
            following = np.searchsorted(ends, start + 2)
            if following == len(ends):
                raise InktraceError("the file ends in the middle of the sample")
            end = int(ends[following])
            _, tag, count = _HEADER.unpack_from(data, 4 * start)
            characters.append(Character(_strokes(pairs[start + 2 : end], count), _label(tag)))
        start = end + 1
    return Document.of(characters)


def _strokes(pairs: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
    lifts = np.flatnonzero((pairs == (-1, 0)).all(axis=1)).tolist()
    if len(lifts) != count:
        raise InktraceError(f"holds {len(lifts)} strokes, but its header says {count}")
    spans = zip([-1, *lifts], [*lifts, len(pairs)], strict=True)
    return as_strokes([pairs[before + 1 : end] for before, end in spans if end > before + 1])


def _label(tag: bytes) -> str | None:
    try:
        return as_label(tag[::-1].strip(b"\0").decode("gb18030"), "the tag")
    except UnicodeError:
        return None  # the corpus marks unreadable samples with 0xFFFF
