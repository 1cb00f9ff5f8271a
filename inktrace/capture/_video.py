"""A video file as timed frames, decoded on a thread while the caller works."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from queue import Empty, Queue
from threading import Event, Thread
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._container import is_cut_short

TimedFrame: TypeAlias = tuple[NDArray[np.uint8], float]

MAX_FRAME_SIDE = 8192
"""In pixels. 8K video is 7680 wide."""
_QUEUE_BYTES = 64_000_000
"""Frames decoded ahead, by their full size: 23 at 720p, 2 at 4K."""
_RETRIES = 2000
"""Failed reads in a row that mean the end, not a damaged stretch. Higher is more patient."""
_RETRIES_AT_THE_END = 8
"""The same, once the length that the file claims has been read. It saves time, and no more."""
_USUAL_FPS = 30.0

_Prepared = TypeVar("_Prepared")
_one_thread = False


def keep_to_one_thread() -> None:
    """For a process that has one core, where more threads only get in each other's way."""
    global _one_thread
    _one_thread = True
    cv2.setNumThreads(1)


class Video:
    """Iterates once over ``(frame, seconds)``: BGR, as a player shows it, timed from the first.

    A file that cannot be used raises `InktraceError` at once. Use it in a ``with`` block.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.warnings: list[str] = []
        """What was wrong with the file, without its name. Complete after the last frame."""
        self.share_done = 0.0
        """From 0 to 1, for progress bars only: it rests on the length that the file claims."""
        self._stop = Event()
        self._thread: Thread | None = None
        with ExitStack() as resources:
            self._capture, self._cut_short = _open(self.path, resources)
            fps = self._capture.get(cv2.CAP_PROP_FPS)
            self.fps = fps if 0 < fps < 1000 else _USUAL_FPS
            """The nominal rate. Frames carry their own times."""
            self._claimed_seconds = self._capture.get(cv2.CAP_PROP_FRAME_COUNT) / self.fps
            self._decoded = self._decode()
            self._opening = self._first_two()
            self._resources = resources.pop_all()
        depth = int(np.clip(_QUEUE_BYTES // self._opening[0][0].nbytes, 1, 32))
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
        for item, seconds in items if _one_thread else self._from_thread(items):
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

    def _first_two(self) -> list[TimedFrame]:
        width = int(self._capture.get(cv2.CAP_PROP_FRAME_WIDTH))
        height = int(self._capture.get(cv2.CAP_PROP_FRAME_HEIGHT))
        if max(width, height) > MAX_FRAME_SIDE:
            raise InktraceError(
                f"{self.path}: frames of {width}×{height} are past the limit of "
                f"{MAX_FRAME_SIDE} pixels a side; scale the video down"
            )
        first, second = next(self._decoded, None), next(self._decoded, None)
        if first is None or (second is None and self._cut_short):
            cause = "is cut short" if self._cut_short else "is damaged, or its codec is unknown"
            raise InktraceError(f"{self.path}: no video can be decoded: the file {cause}")
        if second is None:
            raise InktraceError(
                f"{self.path}: is a still image; inktrace needs a video of the writing being done"
            )
        return [first, second]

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

    def _patience(self, seconds: float) -> int:
        return _RETRIES_AT_THE_END if 0 < self._claimed_seconds < seconds + 0.5 else _RETRIES

    def _decode(self) -> Iterator[TimedFrame]:
        origin, last_stamp = 0.0, 0.0
        seconds = -1 / self.fps
        first_damage = None
        failures = 0
        while failures < self._patience(seconds):
            try:
                found, frame = self._capture.read()
            except cv2.error as error:
                raise InktraceError(
                    f"{self.path}: at {max(seconds, 0):.1f} s: cannot decode: {error.err}"
                ) from error
            if not found:
                failures += 1
                continue
            if failures and first_damage is None:
                first_damage = max(seconds, 0)
            failures = 0
            stamp = self._capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            # Raw streams have no stamps, and joined recordings start theirs again.
            if seconds < 0 or not stamp > last_stamp:
                origin = stamp - (seconds + 1 / self.fps)
            seconds, last_stamp = stamp - origin, stamp
            yield np.asarray(frame, np.uint8), seconds
        if self._cut_short:
            self.warnings.append(f"the recording is cut short; read the {seconds:.1f} s it holds")
        elif first_damage is not None:
            self.warnings.append(f"the file is damaged at {first_damage:.1f} s; frames are missing")


def _open(path: Path, resources: ExitStack) -> tuple[cv2.VideoCapture, bool]:
    """The decoder, and whether the file is cut short."""
    try:
        file = resources.enter_context(path.open("rb", buffering=0))
        status = os.fstat(file.fileno())
        cut_short, name = False, f"pipe:{file.fileno()}"
        if stat.S_ISREG(status.st_mode):
            if not status.st_size:
                raise InktraceError(f"{path}: is empty")
            cut_short = is_cut_short(file)
            file.seek(0)
            # Given a name, FFmpeg would take `%d` for a series of images and `a:b` for a protocol,
            # and would play a .txt file as a film of its text.
            handle = Path(f"/dev/fd/{file.fileno()}")
            name = f"file:{handle if handle.exists() else path.absolute()}"
    except FileNotFoundError:
        raise InktraceError(f"{path}: no such file") from None
    except OSError as error:
        raise InktraceError(f"{path}: cannot read: {error.strerror or error}") from error
    threads = [cv2.CAP_PROP_N_THREADS, 1] if _one_thread else []
    capture = cv2.VideoCapture(name, cv2.CAP_FFMPEG, threads)
    resources.callback(capture.release)
    if not capture.isOpened():
        if cut_short:
            raise InktraceError(
                f"{path}: the recording is cut short before its index, so nothing can be decoded; "
                "copy it again, or repair it with a tool such as untrunc"
            )
        raise InktraceError(f"{path}: is not a video, or is too damaged to open")
    capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)  # off by default in some releases
    return capture, cut_short
