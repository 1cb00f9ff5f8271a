"""A dropped file: kept in a folder of its own for as long as it is being read."""

import re
import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp
from threading import Event

from inktrace._errors import Failure, InktraceError
from inktrace.batch import InkReader, Job, Options
from inktrace.ink import Reading
from inktrace.ink.formats import in_a_row, is_ink, load_document
from inktrace.web import _limits as limit
from inktrace.web._limits import Refusal

_LONGEST_NAME = 120


class Upload:
    """The `name` is only ever shown. No part of it but a plain ending reaches the file system."""

    def __init__(self, name: str) -> None:
        name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))
        self.name = name[-_LONGEST_NAME:] or "file"
        self.share_read = 0.0
        self.cancelled = Event()
        ending = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}$", name)
        self.path = Path(mkdtemp(prefix="inktrace-"), "upload" + (ending[0] if ending else ""))

    def check_size(self, size: int, most: int = limit.MAX_VIDEO_BYTES) -> None:
        """Refuse a file past the limit."""
        if size > most:
            cause = f"is larger than the limit of {most >> 20} MB; use the inktrace command for it"
            raise Refusal(f"{self.name}: {cause}", 413)

    def read(self, options: Options) -> Reading:
        """What the file holds. Messages give its `name`."""
        try:
            reading = self._ink(options) if is_ink(self.path) else self._video(options)
        except InktraceError as error:
            raise InktraceError(self._named(str(error))) from error
        notes = reading.notes or ["no writing was found"] * (not reading.characters)
        return replace(reading, source=self.name, notes=tuple(notes))

    def delete(self) -> None:
        """Remove the file and its folder."""
        shutil.rmtree(self.path.parent, ignore_errors=True)

    def _video(self, options: Options) -> Reading:
        outcome = Job(str(self.path), options).run(self._progress)
        if isinstance(outcome, Failure):
            raise InktraceError(outcome.error)
        return outcome

    def _ink(self, options: Options) -> Reading:
        self.check_size(self.path.stat().st_size, limit.MAX_INK_BYTES)
        warnings: list[str] = []
        document = load_document(self.path, warnings.append)
        if len(document.characters) > limit.MOST_CHARACTERS:
            cause = f"holds more than the limit of {limit.MOST_CHARACTERS:,} characters"
            raise InktraceError(f"{self.name}: {cause}")
        reader, characters = InkReader(options), []
        inks = in_a_row([reader.split(each).characters for each in document.readings])
        for done, ink in enumerate(inks, 1):
            characters.append(reader.completed(ink))  # a label may be a correction made here
            self._progress(done / len(inks))
        notes = [self._named(each).removeprefix(f"{self.name}: ") for each in warnings]
        return Reading(self.name, tuple(characters), notes=notes)

    def _progress(self, share: float) -> None:
        if self.cancelled.is_set():
            raise InktraceError(f"{self.path}: cancelled")
        self.share_read = share

    def _named(self, message: str) -> str:
        return message.replace(str(self.path), self.name)
