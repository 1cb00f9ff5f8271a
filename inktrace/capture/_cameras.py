"""Cameras: which there are, their frames, and what to do about one that gives none."""

import errno
import os
import struct
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._camera_access import (
    MAC_SETTING,
    WINDOWS_SETTING,
    Busy,
    Forbidden,
    open_on_mac,
)
from inktrace.capture._video_file import TimedFrame

NO_CAMERA = "plug one in, or give a video file or a stream's URL; `inktrace cameras` lists cameras"
BUSY = "is busy: close the program that is using it, such as a video call or a browser tab"
NO_PERMISSION = "no permission: run `sudo usermod -aG video $USER`, then log out and in again"
NOT_A_CAMERA = "is a device that gives no pictures; `inktrace cameras` lists those that do"
# OpenCV does not say which of these it was.
_NOT_OPENED = {
    "darwin": f"not found, busy or forbidden: plug it in, close what uses it, and {MAC_SETTING}",
    "win32": f"not found, busy or forbidden: plug it in, close what uses it, and {WINDOWS_SETTING}",
}

_SYSTEM: str = sys.platform
_DEVICES = Path("/dev")
_MOST_CAMERAS = 256
_LONGEST_GAP = 4
"""Numbers in a row that may fail to open before the listing ends. Higher finds more."""
_WANTED_SIZE = (1280, 720)
_USUAL_FPS = 30.0
_STALE = 0.3
"""Seconds of frames thrown away at the start: the driver has kept them since it was opened."""
_PATIENCE = 2.0
"""Seconds of failed reads that mean a lost camera. Higher is more patient."""
_WAKING = 3
"""The first frame may take this many times as long, as from a phone used as a Mac's camera."""

_VIDIOC_QUERYCAP = 0x80685600
_CAPABILITY = struct.Struct("16x32s32x4xII12x")
_HAS_DEVICE_CAPS, _CAPTURES_VIDEO = 0x8000_0000, 0x1 | 0x1000


@dataclass(frozen=True)
class CameraInfo:
    """One line of ``inktrace cameras``."""

    index: int
    name: str
    size: tuple[int, int] | None = None
    fps: float | None = None
    problem: str | None = None
    """Why it cannot be used now, and what to do."""


