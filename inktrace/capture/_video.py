"""A recorded video as timed frames, decoded on a thread while the caller works."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from queue import Empty, Queue
from threading import Event, Thread
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from inktrace.capture._decoder import has_one_thread
from inktrace.capture._frame_files import FrameFiles
from inktrace.capture._frame_names import is_numbered
from inktrace.capture._video_file import TimedFrame, VideoFile

_QUEUE_BYTES = 12_000_000
"""Frames decoded ahead, by their full size: 4 at 720p, as a reader pauses at every fifth."""

_Prepared = TypeVar("_Prepared")


class Video:
    """Iterates once over ``(frame, seconds)``: BGR, as a player shows it, timed from the first.

    `path` is a file, or a folder or pattern of numbered frames that were taken at `fps`.
    What cannot be used raises `InktraceError` at once. Use it in a ``with`` block.
    """

    def __init__(self, path: str | os.PathLike[str], fps: float | None = None) -> None:
        self.path = Path(path)
        self.share_done = 0.0
        """From 0 to 1, for progress bars only: it rests on the length that the file claims."""
        self._stop = Event()
        self._thread: Thread | None = None
        with ExitStack() as resources:
            numbered = is_numbered(self.path)
            source = FrameFiles(self.path, fps) if numbered else VideoFile(self.path, resources)
            self.fps = source.fps
            """The nominal rate. Frames carry their own times."""
            self.warnings = source.warnings
            """What was wrong with the file, without its name. Complete after the last frame."""
            self._claimed_seconds = source.claimed_seconds
            self._decoded = iter(source)
            self._opening = list(islice(self._decoded, 2))
            self._resources = resources.pop_all()
        depth = int(np.clip(_QUEUE_BYTES // self._opening[0][0].nbytes, 2, 32))
        self._queue: Queue[tuple[Any, float] | Exception | None] = Queue(depth)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[TimedFrame]:
        return self.prepared(lambda frame, seconds: (frame, seconds))

    def prepared(
        self, prepare: Callable[[NDArray[np.uint8], float], _Prepared]
    ) -> Iterator[_Prepared]:
        """Iterate over ``prepare(frame, seconds)``, which runs on the decoding thread."""
        if not self._opening or self._stop.is_set():
            raise RuntimeError("a Video is read once, before it is closed")
        while self._opening:
            yield prepare(*self._opening.pop(0))
        items = ((prepare(frame, seconds), seconds) for frame, seconds in self._decoded)
        for item, seconds in items if has_one_thread() else self._from_thread(items):
            if self._claimed_seconds > 0:
                self.share_done = min(seconds / self._claimed_seconds, 1.0)
            yield item
        self.share_done = 1.0

    def close(self) -> None:
        """Stop decoding and let go of the file."""
        self._stop.set()
        while self._thread and self._thread.is_alive():
            try:
                self._queue.get_nowait()  # makes room, in case the thread waits for it
            except Empty:
                self._thread.join(0.01)
        self._resources.close()

    def _from_thread(self, items: Iterator[tuple[Any, float]]) -> Iterator[tuple[Any, float]]:
        self._thread = Thread(
            target=self._fill_queue, args=(items,), name="inktrace-decode", daemon=True
        )
        self._thread.start()
        while not self._stop.is_set() and (item := self._queue.get()) is not None:
            if isinstance(item, Exception):
                raise item
            yield item

    def _fill_queue(self, items: Iterator[tuple[Any, float]]) -> None:
        try:
            for item in items:
                self._queue.put(item)
                if self._stop.is_set():
                    return
        except Exception as error:
            self._queue.put(error)
        else:
            self._queue.put(None)


def paced(frames: Iterable[TimedFrame]) -> Iterator[TimedFrame]:
    """Each frame when its time has come."""
    start = time.perf_counter()
    for frame, seconds in frames:
        time.sleep(max(0.0, start + seconds - time.perf_counter()))
        yield frame, seconds
