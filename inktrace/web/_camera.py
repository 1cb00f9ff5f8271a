"""The thread that reads one run of a browser's camera."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from threading import Thread

from inktrace._errors import InktraceError, explain
from inktrace.batch import Options
from inktrace.ink import Character, Stroke
from inktrace.reading import Reader
from inktrace.web._frames import FrameQueue, Jpeg

_SILENCE = 30.0
"""Seconds without a frame that end a run. A page keeps its frames as long while it is cut off, so
that a character in progress is not broken in two."""
_LOOK_EVERY, _LOOK_REST = 0.25, 2.0
"""Looks at the unsettled ink are this many seconds apart, and this many times what one takes."""
_CAUGHT_UP, _LOOK_ANYWAY = 0.5, 0.6
"""With more seconds of frames waiting, each look waits this many seconds longer."""
_FAR_BEHIND = 6.0
_TOO_SLOW = "this computer is not keeping up: close other programs"


@dataclass(frozen=True)
class News:
    """What the reader knows after a frame."""

    seconds: float
    settled: list[Character]
    notes: tuple[str, ...]
    unsettled: list[Character] | None = None
    """None if they were not looked at."""
    in_view: tuple[Stroke, ...] = ()
    """With `unsettled`: the strokes traced of late, in shares of the frame's longer side."""
    is_last: bool = False


class CameraRun(Thread):
    """The only thread that touches its `Reader`. It calls `tell` with all that it finds.

    It begins when the run that it comes `after` has ended, so that their text stays in order.
    """

    def __init__(
        self, options: Options, tell: Callable[[News], None], after: Thread | None
    ) -> None:
        super().__init__(name="inktrace-camera", daemon=True)
        self.frames = FrameQueue()
        self.is_replaced = False
        """Whether another run carries on. That nothing was written in this one is then no news."""
        self._options, self._tell, self._after = options, tell, after
        self._seconds = self._next_look = 0.0

    def run(self) -> None:
        if self._after:
            self._after.join()
            self._after = None
        try:
            reader = Reader(**vars(self._options))
            while frame := self.frames.take(_SILENCE):
                self._read(reader, frame)
            settled = reader.finish()
            notes = () if self.is_replaced else reader.notes
        except Exception as error:  # it costs this run, and the next frame begins another
            settled, notes = [], (explain(error),)
        self.frames.close(discard=True)
        self._tell(News(self._seconds, settled, notes, [], is_last=True))

    def _read(self, reader: Reader, frame: Jpeg) -> None:
        if (picture := frame.decoded()) is None:
            return
        settled = []
        with suppress(InktraceError):  # a frame of no usable shape
            settled = reader.push(picture, frame.seconds)
        self._seconds, lag, began = frame.seconds, self.frames.lag, time.perf_counter()
        notes = reader.notes + (_TOO_SLOW,) * (lag > _FAR_BEHIND)
        if settled:  # at once: the look can take a while
            self._tell(News(frame.seconds, settled, notes))
        if began < self._next_look + _LOOK_ANYWAY * (lag > _CAUGHT_UP):
            return
        unsettled = reader._unsettled()
        in_view = tuple(stroke / max(picture.shape) for stroke in reader._ink_in_view())
        self._tell(News(frame.seconds, [], notes, unsettled, in_view))
        ended = time.perf_counter()
        self._next_look = ended + max(_LOOK_EVERY, _LOOK_REST * (ended - began))
