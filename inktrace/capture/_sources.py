"""What ``live`` can watch: a camera, a stream, or a file played at its own speed."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from inktrace._errors import InktraceError
from inktrace.capture._address import may_hold_secrets
from inktrace.capture._cameras import Camera
from inktrace.capture._stream import Stream
from inktrace.capture._video import Video, paced
from inktrace.capture._video_file import TimedFrame

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")


class Source(Protocol):
    """Iterates once over ``(frame, seconds)``, each frame when its time has come."""

    name: str
    fps: float
    """A rate at which a recording loses no frame."""
    can_wait: bool
    """Whether frames that are not fetched in time are still there later."""
    warnings: list[str]
    """Complete after the last frame."""

    def __iter__(self) -> Iterator[TimedFrame]: ...

    def close(self) -> None: ...


def open_source(name: str, fps: float | None = None) -> Source:
    """The source that a user means by `name`. Call it on the main thread.

    `fps` is the rate of numbered frames.
    """
    if re.fullmatch(r"[0-9]{1,9}", name):
        return Camera(int(name))
    if _URL.match(name):
        return Stream(name)
    if name.startswith(("/dev/video", "/dev/v4l/")) or _is_device(name):
        return Camera(Path(name))
    try:
        return PacedFile(name, fps)
    except InktraceError:
        if os.path.lexists(name) or not may_hold_secrets(name):
            raise
    raise InktraceError("the source is no file, and no address that begins like http:// or rtsp://")


class PacedFile:
    """A video file that takes as long to read as it does to watch."""

    can_wait = True

    def __init__(self, name: str, fps: float | None) -> None:
        self._video = Video(name, fps)
        self.name, self.fps, self.warnings = name, self._video.fps, self._video.warnings

    def __iter__(self) -> Iterator[TimedFrame]:
        return paced(self._video)

    def close(self) -> None:
        """Let go of the file."""
        self._video.close()


def _is_device(name: str) -> bool:
    try:
        return Path(name).is_char_device()
    except OSError:  # opening it as a file will say why
        return False
