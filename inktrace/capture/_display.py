"""Decoded frames as a player shows them: the tags for shape, turn, mirror and HDR applied."""

from functools import partial
from math import isclose

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._av import Converter, av
from inktrace.capture._hdr import HLG, PQ, tone_mapped

MAX_FRAME_SIDE = 8192
"""In pixels. 8K video is 7680 wide."""
_SAME_SHAPE = 0.02
"""The share by which shapes differ when an encoder rounds their sides. Higher is lenient."""
_FLIPS = {(True, False): 1, (False, True): 0, (True, True): -1}
"""OpenCV's code, by whether x and y are reversed."""


def check_size(name: object, width: int, height: int) -> None:
    """Refuse frames past the limit."""
    if max(width, height) > MAX_FRAME_SIDE:
        raise InktraceError(
            f"{name}: frames of {width}×{height} are past the limit of "
            f"{MAX_FRAME_SIDE} pixels a side; scale the video down"
        )


class Display:
    """Shows the frames of a stream, each with the tags and the longer side of the `first`.

    They have its size too, unless their shape changes, as when a phone is turned.
    """

    def __init__(self, name: object, stream: av.VideoStream, first: av.VideoFrame) -> None:
        self._aspect = abs(float(stream.sample_aspect_ratio or 1))
        self._size = self._stretched(first)
        check_size(name, *self._size)
        self._transposed, self._flip = _orientation(first)
        self._transfer, self._primaries = first.color_trc, first.color_primaries
        self._convert, self._convert_hdr = Converter(), Converter()

    def show(self, frame: av.VideoFrame) -> NDArray[np.uint8]:
        """The frame in BGR."""
        if self._transfer in (PQ, HLG):
            frame = tone_mapped(self._in_yuv(frame), self._transfer, self._primaries)
        picture = self._in_bgr(frame)
        if picture.shape[1::-1] != (size := self._size_of(frame)):
            picture = cv2.resize(picture, size, interpolation=cv2.INTER_CUBIC)
        if self._transposed:
            picture = cv2.transpose(picture)
        if self._flip is not None:
            picture = cv2.flip(picture, self._flip)
        return np.ascontiguousarray(picture, np.uint8)

    def _stretched(self, frame: av.VideoFrame) -> tuple[int, int]:
        """Like browsers, stretch one side and never shrink the other, which would lose detail."""
        return round(frame.width * max(self._aspect, 1)), round(frame.height / min(self._aspect, 1))

    def _size_of(self, frame: av.VideoFrame) -> tuple[int, int]:
        own = self._stretched(frame)
        width, height = (max(round(side * max(self._size) / max(own)), 1) for side in own)
        is_same_shape = all(map(partial(isclose, rel_tol=_SAME_SHAPE), (width, height), self._size))
        return self._size if is_same_shape else (width, height)

    def _in_yuv(self, frame: av.VideoFrame) -> av.VideoFrame:
        ranges = dict.fromkeys(("src_color_range", "dst_color_range"), frame.color_range)
        matrix = "ITU709" if frame.format.is_rgb else None
        return self._convert_hdr(frame, "yuv420p", dst_colorspace=matrix, **ranges)

    def _in_bgr(self, frame: av.VideoFrame) -> cv2.typing.MatLike:
        try:
            bgr = self._convert(frame, "bgr24", src_color_range=frame.color_range)
        except av.FFmpegError:  # a tag for colours that FFmpeg cannot convert; players ignore it
            bgr = self._convert(frame, "bgr24", src_colorspace="ITU709")
        return bgr.to_ndarray()


def _orientation(frame: av.VideoFrame) -> tuple[bool, int | None]:
    """The nearest of the eight display matrices: whether to transpose, and then how to flip."""
    # Asking ties the frame into a cycle that only the collector frees, so it is done just once.
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return False, None
    # The point (x, y) is shown at (ax + cy, bx + dy).
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32, 5).tolist()
    transposed = abs(b) + abs(c) > abs(a) + abs(d)
    return transposed, _FLIPS.get((c < 0, b < 0) if transposed else (a < 0, d < 0))
