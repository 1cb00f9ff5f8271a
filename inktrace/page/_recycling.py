"""Room for frames that is used again and again.

Left to the allocator, a stream of them wanders through every hole in the heap, and so keeps
several frames' worth of it in memory for nothing.
"""

import weakref
from collections import deque
from functools import lru_cache
from math import prod

import numpy as np

from inktrace._pixels import Image


def recycled(shape: tuple[int, ...]) -> Image:
    """Bytes of any value. Their room is taken back once the array and all its views are gone."""
    spare = _spare(prod(shape))
    try:
        room = spare.pop()
    except IndexError:
        room = bytearray(prod(shape))
    flat = np.frombuffer(room, np.uint8)
    weakref.finalize(flat, spare.append, room)
    return flat.reshape(shape)


@lru_cache(maxsize=2)  # colour and grey
def _spare(size: int) -> deque[bytearray]:
    return deque(maxlen=2)
