"""What one server takes, and the refusal of anything more."""

import time

from inktrace._errors import InktraceError

MOST_SESSIONS = 4
"""Also the most tabs. Each may be reading, which takes a core; and each keeps, for its events, one
of the six connections that a browser makes to a host."""
MOST_CONNECTIONS = 100
MOST_CHARACTERS = 20_000
"""In the text of one session."""
MOST_PRACTISED = 200
"""Characters in a list to practise."""
MOST_UNDONE = 1000
"""Edits of one session that can be taken back."""
MOST_NOTES = 500
"""Messages that a session keeps for its page."""

MAX_VIDEO_BYTES = 2 * 2**30
MAX_INK_BYTES = 64 * 2**20
"""Less than for the commands: an ink file is read whole, beside other people's sessions."""
MOST_FILES, MAX_FILES_BYTES = 100, 4 * 2**30
"""That wait to be read in one session. The page holds on to any more."""
MAX_COMMAND_BYTES = 8192
MAX_EDIT_BYTES = 2**20
"""Of one edit of labels, which may hold a drawn line or the whole text."""

MAX_FRAME_SIDE = 2200
"""In pixels. The reader would halve a larger frame."""
MOST_FRAMES, MAX_BATCH_BYTES = 30, 16 * 2**20
"""In one request."""
MOST_WAITING, MAX_WAITING_BYTES = 900, 64 * 2**20
"""Frames of one session that are not read yet."""

REQUESTS_PER_SECOND = 100
"""For one session. A camera needs up to 30."""
STALLED = 30.0
"""Seconds for which the rest of a request is waited for."""


class Refusal(InktraceError):
    """A request that is turned down, with its HTTP status."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


class RateLimit:
    """A token bucket that holds two seconds' worth."""

    def __init__(self) -> None:
        self._tokens, self._at = 2.0 * REQUESTS_PER_SECOND, time.monotonic()

    def take(self) -> None:
        """Count a request, or refuse it."""
        now, rate = time.monotonic(), REQUESTS_PER_SECOND
        self._tokens, self._at = min(self._tokens + (now - self._at) * rate, 2.0 * rate), now
        if self._tokens < 1:
            raise Refusal(f"more than {rate} requests a second; slow down", 429)
        self._tokens -= 1
