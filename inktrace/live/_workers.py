"""The threads that use up frames: one reads them, and one records them."""

from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Thread

from inktrace._errors import InktraceError
from inktrace.capture import Backlog, Recording, Source
from inktrace.ink import Character
from inktrace.reading import Pace, Reader

_TELLING_STROKES, _TELLING_SCORE = 4, 0.9
"""A character in progress with this much shows which way is up. Lower turns the picture sooner."""


@dataclass(frozen=True)
class Glimpse:
    """The characters that are written and not settled, at a time of the stream."""

    characters: list[Character]
    seconds: float


@dataclass(frozen=True)
class Erasure:
    """All the settled characters that have been rubbed out."""

    characters: frozenset[Character]


class Worker(Thread):
    """Works through a backlog, and keeps what went wrong for the main thread to raise."""

    def __init__(self, name: str) -> None:
        super().__init__(name=f"inktrace-{name}", daemon=True)
        self.backlog = Backlog()
        self.error: Exception | None = None
        self.done = Event()
        """Unlike `join`, waiting for this can be interrupted and taken up again."""

    def run(self) -> None:
        try:
            self._work()
        except Exception as error:
            self.error = error
        finally:
            self.backlog.close(discard=True)
            self.done.set()

    def _work(self) -> None:
        raise NotImplementedError


class Watcher(Worker):
    """The only thread that touches the `Reader`. It shows work in progress at the pace of any
    `glimpses`."""

    def __init__(self, reader: Reader, source: Source, *, glimpses: Pace | None) -> None:
        super().__init__("read")
        self.news: SimpleQueue[Character | Glimpse | Erasure] = SimpleQueue()
        """In the order in which they came about."""
        self.notes = reader.notes
        self.rotation = reader.rotation
        """The reader's, or a good guess at it until the first character is settled."""
        self.turn_to: int | None = None
        """The user's choice of rotation, which the reader gets before its next frame."""
        self._reader, self._source = reader, source
        self._erased: frozenset[Character] = frozenset()
        self._glimpses = glimpses

    def _work(self) -> None:
        seconds = None
        for frame, seconds in self.backlog:
            if self.turn_to is not None:
                self._reader.rotation = self.turn_to
            try:
                self._publish(self._reader.push(frame, seconds))
            except InktraceError as error:
                raise InktraceError(f"{self._source.name}: {error}") from error
            if self._glimpses and self._glimpses.is_due() and not self.backlog:
                with self._glimpses.turn():
                    self._glimpse(seconds)
        if seconds is not None:
            self._publish(self._reader.finish())
            self.rotation = self._reader.rotation

    def _publish(self, settled: list[Character]) -> None:
        self.notes = self._reader.notes
        if self._erased != self._reader.erased:
            self._erased = self._reader.erased
            self.news.put(Erasure(self._erased))
        for character in settled:
            self.rotation = self._reader.rotation
            self.news.put(character)

    def _glimpse(self, seconds: float) -> None:
        unsettled = self._reader.unsettled()
        seen = unsettled[-1] if unsettled else None
        score = seen.candidates[0].score if seen and seen.candidates else 0.0
        if seen and len(seen.strokes) >= _TELLING_STROKES and score >= _TELLING_SCORE:
            self.rotation = seen.rotation
        self.news.put(Glimpse(unsettled, seconds))


class Recorder(Worker):
    """Has a backlog of its own, so that the video is whole even if reading falls behind."""

    def __init__(self, path: Path, source: Source) -> None:
        super().__init__("record")
        self.path, self._source = path, source
        self.cut_short = False
        """Whether it failed while there were still frames to record."""

    def _work(self) -> None:
        with Recording(self.path, self._source.fps) as video:
            try:
                for frame, seconds in self.backlog:
                    video.write(frame, seconds)
            except Exception:
                self.cut_short = True
                raise
