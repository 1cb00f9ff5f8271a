"""Standard output and error may fail at any moment: a pipe closes, or a disk fills."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from inktrace.cli._console import say

_CLOSED = (errno.EPIPE, errno.ECONNRESET, errno.EINVAL)
"""A closed pipe or socket; and a closed pipe on Windows."""


class _Guarded:
    """A stream that remembers its first failure, and takes anything after that."""

    def __init__(self, stream: TextIO, *, vital: bool) -> None:
        self.vital = vital
        """Whether a failure is also raised, which ends the command."""
        self.failure: OSError | None = None
        self._stream = stream
        self._is_terminal = stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
        except OSError as error:
            self._fail(error)
        return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._fail(error)

    def lost_output(self) -> bool:
        """Whether it failed for any other cause than that its reader left."""
        if self.failure is None:
            return False
        hung_up = self._is_terminal and self.failure.errno == errno.EIO
        return not hung_up and self.failure.errno not in _CLOSED

    def _fail(self, error: OSError) -> None:
        self.failure = self.failure or error
        with suppress(OSError):
            discard(self._stream)
        if self.vital:
            raise error


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Both streams in UTF-8. Results that are lost cost one line and exit status 1."""
    before = sys.stdout, sys.stderr
    for stream in before:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A stream that was closed from the start is None.
    results = _Guarded(sys.stdout or io.StringIO(), vital=True)
    sys.stdout, sys.stderr = results, _Guarded(sys.stderr or io.StringIO(), vital=False)
    try:
        yield
    except OSError as error:
        if error is not results.failure:
            raise
        sys.exit(1)
    finally:
        results.vital = False
        results.flush()
        if results.failure and results.lost_output():
            say(f"standard output: cannot write: {results.failure.strerror}")
        sys.stdout, sys.stderr = before
        if results.lost_output():
            sys.exit(1)


def outlive_standard_output() -> None:
    """Go on even if nothing more can be printed, since there is a file to write."""
    if isinstance(sys.stdout, _Guarded):
        sys.stdout.vital = False


def discard(stream: TextIO) -> None:
    """Send a stream nowhere, or Python would fail again when it flushes it on leaving."""
    number = stream.fileno()
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, number)
    os.close(nowhere)
