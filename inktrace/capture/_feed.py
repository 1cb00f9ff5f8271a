"""Frames taken from a source as they come, on a thread, and kept for those who are slower."""

import time
from collections.abc import Iterator, Sequence
from math import inf
from threading import Condition, Event, Thread

from inktrace.capture._sources import Source
from inktrace.capture._video_file import TimedFrame

_MOST_BYTES = 150_000_000
"""Of frames that wait: 1.8 s at 720p and 30 a second."""
_MOST_FRAMES = 120
"""However small they are, or a slow computer would fall ever further behind."""
_FEWEST_FRAMES = 3
_CLOSING = 1.0
"""Seconds to wait for a source that is stuck in a read."""


class Backlog:
    """A bounded queue of frames, from one thread to another, which iterates over it.

    When it is full it drops the frame that leaves the shortest gap. A stall then costs frame rate,
    which tracing survives, and not a stretch of time with whole strokes in it.
    """

    def __init__(self, most_bytes: int = _MOST_BYTES) -> None:
        self.overflows = 0
        """Frames that found it full: each cost a dropped frame, or a wait."""
        self._most_bytes = most_bytes
        self._frames: list[TimedFrame] = []
        self._changed = Condition()
        self._closed = False

    def __len__(self) -> int:
        return len(self._frames)

    def __iter__(self) -> Iterator[TimedFrame]:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._frames or self._closed)
                if not self._frames:
                    return
                item = self._frames.pop(0)
                self._changed.notify_all()
            yield item

    def put(self, item: TimedFrame, *, wait: bool = False) -> None:
        """Add a frame. If there is no room, `wait` for some, or else drop an earlier frame."""
        room = min(max(self._most_bytes // item[0].nbytes, _FEWEST_FRAMES), _MOST_FRAMES)
        with self._changed:
            self.overflows += len(self._frames) >= room
            if wait:
                self._changed.wait_for(lambda: len(self._frames) < room or self._closed)
            if self._closed:
                return
            self._frames.append(item)
            while len(self._frames) > room:
                times = [seconds for _, seconds in self._frames]
                inner = range(1, len(times) - 1)
                del self._frames[min(inner, key=lambda at: times[at + 1] - times[at - 1])]
            self._changed.notify_all()

    def close(self, *, discard: bool = False) -> None:
        """Take no more frames. Iteration ends after those that wait, unless they are discarded."""
        with self._changed:
            self._closed = True
            if discard:
                self._frames.clear()
            self._changed.notify_all()


class Feed:
    """Puts every frame of a source into each of the backlogs, and closes them at its end."""

    def __init__(self, source: Source, backlogs: Sequence[Backlog]) -> None:
        self.source = source
        self.latest: TimedFrame | None = None
        self.count = 0
        self.error: Exception | None = None
        """What ended the source, if it did not end well."""
        self._backlogs = backlogs
        self._origin = inf
        self._stopped = Event()
        self._thread = Thread(target=self._run, name="inktrace-capture", daemon=True)

    @property
    def clock(self) -> float:
        """The stream's time now, which runs on while frames wait."""
        return max(time.perf_counter() - self._origin, 0.0)

    def start(self) -> None:
        """Begin to take frames."""
        self._thread.start()

    def stop(self) -> None:
        """Take no more frames. Does not wait."""
        self._stopped.set()
        for backlog in self._backlogs:
            backlog.close()

    def close(self) -> None:
        """Stop, and close the source unless it is in the middle of a read, which would crash."""
        self.stop()
        if self._thread.is_alive():
            self._thread.join(_CLOSING)
        if not self._thread.is_alive():
            self.source.close()

    def _run(self) -> None:
        try:
            for item in self.source:
                if self._stopped.is_set():
                    break
                # The frame that was least delayed tells best when the stream began.
                self._origin = min(self._origin, time.perf_counter() - item[1])
                self.latest = item
                self.count += 1
                for backlog in self._backlogs:
                    backlog.put(item, wait=self.source.can_wait)
        except Exception as error:
            if not self._stopped.is_set():
                self.error = error
        finally:
            self.stop()