class Camera:
    """A camera by index or device. Make it on the main thread, where macOS asks for permission."""

    can_wait = False

    def __init__(self, which: int | Path) -> None:
        self.name = f"camera {which}" if isinstance(which, int) else str(which)
        self.warnings: list[str] = []
        self._capture = self._open(which)
        self._ask_for_format()
        first = self._read(_WAKING * _PATIENCE)
        if first is None:
            self.close()
            raise InktraceError(f"{self.name}: {BUSY}")
        self.size = first[0].shape[1], first[0].shape[0]
        fps = self._capture.get(cv2.CAP_PROP_FPS)
        self.fps = fps if 1 <= fps <= 240 else _USUAL_FPS

    def __iter__(self) -> Iterator[TimedFrame]:
        fresh_from, origin = time.perf_counter() + _STALE, None
        while (read := self._read(_PATIENCE)) is not None:
            frame, moment = read
            if moment >= fresh_from:
                origin = moment if origin is None else origin
                yield frame, moment - origin
        raise InktraceError(f"{self.name}: stopped sending pictures; was it unplugged?")

    def close(self) -> None:
        """Let other programs have the camera."""
        self._capture.release()

    def _open(self, which: int | Path) -> cv2.VideoCapture:
        if isinstance(which, int) and which >= _MOST_CAMERAS:  # OpenCV would read a backend in it
            raise InktraceError(f"{self.name}: there is no such camera: {NO_CAMERA}")
        if _SYSTEM == "linux":
            device = _DEVICES / f"video{which}" if isinstance(which, int) else which
            try:
                _model(device)
            except OSError as error:
                raise InktraceError(f"{self.name}: {_advice(error)}") from error
            capture, advice = cv2.VideoCapture(str(device), cv2.CAP_V4L2), BUSY
        elif not isinstance(which, int):  # a device there is NUL or a terminal, never a camera
            raise InktraceError(
                f"{self.name}: give the camera's index; `inktrace cameras` lists them"
            )
        else:
            try:
                capture = open_on_mac(which) if _SYSTEM == "darwin" else cv2.VideoCapture(which)
            except Forbidden as error:
                raise Forbidden(f"{self.name}: {error}") from None
            except Busy:
                raise InktraceError(f"{self.name}: {BUSY}") from None
            advice = _NOT_OPENED.get(_SYSTEM, f"there is no such camera: {NO_CAMERA}")
        if not capture.isOpened():
            raise InktraceError(f"{self.name}: {advice}")
        return capture

    def _ask_for_format(self) -> None:
        # Uncompressed, most USB cameras manage only 10 frames a second at this size.
        jpeg = [(cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG"))]
        mode = [
            (cv2.CAP_PROP_FRAME_WIDTH, _WANTED_SIZE[0]),
            (cv2.CAP_PROP_FRAME_HEIGHT, _WANTED_SIZE[1]),
            (cv2.CAP_PROP_FPS, _USUAL_FPS),
        ]
        # DirectShow forgets the format at each change of size or rate.
        for setting, value in [*mode, *jpeg] if _SYSTEM == "win32" else [*jpeg, *mode]:
            with suppress(cv2.error):
                self._capture.set(setting, value)

    def _read(self, patience: float) -> TimedFrame | None:
        """The next frame, and the moment at which it came: before the time taken to decode it."""
        deadline = time.perf_counter() + patience
        while time.perf_counter() < deadline:
            try:
                if self._capture.grab():
                    moment = time.perf_counter()
                    found, frame = self._capture.retrieve()
                    if found:
                        return np.asarray(frame, np.uint8), moment
            except cv2.error:  # a torn JPEG, as cameras send when they start
                pass
            time.sleep(0.02)
        return None


def list_cameras() -> Iterator[CameraInfo]:
    """Each camera present. Each is switched on for a moment, to see that it works."""
    if _SYSTEM == "linux":
        numbers = (path.name.removeprefix("video") for path in _DEVICES.glob("video*"))
        for index in sorted(int(number) for number in numbers if number.isdecimal()):
            try:
                yield _try(index, _model(_DEVICES / f"video{index}"))
            except OSError as error:
                # A USB camera has a second device, for its metadata.
                if (advice := _advice(error)) != NOT_A_CAMERA:
                    yield CameraInfo(index, "camera", problem=advice)
        return
    # Elsewhere a camera that fails to open, such as an infrared one, looks like no camera at all.
    gap = 0
    for index in range(_MOST_CAMERAS):
        camera = _try(index, "camera")
        if camera.problem in (None, BUSY):
            gap = 0
            yield camera
        elif camera.problem and camera.problem.startswith("no permission"):
            yield camera
            return
        elif (gap := gap + 1) > _LONGEST_GAP:
            return


def advice_for_none() -> str:
    """What to do when `list_cameras` finds nothing."""
    return _NOT_OPENED.get(_SYSTEM, "plug one in, or give `live` a video file or a stream's URL")


def _try(index: int, name: str) -> CameraInfo:
    try:
        camera = Camera(index)
    except InktraceError as error:
        return CameraInfo(index, name, problem=str(error).removeprefix(f"camera {index}: "))
    camera.close()
    return CameraInfo(index, name, camera.size, camera.fps)


def _model(device: Path) -> str:
    """A Linux camera's name. Where OpenCV only fails, this raises an OSError that says why."""
    name, whole, own = _CAPABILITY.unpack(_query(device))
    if not (own if whole & _HAS_DEVICE_CAPS else whole) & _CAPTURES_VIDEO:
        raise OSError(errno.ENOTTY, os.strerror(errno.ENOTTY))
    return str(name.split(b"\0")[0].decode(errors="replace"))


def _query(device: Path) -> bytes:
    import fcntl

    descriptor = os.open(device, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
    try:
        return fcntl.ioctl(descriptor, _VIDIOC_QUERYCAP, bytes(_CAPABILITY.size))
    finally:
        os.close(descriptor)


def _advice(error: OSError) -> str:
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"there is no such camera: {NO_CAMERA}"
    if error.errno in (errno.ENOTTY, errno.EINVAL):
        return NOT_A_CAMERA
    if isinstance(error, PermissionError):
        return NO_PERMISSION
    return BUSY if error.errno == errno.EBUSY else f"cannot open: {error.strerror}"
