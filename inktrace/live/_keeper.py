"""Keeping the ``-o`` file up to date, so that a sudden end loses as little as can be."""

import os
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace.feedback import Feedback
from inktrace.ink import Character, Reading
from inktrace.ink.formats import format_json_lines
from inktrace.views import format_of, save

_REST = 20.0
"""A file is not written again before this many times what the last writing took."""


class Keeper:
    """JSON Lines grows by a line for each character. Other formats, and corrections, replace the
    whole file atomically, less often as it grows."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._by_line = format_of(path) == "jsonl"
        self._saved: tuple[Character, ...] = ()
        self._exists = False
        self._not_before = 0.0

    def update(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        """Save what has changed, if it is time. After a failure, the next change tries again."""
        known, characters = self._saved, reading.characters
        began = time.perf_counter()
        if characters == known or (began < self._not_before and not self._by_line):
            return
        grows = self._by_line and self._exists and characters[: len(known)] == known
        self._saved, self._exists = characters, False
        if grows and self._path.exists():
            with suppress(OSError):
                with self._path.open("ab") as file:
                    file.write(format_json_lines(characters[len(known) :]).encode())
                self._exists = True
        if not self._exists:
            with suppress(InktraceError):  # `finish` reports it, if it lasts
                save(self._path, [reading], feedback)
                self._exists = True
        ended = time.perf_counter()
        self._not_before = ended + _REST * (ended - began)

    def finish(self, reading: Reading, feedback: Mapping[Character, Feedback]) -> None:
        """Save everything now: under another name, which the error gives, if need be."""
        try:
            save(self._path, [reading], feedback)
        except InktraceError as error:
            stem, dot, endings = self._path.name.partition(".")
            spare = self._path.with_name(f"{stem}-{os.urandom(6).hex()}{dot}{endings}")
            try:
                save(spare, [reading], feedback)
            except InktraceError:
                raise error from None
            raise InktraceError(f"{error}; it is kept as {spare}") from error
