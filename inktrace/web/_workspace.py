"""All the sessions of one server, and what they share: options, profile and keyboard."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock

from inktrace._choices import Lang
from inktrace._errors import InktraceError
from inktrace._folders import data_folder
from inktrace.batch import Options
from inktrace.ink import Character, Reading, as_strokes
from inktrace.ink.formats import in_a_row
from inktrace.live import Keeper, warm_up
from inktrace.recognition import Sample, add_to_profile
from inktrace.web._limits import MOST_SESSIONS, Refusal
from inktrace.web._session import Session

_POLL = 0.05


def default_profile() -> Path:
    """Where the page keeps corrections if no profile is named."""
    return data_folder() / "profile.npz"


class Workspace:
    """`options.profile` need not exist yet. All the text is kept in the file `output`, and
    `on_text` is given each character that a camera settles."""

    def __init__(
        self,
        options: Options,
        *,
        output: Path | None = None,
        on_text: Callable[[Character], None] | None = None,
    ) -> None:
        self.options, self.types = options, on_text is not None
        self.ready = Event()
        """Set once the reader is loaded and compiled, so that a camera's frames need not wait."""
        self.closed = False
        self._keeper, self._on_text = Keeper(output) if output else None, on_text
        self._gathered_versions: list[int] = []
        self._kept_parts: list[list[Character]] = []
        self._kept = Reading("camera", ())
        self._settled: SimpleQueue[Character] = SimpleQueue()
        self.sessions = [
            Session(number, options.lang, self.options_for, self._settled.put)
            for number in range(1, MOST_SESSIONS + 1)
        ]
        self._tabs: list[Session] = []
        self._last_left = self.sessions[0]
        self._learning = Lock()

    @property
    def readings(self) -> list[Reading]:
        """The text of every session."""
        found = []
        for session in self.sessions:
            with session.lock:
                found += session.document.readings
        return found

    def run(self, should_stop: Callable[[], bool], say: Callable[[str], None]) -> None:
        """Pass on and save text until `should_stop`; then settle what remains, and save that.

        KeyboardInterrupt gives up the frames that still wait.
        """
        try:
            try:
                warm_up(self.options_for(self.options.lang), check=True)
                self.ready.set()
                while not should_stop():
                    self._step()
                self._settle(say, hurry=False)
            except KeyboardInterrupt:
                self._settle(say, hurry=True)
        finally:
            self.closed = True
        if self._keeper and self._kept.characters:
            self._keeper.finish(self._kept, {})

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
    def showing(self, number: str | None, on_phone: bool) -> Iterator[Session]:
        """A page is open. One that names no session gets one that no tab shows: the last to be
        left, so that a closed tab comes back with its text."""
        if on_phone:  # not counted: its connection may linger long after it has gone
            yield self.session(number or "1")
            return
        if len(self._tabs) >= MOST_SESSIONS:
            raise Refusal(f"inktrace is open in {MOST_SESSIONS} tabs already; close one", 429)
        free = (each for each in (self._last_left, *self.sessions) if each not in self._tabs)
        session = self.session(number) if number else next(free)
        self._tabs.append(session)
        try:
            yield session
        finally:
            self._tabs.remove(session)
            self._last_left = session

    def learn(self, char: str, character: Character) -> None:
        """Add a sample to the profile."""
        if (profile := self.options.profile) is None:
            raise Refusal("only the default engine uses a profile")
        with self._learning:
            try:
                profile.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InktraceError(f"{profile}: cannot write: {error.strerror}") from error
            add_to_profile(profile, [Sample.of(char, as_strokes(character.upright()))])

    def _step(self) -> None:
        time.sleep(_POLL)
        while not self._settled.empty():
            character = self._settled.get()
            if self._on_text:
                self._on_text(character)
        if self._keeper:
            self._gather()
            self._keeper.update(self._kept, {})  # it may have put off a change

    def _gather(self) -> None:
        """Clearing the page leaves the file as it is, until there is something new to save."""
        versions = [each.version for each in self.sessions]
        if versions == self._gathered_versions:
            return
        self._gathered_versions, parts = versions, []
        for session in self.sessions:
            with session.lock:
                parts += session.document.settled
        if parts and parts != self._kept_parts:
            self._kept_parts, self._kept = parts, Reading("camera", tuple(in_a_row(parts)))

    def _settle(self, say: Callable[[str], None], *, hurry: bool) -> None:
        for session in self.sessions:
            session.close(hurry=hurry)
        if not hurry and any(each.is_reading for each in self.sessions):
            say("reading the last frames; Ctrl-C again skips those that wait")
        while any(each.is_reading for each in self.sessions):
            self._step()
        self._step()


def _exists(path: Path | None) -> bool:
    return path is not None and path.exists()
