"""The ink that is drawn over a camera's picture."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Lock, Thread

from inktrace._errors import InktraceError
from inktrace.ink import Stroke
from inktrace.reading import InkPreview
from inktrace.web._frames import FrameQueue

_EVERY = 0.19  # seconds of film between the frames of the preview
_BEHIND = 0.25  # seconds of waiting frames, from which the reader's strokes are out of date


class Overlay(Thread):
    """The reader's strokes; and while it has none or is behind, a preview of the newest frames.

    It calls `show` with all the lines, in shares of the frame's longer side, until `frames` close.
    """

    def __init__(self, frames: FrameQueue, show: Callable[[tuple[Stroke, ...]], None]) -> None:
        super().__init__(name="inktrace-overlay", daemon=True)
        self.error: Exception | None = None
        """What ended the preview early."""
        self._frames, self._show, self._lock = frames, show, Lock()
        self._read: Sequence[Stroke] = ()
        self._previewed: Sequence[Stroke] = ()

    def set_strokes(self, strokes: Sequence[Stroke], side: int) -> None:
        """From the reader's thread: its ink, in a frame with this longer side."""
        with self._lock:
            self._read = [each / side for each in strokes]
            self._show((*self._read, *self._previewed))

    def run(self) -> None:
        try:
            self._preview(InkPreview())
        except Exception as error:
            self.error = error

    def _preview(self, preview: InkPreview) -> None:
        seconds = -_EVERY
        while frame := self._frames.newest(seconds + _EVERY):
            seconds = frame.seconds
            if (picture := frame.decoded()) is None:
                continue
            with suppress(InktraceError):  # a frame of no usable shape
                preview.push(picture, seconds)
            wanted = not self._read or self._frames.lag > _BEHIND
            lines = [each / max(picture.shape) for each in preview.lines()] if wanted else []
            if lines or self._previewed:
                with self._lock:
                    self._previewed = lines
                    self._show((*self._read, *lines))
