"""Frames as the page sends them, and the queue in which they wait to be read.

A request holds one or more records: the time in seconds as a little-endian float64, the length of
the picture as a uint32, and the picture as a JPEG.
"""

import struct
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from math import inf
from threading import Condition

import numpy as np
from PIL.Image import DecompressionBombError
from PIL.JpegImagePlugin import JpegImageFile

from inktrace._pixels import Image
from inktrace.web import _limits as limit
from inktrace.web._limits import Refusal

_HEAD = struct.Struct("<dI")
_LONGEST_RUN = 1e7  # seconds; past this, a time is a mistake
_THINNING = ((2.0, 0.11), (0.4, 0.075))
"""With so many seconds of frames waiting, frames are passed over to leave gaps up to this long.
Tracing survives a lower rate, but not a hole."""


@dataclass(frozen=True)
class Jpeg:
    """A frame whose header has been checked. It waits compressed, at a thirtieth of its size."""

    data: bytes
    seconds: float

    def decoded(self) -> Image | None:
        """In BGR. None if it is damaged."""
        try:
            picture = JpegImageFile(BytesIO(self.data))
            rgb = picture if picture.mode == "RGB" else picture.convert("RGB")
            pixels = np.frombuffer(rgb.tobytes("raw", "BGR"), np.uint8)
        except (OSError, SyntaxError, ValueError):
            return None
        return pixels.reshape(rgb.height, rgb.width, 3)


def unpack(body: bytes) -> tuple[list[Jpeg], Refusal | None]:
    """The good frames of a request, and what was wrong with the first bad one."""
    frames, fault, start = [], None, 0
    for _ in range(limit.MOST_FRAMES):
        if len(body) < start + _HEAD.size:
            break
        seconds, length = _HEAD.unpack_from(body, start)
        end = start + _HEAD.size + length
        if len(body) < end:
            break
        try:
            frames.append(_checked(body[end - length : end], seconds))
        except Refusal as refusal:
            fault = fault or refusal
        start = end
    else:
        if start < len(body):
            return [], Refusal(f"more than {limit.MOST_FRAMES} frames in one request", 413)
    if start < len(body) or not body:
        fault = fault or Refusal("a frame is cut short")
    return frames, fault


def _checked(data: bytes, seconds: float) -> Jpeg:
    if not 0 <= seconds < _LONGEST_RUN:
        raise Refusal(f"a frame's time must be seconds since the camera started, not {seconds}")
    try:
        side: float = max(JpegImageFile(BytesIO(data)).size)
    except (OSError, SyntaxError, ValueError):
        raise Refusal("a frame is not a JPEG") from None
    except DecompressionBombError:
        side = inf
    if side > limit.MAX_FRAME_SIDE:
        raise Refusal(f"a frame is past the limit of {limit.MAX_FRAME_SIDE} pixels a side", 413)
    return Jpeg(data, seconds)


class FrameQueue:
    """From the server's thread to the reader's."""

    def __init__(self) -> None:
        self.closed = False
        self._frames: deque[Jpeg] = deque()
        self._changed = Condition()
        self._taken = -inf
        self._newest: Jpeg | None = None

    @property
    def lag(self) -> float:
        """Seconds of film that wait. A gap, as while a phone slept, is not film."""
        with self._changed:
            span = self._frames[-1].seconds - self._frames[0].seconds if self._frames else 0.0
            return min(span, len(self._frames) / 10)

    @property
    def is_spent(self) -> bool:
        """Whether it is closed and empty."""
        return self.closed and not self._frames

    def put(self, frames: Sequence[Jpeg]) -> bool:
        """False if the queue is closed. When it is full they are refused, to be sent again."""
        with self._changed:
            if self.closed:
                return False
            held = [len(each.data) for each in (*self._frames, *frames)]
            if len(held) > limit.MOST_WAITING or sum(held) > limit.MAX_WAITING_BYTES:
                raise Refusal("frames come faster than this computer can read them", 429)
            self._frames += frames
            self._newest = frames[-1] if frames else self._newest
            self._changed.notify_all()
            return True

    def newest(self, since: float) -> Jpeg | None:
        """The last that was put, taken or not, once it is so late. None if the queue closes."""
        with self._changed:
            while not self.closed and (self._newest is None or self._newest.seconds < since):
                self._changed.wait()
            return None if self.closed else self._newest

    def take(self, patience: float) -> Jpeg | None:
        """None if none comes for `patience` seconds, or if it `is_spent`."""
        with self._changed:
            self._changed.wait_for(lambda: self._frames or self.closed, patience)
            while self._frames:
                lag, frame = self.lag, self._frames.popleft()
                gap = next((gap for waiting, gap in _THINNING if lag > waiting), 0.0)
                if not self._frames or self._frames[0].seconds > self._taken + gap:
                    self._taken = frame.seconds
                    return frame
            return None

    def close(self, *, discard: bool = False) -> None:
        """Take no more. Those that wait are still given out, unless they are discarded."""
        with self._changed:
            self.closed = True
            if discard:
                self._frames.clear()
            self._changed.notify_all()
