"""The frames around the one that is looked at, decoded before they are asked for.

A step back would otherwise decode everything since the last keyframe, which can take seconds.
"""

from collections.abc import Iterator
from threading import Condition, Thread

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError, explain
from inktrace.capture._frame_index import FrameIndex, Run, Show

_BYTES = 300_000_000
"""For the decoded frames: about a hundred at 1080p."""
_FEWEST, _MOST = 8, 120
_AHEAD, _BEHIND = 0.2, 0.4
"""The shares of the window that are kept ready. The rest fills up behind at no cost, so that the
way from a keyframe need not be decoded again for each step back."""


class _Cursor:
    """A decoder, and how far it has come."""

    def __init__(self) -> None:
        self.run: Run | None = None
        self.next = -1

    def close(self) -> None:
        if self.run:
            self.run.close()
        self.run, self.next = None, -1


class FrameWindow:
    """Gives any frame of a recording, to one thread at a time. Close it when done."""

    def __init__(self, index: FrameIndex) -> None:
        self.index = index
        self._length = int(np.clip(_BYTES // max(index.frame_bytes, 1), _FEWEST, _MOST))
        self._ahead, self._behind = round(_AHEAD * self._length), round(_BEHIND * self._length)
        self._frames: dict[int, Show | str] = {}
        """For a frame that cannot be decoded, the reason."""
        self._at: int | None = None
        self._closed = False
        self._changed = Condition()
        self._thread = Thread(target=self._fill, name="inktrace-window", daemon=True)
        self._thread.start()

    def picture(self, number: int) -> NDArray[np.uint8]:
        """In BGR, as a player shows it. `number` counts the index's `times` from 0."""
        with self._changed:
            self._at = number
            self._frames = {n: each for n, each in self._frames.items() if self._holds(n)}
            self._changed.notify_all()
            self._changed.wait_for(lambda: number in self._frames)
            frame = self._frames[number]
        if isinstance(frame, str):
            raise InktraceError(frame)
        return frame()

    def close(self) -> None:
        """Stop decoding, and let go of the file and the frames."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join()
        self._frames = {}

    def _holds(self, number: int) -> bool:
        return self._at is not None and 0 <= self._at + self._ahead - number < self._length

    def _missing(self) -> Iterator[int]:
        """The nearest first."""
        if (at := self._at) is None:
            return iter(())
        wanted = range(max(at - self._behind, 0), min(at + self._ahead + 1, len(self.index.times)))
        return iter(sorted(set(wanted) - self._frames.keys(), key=lambda n: abs(n - at - 0.25)))

    def _fill(self) -> None:
        # One for each direction, or each would make the other start again from a keyframe.
        forwards, backwards = cursors = _Cursor(), _Cursor()
        while True:
            with self._changed:
                while (wanted := next(self._missing(), None)) is None and not self._closed:
                    self._changed.wait()
                if wanted is None or self._closed:
                    break
                own = backwards if wanted < (self._at or 0) else forwards
            keyframe = self.index.keyframe_for(wanted)
            on_the_way = (each for each in cursors if keyframe <= each.next <= wanted)
            cursor = max(on_the_way, key=lambda each: each.next, default=own)
            if not keyframe <= cursor.next <= wanted:
                cursor.close()
                cursor.run, cursor.next = self.index.run_from(keyframe), keyframe
            found = self._advance(cursor, wanted)
            with self._changed:
                self._frames |= {n: each for n, each in found.items() if self._holds(n)}
                self._changed.notify_all()
        for cursor in cursors:
            cursor.close()

    def _advance(self, cursor: _Cursor, wanted: int) -> dict[int, Show | str]:
        """Decode one frame. If the `wanted` one turns out not to be there, say why."""
        reason = f"frame {wanted} is damaged, and cannot be shown"
        try:
            number, show = next(cursor.run or iter(()))
        except Exception as error:
            cursor.close()
            return {wanted: reason if isinstance(error, StopIteration) else explain(error)}
        cursor.next = max(cursor.next, number + 1)
        return ({wanted: reason} if number > wanted else {}) | {number: show}
