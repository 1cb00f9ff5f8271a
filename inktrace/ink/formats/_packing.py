"""Files in gzip or bzip2."""

import bz2
import gzip
import io
import re
import zlib

from inktrace._errors import InktraceError
from inktrace.ink._validate import MAX_FILE_BYTES

ANY_RATIO_BYTES = 32 * 2**20
"""What a file may unpack to, however small it is."""
MAX_RATIO = 50
"""Beyond that, how many times it may grow. Real ink grows 3 to 20 times."""

_SIGNATURE = re.compile(rb"\x1f\x8b|BZh[1-9](?:1AY&SY|\x17rE8P)")
_LAYERS = 2  # an .xopp file is packed already, and may be packed again


def is_packed(head: bytes) -> bool:
    """Whether a file begins as gzip or bzip2 does."""
    return bool(_SIGNATURE.match(head))


def unpack(data: bytes) -> bytes:
    """What the bytes hold, or they themselves if they are not packed."""
    limit = min(max(ANY_RATIO_BYTES, MAX_RATIO * len(data)), MAX_FILE_BYTES)
    for _ in range(_LAYERS):
        if not is_packed(data):
            break
        packing = bz2 if data.startswith(b"BZ") else gzip
        try:
            with packing.open(io.BytesIO(data)) as file:
                data = file.read(limit + 1)
        except EOFError:
            raise InktraceError("the packed file is cut short") from None
        except (OSError, zlib.error):
            raise InktraceError("the packed file is damaged") from None
        if len(data) > limit:
            advice = "split it" if limit == MAX_FILE_BYTES else "unpack it first"
            raise InktraceError(f"unpacks to more than the limit of {limit >> 20} MB; {advice}")
    return data
