"""The frames of a recording by number: when each is shown, and where decoding may start."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, dropwhile
from pathlib import Path
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.capture._av import av
from inktrace.capture._frame_files import FrameFiles
from inktrace.capture._frame_names import is_numbered
from inktrace.capture._video_file import VideoFile

Show: TypeAlias = Callable[[], NDArray[np.uint8]]
"""Gives a frame in BGR, which costs more than decoding it did. One thread at a time may call it."""
Run: TypeAlias = Generator[tuple[int, Show], None, None]


class FrameIndex(Protocol):
    """Holds no file open. The pictures and their times are those that `Video` gives."""

    times: Sequence[float]
    size: tuple[int, int]
    """The width and height of the first frame, as a player shows it."""
    frame_bytes: int
    """The memory that a `Show` holds on to."""

    def keyframe_for(self, number: int) -> int:
        """The frame from which this one has to be decoded."""

    def run_from(self, keyframe: int) -> Run:
        """The frames from there on, with their numbers. Damaged ones are left out."""


def index_frames(path: Path, fps: float | None = None) -> FrameIndex:
    """Of whatever `Video` takes. What cannot be used raises `InktraceError`."""
    return _NumberedIndex(path, fps) if is_numbered(path) else _FileIndex(path)


class _FileIndex:
    def __init__(self, path: Path) -> None:
        self._path = path
        with ExitStack() as resources:
            file = VideoFile(path, resources)
            frames = file.decoded()
            (first, _), _second = next(frames), next(frames)  # a still image is refused
            self._display, origin = file.decoder.display(first), file.decoder.stamp(first)
            packets = list(VideoFile(path, resources).decoder.packet_stamps())
            self._stamps, self._keyframes = _timetable(packets, origin)
            # Without a timetable, only decoding it all gives the times.
            decoded = (seconds for _, seconds in VideoFile(path, resources).decoded())
            self.times: Sequence[float] = [each - origin for each in self._stamps] or [*decoded]
        height, width = self._display.show(first).shape[:2]
        self.size = width, height
        self.frame_bytes = sum(plane.buffer_size for plane in first.planes)

    def keyframe_for(self, number: int) -> int:
        return self._keyframes[bisect_right(self._keyframes, number) - 1]

    def run_from(self, keyframe: int) -> Run:
        # Where a seek lands late, as in MPEG-TS, the keyframe before is tried.
        for start in reversed(self._keyframes[1 : bisect_right(self._keyframes, keyframe)]):
            with ExitStack() as resources, suppress(av.FFmpegError):
                file = VideoFile(self._path, resources)
                file.decoder.seek(self._stamps[start])
                run = self._numbered(file)
                if (first := next(run, None)) and first[0] <= keyframe:
                    # What comes before the keyframe may lack the frames that it was made from.
                    yield from dropwhile(lambda each: each[0] < keyframe, chain([first], run))
                    return
        with ExitStack() as resources:
            yield from self._numbered(VideoFile(self._path, resources))

    def _numbered(self, file: VideoFile) -> Run:
        for count, frame in enumerate(filter(None, file.decoder.frames())):
            number = bisect_left(self._stamps, file.decoder.stamp(frame)) if self._stamps else count
            yield number, partial(self._display.show, frame)


def _timetable(
    packets: Sequence[tuple[float | None, bool]], origin: float
) -> tuple[list[float], list[int]]:
    """The stamps in order from the first frame's, and the numbers of the keyframes.

    It has no stamps if they do not tell the frames apart: raw streams have none, and joined
    recordings start theirs again.
    """
    stamps = sorted({stamp for stamp, _ in packets if stamp is not None})
    keys = [stamp for stamp, is_key in packets if is_key and stamp is not None]
    if len(stamps) < len(packets) or keys != sorted(keys) or origin not in stamps:
        return [], [0]
    stamps = stamps[stamps.index(origin) :]
    return stamps, sorted({0, *(bisect_left(stamps, each) for each in keys)})


class _NumberedIndex:
    frame_bytes = 0

    def __init__(self, path: Path, fps: float | None) -> None:
        self._frames = frames = FrameFiles(path, fps)
        height, width = next(iter(frames))[0].shape[:2]
        self.size = width, height
        first = next(n for n, file in enumerate(frames.files) if frames.load(file) is not None)
        self._files = frames.files[first:]
        self.times: Sequence[float] = [each - frames.times[first] for each in frames.times[first:]]

    def keyframe_for(self, number: int) -> int:
        return number

    def run_from(self, keyframe: int) -> Run:
        for number in range(keyframe, len(self._files)):
            yield number, partial(self._load, self._files[number])

    def _load(self, file: Path) -> NDArray[np.uint8]:
        if (picture := self._frames.load(file)) is None:
            raise InktraceError(f"{file}: cannot be read as a picture")
        return picture
