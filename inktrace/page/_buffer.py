"""The recent frames, kept while the writing has not been found, so that its start is not lost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Image, halve
from inktrace.page._frame import Frame, pyramid

_LOOK_BACK = 15.0  # seconds
_PLAIN_BYTES = 60_000_000  # of the newest frames, which are usually all that is needed
_PACKED_BYTES = 50_000_000
_SMALLEST_JPEG = 60_000  # bytes; a frame that takes no more is dropped rather than halved


@dataclass(frozen=True)
class _Stored:
    seconds: float
    size: tuple[int, int]
    scale: int
    data: Image
    """The finest level, or its JPEG."""

    def picture(self) -> Image:
        packed = self.data.ndim < 3
        return np.asarray(cv2.imdecode(self.data, cv2.IMREAD_COLOR)) if packed else self.data

    def packed(self, halvings: int) -> "_Stored":
        picture = halve(self.picture(), halvings)
        jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 90))[1]
        return replace(self, scale=self.scale << halvings, data=jpeg)


class FrameBuffer(Sequence[Frame]):
    """Bounded in time and in bytes: older frames are compressed, then halved, then dropped."""

    def __init__(self, sparing: bool = False) -> None:
        self._plain_bytes = _PLAIN_BYTES // (3 if sparing else 1)
        self._packed: list[_Stored] = []
        self._plain: list[_Stored] = []

    def __len__(self) -> int:
        return len(self._packed) + len(self._plain)

    def __getitem__(self, index: int) -> Frame:  # type: ignore[override]
        stored = (self._packed + self._plain)[index]
        return pyramid(stored.picture(), stored.seconds, stored.size, stored.scale)

    @property
    def times(self) -> list[float]:
        """Of each frame."""
        return [each.seconds for each in self._packed + self._plain]

    def append(self, frame: Frame) -> None:
        """Add the newest frame. One of another size starts afresh."""
        packed, plain = (
            [e for e in kept if e.size == frame.size and e.seconds > frame.seconds - _LOOK_BACK]
            for kept in (self._packed, self._plain)
        )
        plain.append(_Stored(frame.seconds, frame.size, frame.scale, frame.colour[0]))
        while len(plain) * frame.colour[0].nbytes > self._plain_bytes:
            packed.append(plain.pop(0).packed(0))
        while sum(each.data.nbytes for each in packed) > _PACKED_BYTES:
            large = (i for i, e in enumerate(packed) if e.scale == frame.scale)
            index = next(large, 0)
            if packed[index].scale == frame.scale and packed[index].data.nbytes > _SMALLEST_JPEG:
                packed[index] = packed[index].packed(1)
            else:
                del packed[0]
        self._packed, self._plain = packed, plain
