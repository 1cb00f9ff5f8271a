"""Numbered pictures as the frames of a video."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.capture._av import av
from inktrace.capture._decoder import USUAL_FPS, Decoder
from inktrace.capture._display import Display
from inktrace.capture._frame_names import numbered_frames
from inktrace.capture._video_file import TimedFrame


class FrameFiles:
    """Gives at least two frames of a folder or a pattern, or raises."""

    def __init__(self, path: Path, fps: float | None) -> None:
        if fps is not None and not 1 <= fps <= 1000:
            raise InktraceError(f"{path}: fps must be from 1 to 1000, not {fps!r}")
        self._path, self.fps = path, fps or USUAL_FPS
        numbers, self.files = zip(*numbered_frames(path), strict=True)
        # A few numbers left out are frames that were lost. Other numbering gives only the order.
        counted = len(set(numbers)) == len(numbers) > 2 / 3 * (numbers[-1] - numbers[0] + 1)
        places = [each - numbers[0] for each in numbers] if counted else range(len(numbers))
        self.times = [place / self.fps for place in places]
        self.claimed_seconds = self.times[-1]
        assumed = f"taken as {USUAL_FPS:g} frames a second; --fps gives the true rate"
        self.warnings = [] if fps else [assumed]
        self._first: tuple[Display, int, int] | None = None

    def __iter__(self) -> Iterator[TimedFrame]:
        skipped, origin = [], None
        for file, seconds in zip(self.files, self.times, strict=True):
            picture = self.load(file)
            if picture is None:
                skipped.append(file.name)
                continue
            origin = seconds if origin is None else origin
            yield picture, seconds - origin
        if not skipped:
            return
        cause = f"{skipped[0]} cannot be read as a picture"
        if len(skipped) > 1:
            cause += f", nor can {len(skipped) - 1} more"
        if len(self.files) - len(skipped) < 2:
            raise InktraceError(f"{self._path}: {cause}")
        self.warnings.append(f"{cause}; frames are missing")

    def load(self, path: Path) -> NDArray[np.uint8] | None:
        """One of the `files` in BGR, or None if it is no picture."""
        name = f"{self._path}: {path.name}"
        try:
            if not path.is_file():  # a pipe would never open
                return None
            with path.open("rb") as file, closing(Decoder(name, file)) as decoder:
                frame = next(decoder.frames(whole_only=decoder.is_jpeg, threads=1), None)
                if frame is None:
                    return None
                self._first = self._first or (decoder.display(frame), frame.width, frame.height)
            display, width, height = self._first
            if (frame.width, frame.height) != (width, height):
                raise InktraceError(
                    f"{name} is {frame.width}×{frame.height}, and the frames before it are "
                    f"{width}×{height}; they must be of one video"
                )
            return display.show(frame)
        except (OSError, av.FFmpegError):
            return None
