"""The private file from which the page's text comes back at the next start.

It is an SQLite database, since that changes a character at a time, outlasts a kill at any moment,
and is locked for just as long as its server lives.
"""

import json
import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import mkstemp

from inktrace._errors import InktraceError
from inktrace.ink import Character, Reading, Snapshot
from inktrace.ink.formats import character_to_json, json_line, reading_from_json

Parts = list[tuple[int, Reading]]
"""Each with the number of its session."""

_OPEN = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = TRUNCATE;
PRAGMA secure_delete = ON;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS characters (id INTEGER PRIMARY KEY, record TEXT, jpeg BLOB, box TEXT);
CREATE TABLE IF NOT EXISTS parts (session INTEGER, head TEXT, ids TEXT);
COMMIT;
"""


class Draft:
    """One server's file in `folder`, which takes in the files of servers that have ended."""

    def __init__(self, folder: Path) -> None:
        self.has_rival = False
        """Whether `recover` met the file of a server that is running."""
        self._folder = folder
        self._files: dict[Path, sqlite3.Connection] = {}
        """Its own comes first. The others go once their text is saved in that."""
        self._ids: dict[Character, int] = {}

    def recover(self, say: Callable[[str], None]) -> Parts:
        """The text that earlier servers left. `say` is told of a file that cannot be read."""
        parts: Parts = []
        with self._reporting():
            for path in sorted(self._folder.glob("*.sqlite"), key=os.path.getmtime):
                try:
                    self._files[path] = _connect(path)
                    parts += self._read(path)
                except (sqlite3.Error, InktraceError, KeyError, TypeError, ValueError) as error:
                    if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                        self.has_rival = True
                    elif isinstance(error, sqlite3.OperationalError):  # it may open the next time
                        self._let_go(path)
                        say(f"{path}: earlier text cannot be read: {error}")
                    else:
                        self._let_go(path)
                        kept = path.rename(path.with_suffix(".damaged"))
                        say(f"earlier text is damaged; its file is kept as {kept}")
        return parts

    def save(self, parts: Parts) -> None:
        """Hold just these. Only the characters that are new are written."""
        with self._reporting():
            if not self._files:
                self._create()
            own, *others = self._files
            with self._files[own] as database:
                ids = self._write(database, parts)
            self._ids = ids
            for path in others:
                self._delete(path)

    def close(self, *, delete: bool) -> None:
        """Let go of the file. An empty one is always deleted."""
        is_empty = len(self._files) == 1 and not self._ids
        for path in list(self._files):
            with suppress(OSError):
                self._delete(path) if delete or is_empty else self._let_go(path)
        with suppress(OSError):
            self._folder.rmdir()

    def _create(self) -> None:
        self._folder.parent.mkdir(0o700, parents=True, exist_ok=True)
        self._folder.mkdir(0o700, exist_ok=True)
        handle, name = mkstemp(".sqlite", "", self._folder)  # which only its owner may read
        os.close(handle)
        try:
            self._files[Path(name)] = _connect(Path(name))
        except sqlite3.Error:
            Path(name).unlink()
            raise

    def _read(self, path: Path) -> Parts:
        database, characters, parts = self._files[path], {}, []
        for number, record, jpeg, box in database.execute("SELECT * FROM characters"):
            (character,) = reading_from_json({"characters": [json.loads(record)]}).characters
            snapshot = Snapshot(jpeg, tuple(json.loads(box))) if jpeg else None
            characters[number] = replace(character, snapshot=snapshot)
        for session, head, ids in database.execute("SELECT * FROM parts ORDER BY rowid"):
            source, notes = json.loads(head)
            own = tuple(characters[each] for each in json.loads(ids))
            parts.append((int(session), Reading(source, own, notes=notes)))
        if len(self._files) == 1:
            self._ids = {character: number for number, character in characters.items()}
        return parts

    def _write(self, database: sqlite3.Connection, parts: Parts) -> dict[Character, int]:
        ids = {
            each: self._ids.get(each) or _insert(database, each)
            for _, reading in parts
            for each in reading.characters
        }
        gone = [(number,) for each, number in self._ids.items() if each not in ids]
        database.executemany("DELETE FROM characters WHERE id = ?", gone)
        database.execute("DELETE FROM parts")
        for session, reading in parts:
            head: Sequence[object] = reading.source, reading.notes
            row = session, json.dumps(head), json.dumps([ids[each] for each in reading.characters])
            database.execute("INSERT INTO parts VALUES (?, ?, ?)", row)
        return ids

    def _let_go(self, path: Path) -> None:
        if database := self._files.pop(path, None):
            database.close()

    def _delete(self, path: Path) -> None:
        self._let_go(path)
        for each in path, path.with_name(f"{path.name}-journal"):
            each.unlink(missing_ok=True)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise InktraceError(f"{self._folder}: cannot write: {cause}") from error


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=0, check_same_thread=False)
    try:
        database.executescript(_OPEN)
    except sqlite3.Error:
        database.close()
        raise
    return database


def _insert(database: sqlite3.Connection, character: Character) -> int:
    photo = character.snapshot
    picture = (photo.jpeg, json.dumps([*map(float, photo.box)])) if photo else (None, None)
    row = json_line(character_to_json(character)), *picture
    return database.execute("INSERT INTO characters VALUES (NULL, ?, ?, ?)", row).lastrowid or 0
