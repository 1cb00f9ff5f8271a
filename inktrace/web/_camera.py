"""The thread that reads one run of a browser's camera."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from threading import Thread

from inktrace._errors import InktraceError, explain
from inktrace.ink import Character, Stroke
from inktrace.reading import Options, Pace, Reader
from inktrace.web._frames import FrameQueue, Jpeg
from inktrace.web._overlay import Overlay

_QUIET = 2.0
"""Seconds without a frame after which all that has come is shown, or a dismissed run ends."""
_YIELDING = 4.0
"""For each second of frames that wait, the unsettled ink is read so many pauses later."""
_LOOK_EVERY, _LOOK_EVERY_IN_LESSON = 6.0, 1.5
"""Seconds of film after which it is read all the same. A learner is waiting for the verdict."""
_BEHIND, _FAR_BEHIND = 0.1, 6.0
_LOST_GROUND = 2.0  # seconds
_TOO_SLOW = "this computer is not keeping up: close other programs"


@dataclass(frozen=True)
class News:
    """What the reader knows after a frame."""

    seconds: float
    settled: list[Character]
    notes: tuple[str, ...]
    unsettled: list[Character] | None = None
    """None if they were not looked at."""
    in_view: tuple[Stroke, ...] | None = None
    """Likewise: the ink of late, in shares of the frame's longer side."""
    is_last: bool = False
    on_purpose: bool = False
    """With the last: whether the writer pressed Stop."""
    erased: frozenset[Character] | None = None
    """All the settled characters that have been rubbed out, if that was looked at."""


class CameraRun(Thread):
    """The only thread that touches its `Reader`. It calls `tell` with all that it finds.

    It begins when the run that it comes `after` has ended, so that their text stays in order.
    """

    def __init__(
        self,
        options: Options,
        tell: Callable[[News], None],
        after: Thread | None,
        *,
        in_lesson: bool,
    ) -> None:
        super().__init__(name="inktrace-camera", daemon=True)
        self.frames = FrameQueue()
        self.is_dismissed = False
        """Whether its camera has been told to stop. It then ends when frames cease to come."""
        self._on_purpose = False
        self._least_delay = inf
        self._look_every = _LOOK_EVERY_IN_LESSON if in_lesson else _LOOK_EVERY
        self._options, self._tell, self._after = options, tell, after
        self._seconds, self._looked_at = 0.0, -1.0
        self._overlay = Overlay(self.frames, self._show)
        self._showing, self._reading = Pace(0.15, rest=8), Pace(0.4, rest=4)

    def end(self, *, on_purpose: bool) -> None:
        """Read the frames that wait, and settle the rest."""
        self._on_purpose = on_purpose
        self.frames.close()

    def run(self) -> None:
        if self._after:
            self._after.join()
            self._after = None
        self._overlay.start()
        try:
            reader = Reader(**vars(self._options))
            while not self.frames.is_spent:
                if frame := self.frames.take(_QUIET):
                    self._read(reader, frame)
                elif self.is_dismissed:
                    self.frames.close()
                elif self._looked_at < self._seconds and not self.frames.closed:
                    self._look(reader, reader.notes)
            settled, erased = reader.finish(), reader.erased
            # That nothing was written is no news to someone who has only changed a setting.
            notes = reader.notes if self._on_purpose or settled else ()
        except Exception as error:  # it costs this run, and the next frame begins another
            settled, erased, notes = [], None, (explain(error),)
        self.frames.close(discard=True)
        self._overlay.join()
        notes += (explain(self._overlay.error),) if self._overlay.error else ()
        self._tell(News(self._seconds, settled, notes, [], (), True, self._on_purpose, erased))

    def _show(self, lines: tuple[Stroke, ...]) -> None:
        self._tell(News(self._seconds, [], (), in_view=lines))

    def _read(self, reader: Reader, frame: Jpeg) -> None:
        if (picture := frame.decoded()) is None:
            return
        settled = []
        reader.hurry(self.frames.lag > _BEHIND)
        with suppress(InktraceError):  # a frame of no usable shape
            settled = reader.push(picture, frame.seconds)
        self._seconds, lag = frame.seconds, self.frames.lag
        notes = reader.notes + (_TOO_SLOW,) * self._is_too_slow(lag)
        if settled or self._showing.is_due():
            with self._showing.turn():
                self._overlay.set_strokes(reader.ink_in_view(), max(picture.shape))
            self._tell(News(frame.seconds, settled, notes, erased=reader.erased))
        is_overdue = frame.seconds >= self._looked_at + self._look_every
        if is_overdue or self._reading.is_due(slower=1 + _YIELDING * lag):
            self._look(reader, notes)

    def _is_too_slow(self, lag: float) -> bool:
        """Whether it is far behind and losing ground, unlike when a phone comes back online."""
        delay = time.monotonic() - self._seconds
        self._least_delay = min(self._least_delay, delay) if lag > _FAR_BEHIND else inf
        return delay > self._least_delay + _LOST_GROUND

    def _look(self, reader: Reader, notes: tuple[str, ...]) -> None:
        self._looked_at = self._seconds
        with self._reading.turn():
            self._tell(News(self._seconds, [], notes, reader.unsettled(), erased=reader.erased))
