"""The recent frames, kept while the writing has not been found, so that its start is not lost."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Image, halve
from inktrace.page._frame import Frame, levels_of, pyramid

_LOOK_BACK = 15.0  # seconds
_PLAIN_BYTES = 10_000_000  # of the newest frames, which are looked at most often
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
        if self.data.ndim == 3:
            return self.data
        return np.asarray(cv2.imdecode(self.data, cv2.IMREAD_COLOR))

    def for_alignment(self, scale: int) -> Frame:
        """No finer than `scale`. It takes half the time, if its colours are never asked for."""
        if self.data.ndim < 3:
            grey = np.asarray(cv2.imdecode(self.data, cv2.IMREAD_GRAYSCALE))
        else:
            grey = cv2.cvtColor(self.data, cv2.COLOR_BGR2GRAY)
        halvings = max(scale // self.scale, 1).bit_length() - 1
        levels, scale = levels_of(halve(grey, halvings)), self.scale << halvings
        return Frame(
            self.seconds, self.size, levels, scale, lambda: halve(self.picture(), halvings)
        )

    def packed(self, halvings: int) -> "_Stored":
        picture = halve(self.picture(), halvings)
        jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 90))[1]
        return replace(self, scale=self.scale << halvings, data=jpeg)


class FrameBuffer(Sequence[Frame]):
    """Bounded in time and in bytes: older frames are compressed, then halved, then dropped."""

    def __init__(self) -> None:
        self._packed: list[_Stored] = []
        self._plain: list[_Stored] = []
        self._reduced: dict[tuple[float, int, int], Frame] = {}

    def __len__(self) -> int:
        return len(self._packed) + len(self._plain)

    def __getitem__(self, index: int) -> Frame:  # type: ignore[override]
        stored = (self._packed + self._plain)[index]
        return pyramid(stored.picture(), stored.seconds, stored.size, stored.scale)

    def for_alignment(self, chosen: Iterable[int], scale: int, keep: bool) -> Iterator[Frame]:
        """The chosen frames, no finer than `scale`, which is a power of two.

        If the next call will ask for most of them again, `keep` those that come out small.
        """
        stored, kept, self._reduced = self._packed + self._plain, self._reduced, {}

        def load(index: int) -> Frame:
            own = stored[index]
            name = own.seconds, own.scale, scale
            frame = kept.pop(name, None) or own.for_alignment(scale)
            if keep and own.data.ndim < 3 and own.scale < scale:
                self._reduced[name] = replace(frame)  # a copy, which is never painted
            return frame

        return map(load, chosen)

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
        plain.append(_Stored(frame.seconds, frame.size, frame.scale, frame.picture))
        while len(plain) * frame.picture.nbytes > _PLAIN_BYTES:
            packed.append(plain.pop(0).packed(0))
        while sum(each.data.nbytes for each in packed) > _PACKED_BYTES:
            large = (i for i, e in enumerate(packed) if e.scale == frame.scale)
            index = next(large, 0)
            if packed[index].scale == frame.scale and packed[index].data.nbytes > _SMALLEST_JPEG:
                packed[index] = packed[index].packed(1)
            else:
                del packed[0]
        self._packed, self._plain = packed, plain
