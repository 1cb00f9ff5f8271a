"""The frames in which the fresh ink may have been written, kept until it has been traced."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image
from inktrace.ink import project
from inktrace.page._darkness import InkLook
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, warp

# The newest frames are whole, as ink may yet show anywhere. Older ones are cropped to the writing,
# and the oldest are compressed as well.
_WHOLE_BYTES, _CROPPED_BYTES, _PACKED_BYTES = 20_000_000, 20_000_000, 20_000_000
_MOST_FRAMES = 2400


@dataclass(frozen=True)
class Steadied:
    """One frame, or a part of it, in the one channel in which the ink is dark."""

    seconds: float
    pose: Floats
    """From the page to the frame."""
    data: Image
    """The picture, or its JPEG."""
    to_grey: Floats
    """From the page to that picture."""

    def cut(self, window: Floats, size: tuple[int, int]) -> Image:
        """The view of a width and height that `window` takes onto the page."""
        grey = self.data if self.data.ndim == 2 else cv2.imdecode(self.data, cv2.IMREAD_GRAYSCALE)
        return reduced(np.asarray(grey), self.to_grey, window, size)

    def cropped(self, corners: Floats) -> "Steadied":
        """Only what shows these points of the page."""
        places, size = project(self.to_grey, corners), np.array(self.data.shape[::-1])
        left, top = np.clip(places.min(axis=0), 0, size - 2).astype(int)
        right, bottom = np.clip(places.max(axis=0) + 1, (left + 2, top + 2), size).astype(int)
        part = self.data[top:bottom, left:right].copy()
        return replace(self, data=part, to_grey=grid((-left, -top)) @ self.to_grey)

    def packed(self) -> "Steadied":
        """The same, compressed."""
        jpeg = cv2.imencode(".jpg", self.data, (cv2.IMWRITE_JPEG_QUALITY, 93))[1]
        return replace(self, data=jpeg.ravel())


def steady(posed: Posed, ink: InkLook, at: Floats) -> Steadied:
    """At the sharpness that the page has `at` a point."""
    frame = posed.frame
    level, to_grey = frame.level_for(posed.pose, at)
    grey = frame.grey[level]
    if ink.channel is not None:
        grey = cv2.extractChannel(frame.colour[level] if level else frame.picture, ink.channel)
    return Steadied(frame.seconds, posed.pose, ink.as_dark(grey), to_grey)


def reduced(picture: Image, to_picture: Floats, window: Floats, size: tuple[int, int]) -> Image:
    """A view that may be coarser than the page. Its pixels are means, so no fine line is lost."""
    times = ceil(window[0, 0] / 1.5)
    matrix = to_picture @ window @ grid((0, 0), 1 / times)
    view = warp(picture, matrix, (size[0] * times, size[1] * times), border=cv2.BORDER_REPLICATE)
    return cv2.resize(view, size, interpolation=cv2.INTER_AREA) if times > 1 else view


class FrameStore:
    """Steadied frames in order of time, in bounded memory."""

    def __init__(self) -> None:
        self._packed: list[Steadied] = []
        self._cropped: list[Steadied] = []
        self._whole: list[Steadied] = []

    @property
    def frames(self) -> list[Steadied]:
        """The oldest first."""
        return self._packed + self._cropped + self._whole

    @property
    def is_full(self) -> bool:
        """Whether some frames must go."""
        return _bytes(self._packed) > _PACKED_BYTES or len(self.frames) > _MOST_FRAMES

    def add(self, frame: Steadied, corners: Floats) -> None:
        """Take the next frame. The writing lies within the `corners` on the page."""
        self._whole.append(frame)
        while len(self._whole) * frame.data.size > _WHOLE_BYTES:
            self._cropped.append(self._whole.pop(0).cropped(corners))
        while _bytes(self._cropped) > _CROPPED_BYTES:
            self._packed.append(self._cropped.pop(0).packed())

    def drop(self, start: float, stop: float) -> None:
        """Forget the frames after one time and up to another. The newest always stays."""
        newest = self._whole.pop()
        for frames in self._packed, self._cropped, self._whole:
            frames[:] = (each for each in frames if not start < each.seconds <= stop)
        self._whole.append(newest)


def _bytes(frames: list[Steadied]) -> int:
    return sum(each.data.size for each in frames)
