"""A dropped file: kept in a folder of its own for as long as it is being read."""

import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import gettempdir, mkdtemp
from threading import Event

from filelock import FileLock

from inktrace._errors import Failure, InktraceError
from inktrace.batch import Job
from inktrace.ink import Character, Reading
from inktrace.ink.formats import in_a_row, is_ink, load_document
from inktrace.reading import InkReader, Options
from inktrace.web import _limits as limit
from inktrace.web._limits import Refusal

_LONGEST_NAME = 120
_PREFIX = "inktrace-upload-"

_Corrected = Callable[[Character], Character]


def delete_abandoned_uploads() -> None:
    """Those of a server that was killed. One that is running holds a lock on each of its own."""
    for folder in Path(gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # also if it is locked, or another user's
            if not folder.is_symlink() and any(folder.glob("upload*")):
                with _lock(folder):
                    pass
                shutil.rmtree(folder)


def _lock(folder: Path) -> FileLock:
    return FileLock(folder / "lock", timeout=0, thread_local=False)


class Upload:
    """The `name` is only ever shown. No part of it but a plain ending reaches the file system."""

    def __init__(self, name: str, size: int) -> None:
        name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))
        self.name = name[-_LONGEST_NAME:] or "file"
        self.size, self.share_read = size, 0.0
        self.cancelled = Event()
        ending = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}$", name)
        self.path = Path(mkdtemp(prefix=_PREFIX), "upload" + (ending[0] if ending else ""))
        self._lock = _lock(self.path.parent)
        self._lock.acquire()

    def check_size(self, size: int, most: int = limit.MAX_VIDEO_BYTES) -> None:
        """Refuse a file past the limit."""
        if size > most:
            raise Refusal(
                f"{self.name}: is larger than the limit of {most >> 20} MB; "
                "use the inktrace command for it",
                413,
            )

    def read(self, options: Options, corrected: _Corrected) -> Reading:
        """What the file holds, `corrected` unless it is labelled. Messages give its `name`."""
        try:
            reading = (self._ink if is_ink(self.path) else self._video)(options, corrected)
        except InktraceError as error:
            raise InktraceError(self._named(str(error))) from error
        notes = reading.notes or ["no writing was found"] * (not reading.characters)
        return replace(reading, source=self.name, notes=tuple(notes))

    def delete(self) -> None:
        """Remove the file and its folder."""
        self._lock.release()
        shutil.rmtree(self.path.parent, ignore_errors=True)

    def _video(self, options: Options, corrected: _Corrected) -> Reading:
        outcome = Job(str(self.path), options).run(self._progress)
        if isinstance(outcome, Failure):
            raise InktraceError(outcome.error)
        return replace(outcome, characters=tuple(map(corrected, outcome.characters)))

    def _ink(self, options: Options, corrected: _Corrected) -> Reading:
        self.check_size(self.path.stat().st_size, limit.MAX_INK_BYTES)
        warnings: list[str] = []
        document = load_document(self.path, warnings.append)
        if len(document.characters) > limit.MOST_CHARACTERS:
            raise Refusal(
                f"{self.name}: holds more than the limit of {limit.MOST_CHARACTERS:,} characters"
            )
        reader, characters = InkReader(options), []
        inks = in_a_row([reader.split(each).characters for each in document.readings])
        labels = {each.char for each in document.characters}  # they may be corrections made here
        for done, ink in enumerate(inks, 1):
            read = reader.completed(ink)
            characters.append(read if ink.char and ink.char in labels else corrected(read))
            self._progress(done / len(inks))
        notes = [self._named(each).removeprefix(f"{self.name}: ") for each in warnings]
        return Reading(self.name, tuple(characters), notes=notes)

    def _progress(self, share: float) -> None:
        if self.cancelled.is_set():
            raise InktraceError(f"{self.path}: cancelled")
        self.share_read = share

    def _named(self, message: str) -> str:
        return message.replace(str(self.path), self.name)
