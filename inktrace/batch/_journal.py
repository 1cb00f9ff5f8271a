"""Readings kept until their batch is done, so that an interrupted one repeats no work.

Each is a file in the user's cache folder, named by a digest of all that decides it.
"""

import hashlib
import os
import stat
import time
from contextlib import suppress
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import write_atomically
from inktrace._folders import cache_folder
from inktrace.batch._build import build_name
from inktrace.batch._job import Job, Outcome
from inktrace.batch._wire import format_outcome, parse_outcome
from inktrace.ink import Reading

_KEEP_SECONDS = 30 * 24 * 3600
"""What an abandoned batch left is cleared after this long."""


def key_of(job: Job) -> str | None:
    """Changes if the video, the profile, an option or inktrace does. None if it cannot be told."""
    files = [job.folder / name for name in (job.source, job.options.profile) if name]
    try:
        states = [(path.resolve(), path.stat()) for path in files]
    except (OSError, RuntimeError, ValueError):
        return None
    if job.debug or not all(stat.S_ISREG(state.st_mode) for _, state in states):
        return None
    # The change time moves even when a copying tool puts the modification time back.
    marks = [(path, each.st_size, each.st_mtime_ns, each.st_ctime_ns) for path, each in states]
    return hashlib.sha256(ascii((marks, job.options, build_name())).encode()).hexdigest()


class Journal:
    """The kept readings of all batches."""

    def __init__(self) -> None:
        self._folder = cache_folder() / "batches"

    def holds(self, key: str) -> bool:
        """Whether a reading was kept."""
        return os.access(self._path(key), os.R_OK)

    def save(self, key: str, reading: Reading) -> None:
        """Keep a reading."""
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InktraceError(f"{self._folder}: cannot write: {error.strerror}") from error
        write_atomically(self._path(key), format_outcome(reading))

    def load(self, key: str) -> Outcome | None:
        """None if the file has gone or is damaged: the video is then read again."""
        try:
            return parse_outcome(self._path(key).read_text("utf-8"))
        except (OSError, ValueError, KeyError, TypeError, InktraceError):
            return None

    def clear(self, keys: list[str]) -> None:
        """Drop these readings, and any that are long out of date."""
        with suppress(OSError):
            for key in keys:
                self._path(key).unlink(missing_ok=True)
            for path in self._folder.iterdir():
                if path.stat().st_mtime < time.time() - _KEEP_SECONDS:
                    path.unlink()

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.json"
