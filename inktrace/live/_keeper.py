"""Keeping the ``-o`` file up to date, without losing what was in it or what is written now."""

import time
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory

from inktrace._errors import InktraceError
from inktrace._files import holds_data
from inktrace._folders import data_folder
from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading
from inktrace.ink.formats import format_json_lines, in_a_row, load_document
from inktrace.views import format_of, save

_REST = 20.0
"""A file is not written again before this many times what the last writing took."""
_LOOK_EVERY = 0.5
"""Seconds between looks at whether the file is still there, and between tries after a failure."""
_WHOLE = ("html", "json", "jsonl")
"""The formats that hold all of a reading."""


class Keeper:
    """JSON Lines grows by a line for each character. Other formats, and corrections, replace the
    whole file atomically, less often as it grows.

    It replaces only what it wrote itself or carries on. Anything else under that name is renamed.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.problem: str | None = None
        """Why the file is not up to date, for as long as that lasts."""
        self.notes: list[str] = []
        """Where it has put what the file held before."""
        self._format = format_of(path)
        self._saved: tuple[Character, ...] = ()
        self._own: tuple[int, int] | None = None
        """The size and the checksum of the file as it was last written."""
        self._not_before = self._look_at = 0.0

    def carry_on(self, source: str) -> Reading:
        """What the file holds, if its format keeps it all. The caller goes on to save that too."""
        reading = Reading(source, ())
        if self._format in _WHOLE and self.path.is_file():
            with suppress(InktraceError, OSError), TemporaryDirectory(prefix="inktrace-") as folder:
                found = load_document(self.path, lambda _: None).readings
                reading = Reading(source, tuple(in_a_row([each.characters for each in found])))
                # A file that differs from this holds more, such as verdicts, and is set aside too.
                save(again := Path(folder, "again"), [reading], name=self._format)
                self._own = _mark(again)
        return reading

    def update(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        """Save what has changed, if it is time. Call it often, to learn of a `problem` at once."""
        began = time.perf_counter()
        changed = reading.characters != self._saved
        is_due = changed and not self.problem and began >= self._not_before
        if not is_due and began < self._look_at:
            return
        self._look_at = began + _LOOK_EVERY
        try:
            if not self.path.parent.is_dir():
                raise InktraceError(f"{self.path}: cannot write: its folder is gone")
            vanished = bool(self._saved) and not self.path.exists()
            if (changed or vanished) and began >= self._not_before:
                self._write(reading, feedback)
                self.problem = None
            elif not changed and not vanished:
                self.problem = None
        except (InktraceError, OSError) as error:
            self.problem = self._explained(error)

    def finish(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        """Save everything now: under another name, which the error gives, if need be."""
        try:
            self._replace(reading, feedback)
        except (InktraceError, OSError) as error:
            problem = self._explained(error)
            for folder in self.path.parent, data_folder():
                with suppress(InktraceError, OSError):
                    if folder != self.path.parent:
                        folder.mkdir(0o700, parents=True, exist_ok=True)
                    spare = _dated(folder / self.path.name, time.time())
                    save(spare, [reading], feedback)
                    problem += f"; it is kept as {spare}"
                    break
            raise InktraceError(problem) from error

    def _write(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        began, known = time.perf_counter(), len(self._saved)
        grows = 0 < known < len(reading.characters) and reading.characters[:known] == self._saved
        if not (self._format == "jsonl" and grows and self._append(reading.characters[known:])):
            self._replace(reading, feedback)
        self._saved = reading.characters
        if self._format != "jsonl":
            ended = time.perf_counter()
            self._not_before = ended + _REST * (ended - began)

    def _append(self, characters: Sequence[Character]) -> bool:
        if not (self._own and self.path.exists() and self.path.stat().st_size == self._own[0]):
            return False
        lines = format_json_lines(characters).encode()
        with self.path.open("ab") as file:
            file.write(lines)
        self._own = self._own[0] + len(lines), zlib.crc32(lines, self._own[1])
        return True

    def _replace(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        if holds_data(self.path) and _mark(self.path) != self._own:
            old = self.path.resolve()
            aside = old.rename(_dated(old, old.stat().st_mtime))
            self.notes.append(f"{self.path}: what it held before is kept as {aside.name}")
            self.path.touch(aside.stat().st_mode & 0o777)  # private notes stay private
        save(self.path, [reading], feedback)
        self._own = _mark(self.path)

    def _explained(self, error: InktraceError | OSError) -> str:
        if isinstance(error, OSError):
            return f"{self.path}: cannot write: {error.strerror or error}"
        return str(error)


def _mark(path: Path) -> tuple[int, int]:
    content = path.read_bytes()
    return len(content), zlib.crc32(content)


def _dated(path: Path, timestamp: float) -> Path:
    """A free name beside `path`, such as ``notes-2027-03-14-0926.html``."""
    stem = f"{path.stem}-{datetime.fromtimestamp(timestamp):%Y-%m-%d-%H%M}"
    names = (path.with_stem(stem + end) for end in chain([""], (f"-{n}" for n in count(2))))
    return next(each for each in names if not each.exists())
