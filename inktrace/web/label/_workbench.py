"""The videos that were named: opening each, tracing those without strokes, and their frames."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from os import fsencode
from pathlib import Path
from threading import Lock, RLock

from inktrace._errors import Failure, InktraceError
from inktrace._opencv import cv2
from inktrace.batch import Job
from inktrace.capture import FrameWindow
from inktrace.evaluation import label_path
from inktrace.ink import Reading
from inktrace.reading import Options
from inktrace.web._limits import Refusal
from inktrace.web.label._labelling import Labelling

_IDLE = 0.05
_QUALITY = 92


@dataclass(eq=False)
class Entry:
    """A video of the list."""

    video: str
    labelling: Labelling | None = None
    """None until it is opened."""
    problem: str | None = None
    """Why it could not be opened when that was last tried."""


class Workbench:
    """Any thread may ask, while one is in `run`. `say` is told of each file that cannot be used."""

    def __init__(
        self, videos: Sequence[str], options: Options, fps: float | None, say: Callable[[str], None]
    ) -> None:
        self._options, self._fps, self._say = options, fps, say
        self.entries: dict[str, Entry] = {}
        """By a key that is the same in every run, so that an open page outlasts a restart."""
        for video in videos:
            key = sha256(fsencode(Path(video).absolute())).hexdigest()[:12]
            self.entries.setdefault(key, Entry(video))
        self.lock = RLock()
        """Held while labels are opened, edited or described."""
        self._wanted: list[Entry] = []
        self._window: FrameWindow | None = None
        self._window_lock = Lock()

    def open_first(self) -> bool:
        """Show the first video that can be used, and tell whether there is one."""
        for key in self.entries:
            with suppress(InktraceError):
                self.show(key)
                return True
        return False

    def show(self, key: str) -> Labelling:
        """The labels as the file now has them. This video is traced first, and then the next."""
        entries = list(self.entries.values())
        place = entries.index(self._entry(key))
        self._wanted = entries[place : place + 2]
        return self._open(entries[place])

    def jpeg(self, key: str, number: int) -> bytes:
        """A frame, as a player shows it. Only one video's frames are held at a time."""
        entry = self._entry(key)
        index = (entry.labelling or self._open(entry)).index
        if number >= len(index.times):
            raise Refusal(f"the video has only {len(index.times)} frames", 404)
        with self._window_lock:
            if self._window is None or self._window.index is not index:
                self._close_window()
                self._window = FrameWindow(index)
            picture = self._window.picture(number)
        return cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, _QUALITY))[1].tobytes()

    def run(self, signalled: Callable[[], bool]) -> None:
        """Trace what is wanted, until there is a signal."""
        while not signalled():
            if waiting := self._untraced():
                self._trace(waiting, signalled)
            else:
                time.sleep(_IDLE)

    def close(self) -> None:
        """Let go of the frames."""
        with self._window_lock:
            self._close_window()

    def _close_window(self) -> None:
        if self._window:
            self._window.close()
        self._window = None

    def _entry(self, key: str) -> Entry:
        if key not in self.entries:
            raise Refusal("this video is not among those that inktrace was started with", 404)
        return self.entries[key]

    def _open(self, entry: Entry) -> Labelling:
        with self.lock:
            try:
                if entry.labelling is None or entry.labelling.file.has_changed:
                    entry.labelling = None
                    self._check_alone(entry)
                    entry.labelling = Labelling(entry.video, self._fps, self._say)
            except InktraceError as error:
                if entry.problem != str(error):
                    self._say(str(error))
                entry.labelling, entry.problem = None, str(error)
                raise
            entry.problem = None
            return entry.labelling

    def _check_alone(self, entry: Entry) -> None:
        path = label_path(entry.video)
        first = next(each for each in self.entries.values() if label_path(each.video) == path)
        if first is not entry:
            raise InktraceError(f"{entry.video}: {path} is for {first.video}; rename one of them")

    def _untraced(self) -> Labelling | None:
        for entry in self._wanted:
            if not (entry.labelling or entry.problem):
                with suppress(InktraceError):
                    self._open(entry)
            if (labelling := entry.labelling) and labelling.draft is None:
                return labelling
        return None

    def _trace(self, labelling: Labelling, signalled: Callable[[], bool]) -> None:
        def is_wanted() -> bool:
            return not signalled() and self._untraced() is labelling

        def progress(share: float) -> None:
            labelling.share_traced = share
            if not is_wanted():
                raise InktraceError("another video comes first")

        outcome = Job(labelling.video, self._options, fps=self._fps).run(progress)
        if isinstance(outcome, Failure):
            if not is_wanted():
                return
            # Its strokes can still be drawn.
            self._say(outcome.error)
            outcome = Reading(labelling.video, (), notes=(outcome.error,))
        with self.lock:
            labelling.start_from(outcome)
