"""Whether a video file stops before the end that its own structure promises.

The decoder does not say, and frame counts cannot: they are missing from browsers' files, and wrong
in files that were trimmed or whose sound outlasts the picture.
"""

import os
from typing import BinaryIO

_FIRST_BOXES = (b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip")
_MATROSKA = b"\x1a\x45\xdf\xa3"
_TS_PACKET, _TS_SYNC = 188, 0x47
_MOST_PARTS = 200_000
"""Past this many parts the file is taken to be whole, so that the check is always quick."""


def is_cut_short(file: BinaryIO) -> bool:
    """True if the last part of an MP4, MOV, AVI, Matroska, WebM or MPEG-TS file is incomplete."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = file.read(2 * _TS_PACKET + 1)
    if head[4:8] in _FIRST_BOXES:
        length_of = _box_length
    elif head.startswith(b"RIFF"):
        length_of = _chunk_length
    elif head.startswith(_MATROSKA):
        length_of = _element_length
    else:
        return head[::_TS_PACKET] == bytes([_TS_SYNC] * 3) and size % _TS_PACKET != 0
    position = 0
    for _ in range(_MOST_PARTS):
        if position >= size:
            break
        file.seek(position)
        length = length_of(file.read(16))
        if not length:  # a part that runs to the end, or a maker's own trailer
            break
        position += length
    return position > size


def _box_length(head: bytes) -> int:
    if len(head) < 8 or not head[4:8].isalnum():
        return 0
    length = int.from_bytes(head[:4])
    return int.from_bytes(head[8:]) if length == 1 else length


def _chunk_length(head: bytes) -> int:
    return 8 + int.from_bytes(head[4:8], "little") if head.startswith(b"RIFF") else 0


def _element_length(head: bytes) -> int:
    """An element of unknown size, as browsers write them, counts as its header alone."""
    name_bytes = 9 - head[0].bit_length()
    if name_bytes > 4:
        return 0
    if len(head) <= name_bytes:
        return name_bytes + 1
    size_bytes = 9 - head[name_bytes].bit_length()
    header = name_bytes + size_bytes
    unknown = (1 << 7 * size_bytes) - 1
    size = int.from_bytes(head[name_bytes:header]) & unknown
    return header if size == unknown else header + size
