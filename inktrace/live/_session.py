"""One run of ``live``. The main thread owns the text, the output and the window."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty
from typing import TYPE_CHECKING, Protocol

from inktrace._errors import InktraceError, all_or_tell
from inktrace.capture import Feed, Source
from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading
from inktrace.live._keeper import Keeper
from inktrace.live._transcript import Edit, Entry, Transcript
from inktrace.live._workers import Erasure, Glimpse, Recorder, Watcher, Worker
from inktrace.reading import Pace, Reader
from inktrace.views import View

if TYPE_CHECKING:
    from inktrace.views import Window

_POLL = 0.05
"""Seconds between looks at the reasons to stop."""
_ADVICE_SHOWN = 15.0
_LAST_LOOK = 2.0
"""Seconds for which the window stays when a source runs out, to show the last character."""
_PLACING = "Point the camera down at the paper, from the side away from your hand. Then write."
_TOO_SLOW = "this computer is not keeping up: close other programs, or use a smaller picture"


class Listener(Protocol):
    """Is told, on the main thread, what a session finds."""

    def settled(self, entry: Entry) -> None:
        """A character is settled. Each is told once, whatever the user does to it later."""

    def note(self, message: str) -> None:
        """There is something to tell the user."""


class Session:
    """Capture, reading and recording have a thread each, so that none of them holds up another."""

    def __init__(
        self,
        source: Source,
        reader: Reader,
        transcript: Transcript,
        listener: Listener,
        *,
        window: "Window | None" = None,
        outputs: Sequence[Path] = (),
        record: Path | None = None,
    ) -> None:
        self._source, self._transcript, self._listener = source, transcript, listener
        self._window = window
        self._keepers = [*map(Keeper, outputs)]
        # The files need them only to learn that settled text has been struck out.
        pace = Pace(0.4, rest=3) if window else Pace(1.5, rest=10) if outputs else None
        self._watcher = Watcher(reader, source, glimpses=pace)
        self._recorder = Recorder(record, source) if record else None
        self._workers: list[Worker] = [*filter(None, (self._watcher, self._recorder))]
        self._feed = Feed(source, [worker.backlog for worker in self._workers])
        self._noted: dict[str, float] = {}
        self._edits: list[list[Edit]] = []
        self._begun = self._quit = False
        self._save_error: InktraceError | None = None

    @property
    def frames(self) -> int:
        """How many the source has given."""
        return self._feed.count

    @property
    def overflows(self) -> int:
        """Frames that the reader was too slow for: dropped, unless the source could wait."""
        return self._watcher.backlog.overflows

    @property
    def reading(self) -> Reading:
        """All that is settled, with the user's corrections."""
        characters = tuple(entry.character for entry in self._transcript.settled)
        notes = (*self._source.warnings, *self._watcher.notes)
        return Reading(self._source.name, characters, self._rotation, notes)

    def run(self, should_stop: Callable[[], bool] = lambda: False) -> None:
        """Read until the source ends, the user quits, or `should_stop`; then settle what remains.

        However it ends, all that was settled is saved and the recording is finished.
        """
        for worker in self._workers:
            worker.start()
        self._feed.start()
        try:
            while not (self._watcher.done.is_set() and self._watcher.news.empty()):
                if self._quit or should_stop():
                    self._feed.stop()
                self._step()
            until = time.perf_counter() + _LAST_LOOK * bool(self._window and self._begun)
            while time.perf_counter() < until and not (self._quit or should_stop()):
                self._step()
        finally:
            try:
                self._close()
            except KeyboardInterrupt:  # impatience must not cost the files
                self._close()
        self._tell_notes()
        errors = (self._save_error, self._feed.error, *(each.error for each in self._workers))
        if failures := [*filter(None, errors)]:
            for other in failures[1:]:  # one of them may say where the recording is kept
                self._listener.note(str(other))
            raise failures[0]

    @property
    def _rotation(self) -> int:
        chosen = self._watcher.turn_to
        return self._watcher.rotation if chosen is None else chosen

    @property
    def _feedback(self) -> dict[Character, Feedback]:
        return {each.character: each.verdict for each in self._transcript.settled if each.verdict}

    def _step(self) -> None:
        showing = self._window is not None and self._begun
        news = []
        with suppress(Empty):
            news.append(self._watcher.news.get(not showing, _POLL))
        if self.frames and not self._begun:
            self._begun = True
            self._listener.note(f"watching {self._source.name}; Ctrl-C stops")
        entries = [*filter(None, map(self._take, news))]
        for keeper in self._keepers:  # first, so that whoever sees a character can count on them
            keeper.update(self.reading, self._feedback)
        for entry in entries:
            self._listener.settled(entry)
        self._tell_notes()
        if self._window and self._feed.latest:
            self._obey(self._window.show(self._feed.latest[0], self._view()))

    def _take(self, news: Character | Glimpse | Erasure) -> Entry | None:
        if isinstance(news, Erasure):
            self._transcript.erase(news.characters)
            return None
        if isinstance(news, Glimpse):
            self._transcript.glimpse(news.characters, news.seconds)
            return None
        return self._transcript.settle(news, self._feed.clock)

    def _tell_notes(self) -> None:
        notes = [*self._source.warnings, *self._watcher.notes]
        if self.overflows:
            notes.append(_TOO_SLOW)
        if self._recorder and self._recorder.cut_short:
            notes.append("the recording has failed; reading goes on")
        elif self._recorder and self._recorder.backlog.overflows and not self._source.can_wait:
            notes.append("the recording is not keeping up, and lacks some frames")
        for note in notes:
            self._tell(note, f"{self._source.name}: ")
        for keeper in self._keepers:
            for note in filter(None, (*keeper.notes, keeper.problem)):
                self._tell(note)

    def _tell(self, note: str, about: str = "") -> None:
        if note not in self._noted:
            self._noted[note] = self._feed.clock
            self._listener.note(about + note)

    def _view(self) -> View:
        now, transcript = self._feed.clock, self._transcript
        recent = [note for note, seconds in self._noted.items() if now - seconds < _ADVICE_SHOWN]
        recent += (f"not saved: {each.problem}" for each in self._keepers if each.problem)
        entries = transcript.entries
        return View(
            characters=tuple((each.character, each.verdict) for each in entries),
            settled=len(transcript.settled),
            selected=transcript.selected,
            checking=transcript.check is not None,
            rotation=self._rotation,
            seconds=now,
            dropped=0 if self._source.can_wait else self.overflows,
            recording=self._recorder is not None and not self._recorder.done.is_set(),
            warning=recent[-1] if recent else "",
            hint="" if entries else _PLACING,
        )

    def _obey(self, key: str | None) -> None:
        match key:
            case "quit":
                self._quit = True
            case "turn":
                self._watcher.turn_to = (self._rotation + 90) % 360
            case "delete":
                self._edits += filter(None, [self._transcript.delete()])
            case "undo":
                self._transcript.undo(self._edits.pop() if self._edits else ())
            case "left" | "right":
                self._transcript.move(1 if key == "right" else -1)
            case str():
                self._edits += filter(None, [self._transcript.choose(int(key) - 1)])

    def _close(self) -> None:
        self._watcher.backlog.close(discard=True)
        self._feed.stop()
        self._watcher.done.wait()
        while not self._watcher.news.empty():
            self._take(self._watcher.news.get())
        try:
            if self.frames:
                steps = (
                    partial(each.finish, self.reading, self._feedback) for each in self._keepers
                )
                all_or_tell(steps, self._listener.note)
        except InktraceError as error:
            self._save_error = error
        finally:
            if self._recorder:
                self._recorder.done.wait()
            self._feed.close()
            if self._window:
                self._window.close()
