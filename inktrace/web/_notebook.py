"""Where the text of all sessions is kept: in the private draft, and in any ``-o`` file."""

import os
import time
from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256
from pathlib import Path

from inktrace._errors import InktraceError, all_or_tell
from inktrace.ink import Character, Reading
from inktrace.ink.formats import in_a_row
from inktrace.live import Keeper
from inktrace.web._document import part_of
from inktrace.web._draft import Draft, Parts
from inktrace.web._session import Session

_SOURCE = "camera"
_RETRY = 1.0  # seconds


class Notebook:
    """Puts the text of the last run into the `sessions`, and then follows their changes.

    The first of the `outputs` names a draft under `drafts`, which lasts until all are saved.
    """

    def __init__(
        self,
        sessions: Sequence[Session],
        drafts: Path,
        outputs: Sequence[Path],
        say: Callable[[str], None],
    ) -> None:
        self.outputs, self._sessions, self._say = outputs, sessions, say
        self._keepers = [*map(Keeper, outputs)]
        name = sha256(os.fsencode(outputs[0].resolve())).hexdigest()[:16] if outputs else "page"
        self._draft = Draft(drafts / name)
        self._draft_problem: str | None = None
        self._said: str | None = None
        self._retry_at = 0.0
        self._versions: list[int] = []
        self._parts: Parts = []
        self._drafted: object = None
        self._settled: list[list[Character]] = []
        self._reading: Reading | None = None
        self._restore()
        self._gather()
        self._save_draft()

    @property
    def problem(self) -> str | None:
        """Why the text is not being saved, for as long as that lasts."""
        problems = [each.problem for each in self._keepers] or [self._draft_problem]
        return next(filter(None, problems), None)

    def update(self) -> None:
        """Save what has changed. Call it often."""
        if self._gather() or (self._draft_problem and time.monotonic() > self._retry_at):
            self._save_draft()
        for keeper in self._keepers:
            keeper.update(self._reading or Reading(_SOURCE, ()), {})
        self._tell()

    def close(self) -> None:
        """Save everything now."""
        self._gather()
        self._save_draft()
        is_saved = False
        try:
            if self._keepers and self._reading:
                all_or_tell(
                    (partial(e.finish, self._reading, {}) for e in self._keepers), self._say
                )
                shown = sum(len(reading.characters) for _, reading in self._parts)
                is_saved = shown == len(self._reading.characters)
        finally:
            self._draft.close(delete=is_saved)
        self._tell()

    def _restore(self) -> None:
        parts = self._draft.recover(self._say)
        if self._keepers and self._draft.has_rival:
            self._draft.close(delete=False)
            raise InktraceError(f"{self.outputs[0]}: another `inktrace serve` is writing to it")
        if parts:
            self._say("the text of the last run is back on the page")
        for keeper in self._keepers:
            if not parts and (earlier := keeper.carry_on(_SOURCE)).characters:
                self._say(f"{keeper.path}: carrying on after what it holds")
                parts = [(1, earlier)]
        for number, reading in parts:
            session = self._sessions[(number - 1) % len(self._sessions)]
            with session.changing():
                session.document.add(part_of(reading))

    def _gather(self) -> bool:
        versions = [each.version for each in self._sessions]
        if versions == self._versions:
            return False
        self._versions, self._parts, settled = versions, [], []
        for session in self._sessions:
            with session.lock:
                self._parts += ((session.number, each) for each in session.document.readings)
                settled += session.document.settled
        if settled != self._settled:
            self._settled, self._reading = settled, Reading(_SOURCE, tuple(in_a_row(settled)))
        return True

    def _save_draft(self) -> None:
        contents = [(number, each.characters, each.notes) for number, each in self._parts]
        try:
            if contents != self._drafted:
                self._draft.save(self._parts)
            self._drafted, self._draft_problem = contents, None
        except InktraceError as error:
            self._draft_problem, self._retry_at = str(error), time.monotonic() + _RETRY

    def _tell(self) -> None:
        for keeper in self._keepers:
            while keeper.notes:
                self._say(keeper.notes.pop(0))
        if (problem := self.problem) != self._said:
            self._said = problem
            self._say(problem or "the text is being saved again")
