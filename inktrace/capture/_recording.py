"""Timed frames to a video file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._files import replacing
from inktrace._opencv import cv2

# OpenCV's wheels have no H.264 encoder.
_CODECS = {".mp4": "mp4v", ".mov": "mp4v", ".mkv": "mp4v", ".avi": "MJPG"}


def check_video_name(path: Path) -> None:
    """Refuse an ending that cannot be written."""
    if path.suffix.lower() not in _CODECS:
        raise InktraceError(f"{path}: a video's name must end in {', '.join(_CODECS)}")


class Recording:
    """Writes straight to `path`, which is whole once closed. See `recording` for an atomic write.

    The file has a constant rate, so frames are repeated or left out to keep their times true.
    """

    def __init__(self, path: Path, fps: float) -> None:
        check_video_name(path)
        self._path, self._fps = path, fps
        self._writer: cv2.VideoWriter | None = None
        self._last: NDArray[np.uint8] | None = None
        self._start = 0.0
        self._written = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, frame: NDArray[np.uint8], seconds: float) -> None:
        """Add a BGR or grey frame. The first one sets the size and the origin of time."""
        if frame.ndim == 2:
            frame = np.dstack([frame] * 3)
        if self._writer is None or self._last is None:
            self._writer, self._last, self._start = self._open(frame), frame, seconds
        if frame.shape != self._last.shape:  # the writer would drop it without a word
            frame = np.asarray(cv2.resize(frame, self._last.shape[1::-1]), np.uint8)
        due = round((seconds - self._start) * self._fps)
        while self._written <= due:
            self._writer.write(frame if self._written == due else self._last)
            self._written += 1
        self._last = frame

    def close(self) -> None:
        """Finish the file."""
        if self._writer is not None:
            self._writer.release()

    def _open(self, frame: NDArray[np.uint8]) -> cv2.VideoWriter:
        name = f"file:{self._path.absolute()}"
        if os.fsencode(name) != name.encode(errors="replace") and os.name == "posix":
            raise InktraceError(f"{self._path}: cannot write a video under a name not in UTF-8")
        codec = cv2.VideoWriter.fourcc(*_CODECS[self._path.suffix.lower()])
        writer = cv2.VideoWriter(name, cv2.CAP_FFMPEG, codec, self._fps, frame.shape[1::-1])
        if not writer.isOpened():
            raise InktraceError(f"{self._path}: cannot write a video there")
        return writer


@contextmanager
def recording(path: Path, fps: float) -> Iterator[Recording]:
    """A `Recording` that takes the place of `path` only if the block ends without an exception."""
    check_video_name(path)
    with replacing(path) as scratch, Recording(scratch, fps) as video:
        yield video
