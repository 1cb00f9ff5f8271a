"""All the sessions of one server, and what they share: options, profile, files and keyboard."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from threading import Event

from inktrace._choices import Lang
from inktrace._folders import data_folder
from inktrace.ink import Character, Reading
from inktrace.live import warm_up
from inktrace.reading import Options
from inktrace.web._corrections import Corrections
from inktrace.web._limits import MOST_SESSIONS, Refusal
from inktrace.web._notebook import Notebook
from inktrace.web._session import Session
from inktrace.web._upload import delete_abandoned_uploads

_POLL = 0.05


def default_profile() -> Path:
    """Where the page keeps corrections if no profile is named."""
    return data_folder() / "profile.npz"


class Workspace:
    """Begins with the text of the last run, and must be closed. `say` is given its messages.

    `options.profile` need not exist yet. All the text is kept in each of the `outputs`, and
    `on_text` is given each character that a camera settles.
    """

    def __init__(
        self,
        options: Options,
        say: Callable[[str], None],
        *,
        outputs: Sequence[Path] = (),
        on_text: Callable[[Character], None] | None = None,
    ) -> None:
        self.options, self.types = options, on_text is not None
        self.ready = Event()
        """Set once the reader is loaded and compiled, so that a camera's frames need not wait."""
        self.closed = False
        self.corrections = Corrections(options.profile, data_folder() / "corrections.jsonl")
        self._say, self._on_text = say, on_text
        self._settled: SimpleQueue[Character] = SimpleQueue()
        corrected = self.corrections.applied
        self.sessions = [
            Session(number, options.lang, self.options_for, corrected, self._settled.put)
            for number in range(1, MOST_SESSIONS + 1)
        ]
        self.notebook = Notebook(self.sessions, data_folder() / "drafts", outputs, say)
        delete_abandoned_uploads()
        self._tabs: list[Session] = []
        self._by_recency = list(self.sessions)

    @property
    def readings(self) -> list[Reading]:
        """The text of every session."""
        found = []
        for session in self.sessions:
            with session.lock:
                found += session.document.readings
        return found

    @property
    def unseen(self) -> list[int]:
        """The numbers of the sessions that hold text, and that no tab shows."""
        return [e.number for e in self.sessions if e not in self._tabs and len(e.document)]

    def run(self, should_stop: Callable[[], bool]) -> None:
        """Pass on and save text until `should_stop`, and then settle what remains.

        KeyboardInterrupt gives up the frames that still wait.
        """
        try:
            warm_up(self.options_for(self.options.lang), check=True)
            self.ready.set()
            while not should_stop():
                self._step()
            self._settle(hurry=False)
        except KeyboardInterrupt:
            self._settle(hurry=True)
        finally:
            self.closed = True

    def close(self) -> None:
        """Save all the text."""
        self.notebook.close()

    def options_for(self, lang: Lang) -> Options:
        """With the profile as it is now."""
        profile = self.options.profile
        return replace(self.options, lang=lang, profile=profile if _exists(profile) else None)

    def session(self, number: str) -> Session:
        """The one that a request names."""
        for session in self.sessions:
            if str(session.number) == number:
                return session
        raise Refusal("there is no such session", 404)

    @contextmanager
    def showing(self, number: str, on_phone: bool) -> Iterator[Session]:
        """A page is open. One that names no session gets one that no tab shows: if any holds
        something, the last of those to be left, so that a closed tab comes back with its text."""
        if on_phone:  # not counted: its connection may linger long after it has gone
            yield self.session(number)
            return
        if len(self._tabs) >= MOST_SESSIONS:
            raise Refusal(f"inktrace is open in {MOST_SESSIONS} tabs already; close one", 429)
        free = [each for each in self._by_recency if each not in self._tabs]
        # Of empty ones the first is best, since the QR code in the terminal is its own.
        idle = min(free, key=lambda each: each.number)
        session = self.session(number) if number else next((e for e in free if e.is_in_use), idle)
        self._tabs.append(session)
        try:
            yield session
        finally:
            self._tabs.remove(session)
            self._by_recency.sort(key=lambda each: each is not session)

    def _step(self) -> None:
        time.sleep(_POLL)
        self.notebook.update()
        while not self._settled.empty():
            character = self._settled.get()
            if self._on_text:
                self._on_text(character)

    def _settle(self, *, hurry: bool) -> None:
        unread = [name for each in self.sessions for name in each.close(hurry=hurry)]
        if unread:
            self._say(f"not read: {', '.join(unread)}")
        if not hurry and self._is_reading:
            self._say("reading the last frames; Ctrl-C again skips those that wait")
        while self._is_reading:
            self._step()
        self._step()

    @property
    def _is_reading(self) -> bool:
        return any(each.cameras.is_reading for each in self.sessions)


def _exists(path: Path | None) -> bool:
    return path is not None and path.exists()
