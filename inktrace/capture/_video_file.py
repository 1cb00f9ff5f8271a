"""The frames of a video file, each with its true time."""

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.capture._av import av
from inktrace.capture._decoder import Decoder

TimedFrame: TypeAlias = tuple[NDArray[np.uint8], float]

_MP4_MARKS = (b"ftyp", b"moov", b"mdat", b"wide")


class VideoFile:
    """Gives at least two frames, or raises. It stays open until `resources` are closed."""

    def __init__(self, path: Path, resources: ExitStack) -> None:
        self._path, is_mp4 = path, False
        try:
            file = resources.enter_context(path.open("rb", buffering=0))
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode):
                if not status.st_size:
                    raise InktraceError(f"{path}: is empty")
                is_mp4 = file.read(8)[4:] in _MP4_MARKS
                file.seek(0)
        except FileNotFoundError:
            raise InktraceError(f"{path}: no such file") from None
        except OSError as error:
            raise InktraceError(f"{path}: cannot read: {error.strerror or error}") from error
        try:
            self.decoder = Decoder(path, file)
        except (av.FFmpegError, OSError) as error:
            if is_mp4:
                raise InktraceError(
                    f"{path}: the recording is damaged, or cut short before its index, so nothing "
                    "can be decoded; copy it again, or repair it with a tool such as untrunc"
                ) from error
            raise InktraceError(f"{path}: is not a video, or is too damaged to open") from error
        resources.callback(self.decoder.close)
        self.fps, self.claimed_seconds = self.decoder.fps, self.decoder.claimed_seconds
        self.warnings: list[str] = []

    def __iter__(self) -> Iterator[TimedFrame]:
        return ((self.decoder.show(frame), seconds) for frame, seconds in self.decoded())

    def decoded(self) -> Iterator[tuple[av.VideoFrame, float]]:
        """The frames as the `decoder` gives them, which have yet to be shown."""
        origin, last_stamp = 0.0, 0.0
        count, seconds = 0, -1 / self.fps
        failed_at = first_damage = None
        try:
            for frame in self.decoder.frames():
                if frame is None:
                    failed_at = max(seconds, 0) if failed_at is None else failed_at
                    continue
                first_damage = failed_at  # only what is followed by a frame leaves a hole
                stamp = self.decoder.stamp(frame)
                # Raw streams have no stamps, and joined recordings start theirs again.
                if not count or not stamp > last_stamp:
                    origin = stamp - (seconds + 1 / self.fps)
                count, seconds, last_stamp = count + 1, stamp - origin, stamp
                yield frame, seconds
        except OSError as error:
            raise InktraceError(f"{self._path}: cannot read: {error.strerror or error}") from error
        if count < 2:
            raise InktraceError(f"{self._path}: {self._why_only(count, failed_at is not None)}")
        if self.decoder.is_cut_short:
            self.warnings.append(f"the recording is cut short; read the {seconds:.1f} s it holds")
        elif first_damage is not None:
            self.warnings.append(f"the file is damaged at {first_damage:.1f} s; frames are missing")

    def _why_only(self, count: int, failed: bool) -> str:
        if self.decoder.is_cut_short:
            return "no video can be decoded: the file is cut short"
        if failed or not count:
            return "no video can be decoded: the file is damaged, or its codec is unknown"
        return (
            "is a still image; inktrace needs a video of the writing being done, "
            "or a folder of its numbered frames"
        )
