"""What ``live`` can watch: a camera, a stream, or a file played at its own speed."""

import re
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Protocol

import numpy as np

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._cameras import Camera
from inktrace.capture._video import TimedFrame, Video

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
_CREDENTIALS = re.compile(r"(?<=://)[^/]*@")
_TIMEOUT = 10.0
"""Seconds of silence after which a stream is given up. Higher is more patient."""
_USUAL_FPS = 30.0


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


def open_source(name: str) -> Source:
    """The source that a user means by `name`. Call it on the main thread."""
    if re.fullmatch(r"[0-9]{1,9}", name):
        return Camera(int(name))
    if _URL.match(name):
        return Stream(name)
    if name.startswith(("/dev/video", "/dev/v4l/")) or _is_device(name):
        return Camera(Path(name))
    return PacedFile(name)


class PacedFile:
    """A video file that takes as long to read as it does to watch."""

    can_wait = True

    def __init__(self, name: str) -> None:
        self._video = Video(name)
        self.name, self.fps, self.warnings = name, self._video.fps, self._video.warnings

    def __iter__(self) -> Iterator[TimedFrame]:
        return _paced(self._video)

    def close(self) -> None:
        """Let go of the file."""
        self._video.close()


class Stream:
    """Video from a URL. Connects when it is iterated, so that no frames go stale before that."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._capture = cv2.VideoCapture()
        self.name = _CREDENTIALS.sub("", url, count=1)  # it is printed, and saved in results
        self.fps, self.can_wait = _USUAL_FPS, False
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[TimedFrame]:
        self._connect()
        if _USUAL_FPS < (fps := self._capture.get(cv2.CAP_PROP_FPS)) <= 240:
            self.fps = fps
        # What has a length is a file on a server, and would come as fast as the network allows.
        self.can_wait = self._capture.get(cv2.CAP_PROP_FRAME_COUNT) > 0
        return _paced(self._frames()) if self.can_wait else self._frames()

    def close(self) -> None:
        """Hang up."""
        self._capture.release()

    def _connect(self) -> None:
        milliseconds = round(1000 * _TIMEOUT)
        limits = [cv2.CAP_PROP_OPEN_TIMEOUT_MSEC, milliseconds]
        limits += [cv2.CAP_PROP_READ_TIMEOUT_MSEC, milliseconds]
        url = self._url.encode(errors="replace").decode()  # OpenCV crashes on broken Unicode
        if not self._capture.open(url, cv2.CAP_FFMPEG, limits):
            raise InktraceError(
                f"{self.name}: cannot open the stream: check that the camera is on, that any "
                "password is right, and that this is the address of the video, not of a web page"
            )

    def _frames(self) -> Iterator[TimedFrame]:
        # MJPEG carries no times, and FFmpeg makes some up at 25 frames a second.
        jpeg = self._capture.get(cv2.CAP_PROP_FOURCC) == cv2.VideoWriter.fourcc(*"MJPG")
        stamped = self.can_wait or not jpeg
        count, seconds, last_stamp, last_arrival = 0, 0.0, 0.0, time.perf_counter()
        while self._capture.grab():
            arrival = time.perf_counter()
            stamp = self._capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            if count:
                trusted = stamped and 0 < stamp - last_stamp < _TIMEOUT
                seconds += stamp - last_stamp if trusted else arrival - last_arrival
            last_stamp, last_arrival = stamp, arrival
            found, frame = self._capture.retrieve()
            if found:
                count += 1
                yield np.asarray(frame, np.uint8), seconds
        if time.perf_counter() - last_arrival > 0.9 * _TIMEOUT:
            raise InktraceError(f"{self.name}: sent nothing for {_TIMEOUT:g} s; check the network")
        if count < 2:
            raise InktraceError(f"{self.name}: is a still image; give the address of the video")
        if not self.can_wait:
            self.warnings.append("the stream has ended")


def _is_device(name: str) -> bool:
    try:
        return Path(name).is_char_device()
    except OSError:  # opening it as a file will say why
        return False


def _paced(frames: Iterable[TimedFrame]) -> Iterator[TimedFrame]:
    start = time.perf_counter()
    for frame, seconds in frames:
        time.sleep(max(0.0, start + seconds - time.perf_counter()))
        yield frame, seconds
