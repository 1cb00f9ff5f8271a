"""What one page shows and does. It outlives the page: a reload or a closed tab loses nothing."""

import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from threading import RLock, Thread

from inktrace._choices import Lang
from inktrace._errors import explain
from inktrace.batch import Options
from inktrace.ink import Character, Stroke
from inktrace.web._camera import CameraRun, News
from inktrace.web._document import Document, Part, part_of
from inktrace.web._frames import Jpeg
from inktrace.web._limits import RateLimit, Refusal
from inktrace.web._practice import Practice
from inktrace.web._upload import Upload

_MOST_RUNS = 2  # the one that is fed, and one that is reading its last frames
_MOST_NOTES = 4
_CANCELLING = 5.0  # seconds that the reader of a file is given to stop
_CUT_OFF = 3.0  # seconds without a frame after which the page says so


@dataclass
class Camera:
    """The camera that last pressed Start. Its frames must carry the `key`."""

    key: str
    is_phone: bool
    latest: Jpeg | None = None
    heard_at: float = -inf

    @property
    def is_cut_off(self) -> bool:
        """Whether its frames have stopped coming."""
        return bool(self.latest) and time.monotonic() > self.heard_at + _CUT_OFF


class Session:
    """Any thread may call any method. Hold `lock` to look at the attributes.

    `options` gives the reader's options for a language. `on_text` is given each character that a
    camera settles, outside practice.
    """

    def __init__(
        self,
        number: int,
        lang: Lang,
        options: Callable[[Lang], Options],
        on_text: Callable[[Character], None],
    ) -> None:
        self.number, self.lang = number, lang
        self.lock = RLock()
        self.version = 0
        """Rises with every change."""
        self.document = Document()
        self.camera: Camera | None = None
        self.in_view: Sequence[Stroke] = ()
        self.practice: Practice | None = None
        self.upload: Upload | None = None
        self.notes: list[tuple[int, str]] = []
        """The latest, each with the `version` that brought it."""
        self.rate = RateLimit()
        self._options, self._on_text = options, on_text
        self._runs: list[CameraRun] = []
        self._file_reader: Thread | None = None
        self._closed = False

    @property
    def is_reading(self) -> bool:
        """Whether a camera's frames are still being worked on."""
        return any(each.is_alive() for each in self._runs)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the lock, and have the pages told afterwards."""
        with self.lock:
            yield
            self.version += 1

    def start_camera(self, is_phone: bool) -> str:
        """Take frames from a new camera in place of any other, and return its key."""
        with self.changing():
            self._check_open()
            self._end_run()
            self.camera, self.notes = Camera(secrets.token_urlsafe(9), is_phone), []
            return self.camera.key

    def stop_camera(self, key: str | None = None) -> None:
        """Settle what remains. With a `key`, only if that is still the camera."""
        with self.changing():
            if self.camera and key in (None, self.camera.key):
                self.camera = None
                self._end_run()

    def add_frames(self, key: str, frames: Sequence[Jpeg]) -> None:
        """Frames that were taken before are passed over, so a request can safely be sent again."""
        with self.lock:
            if self.camera is None or self.camera.key != key:
                raise Refusal("this camera was stopped, or another has taken over", 409)
            self.document.check_room()
            last, fresh = self.camera.latest, []
            for frame in frames:
                if last is None or frame.seconds > last.seconds:
                    fresh.append(last := frame)
            if fresh and not (self._runs and self._runs[-1].frames.put(fresh)):
                self._begin_run().frames.put(fresh)
            self.camera.latest, self.camera.heard_at = last, time.monotonic()

    def set_lang(self, lang: Lang) -> None:
        """Read in another language from the next frame on."""
        with self.changing():
            self.lang = lang
            self._end_run()

    def set_practice(self, text: str | None) -> None:
        """Practise these characters, or with None go back to writing."""
        with self.changing():
            self.practice = None if text is None else Practice(text, self.lang)
            self._end_run()

    def begin_upload(self, name: str) -> Upload:
        """Make room for a file. `read_upload` or `end_upload` must follow."""
        with self.changing():
            if self.upload:
                raise Refusal(f"{self.upload.name} is still being read; wait, or cancel it", 409)
            self._check_open()
            self.upload, self.notes = Upload(name), []
            return self.upload

    def read_upload(self, upload: Upload) -> None:
        """Read the file, on a thread of its own."""
        self._file_reader = Thread(target=self._read_file, args=(upload,), daemon=True)
        self._file_reader.start()

    def end_upload(self, upload: Upload) -> None:
        """Delete the file."""
        upload.delete()
        with self.changing():
            self.upload = None

    def close(self, *, hurry: bool = False) -> None:
        """Give up any file, and begin to settle the rest: in a `hurry`, without waiting frames."""
        self._closed = True
        self.stop_camera()
        for run in self._runs:
            run.frames.close(discard=hurry)
        if upload := self.upload:
            upload.cancelled.set()
            if self._file_reader and not hurry:  # Windows cannot delete a file that is open
                self._file_reader.join(_CANCELLING)
            upload.delete()

    def _begin_run(self) -> CameraRun:
        self._runs = [each for each in self._runs if each.is_alive()]
        if len(self._runs) >= _MOST_RUNS:
            raise Refusal("the frames before these are still being read", 429)
        # Context would turn a learner's wrong character into the likely one.
        options = replace(self._options(self.lang), context=self.practice is None)
        tell = partial(self._take, Part("camera"), self.practice)
        self._runs.append(CameraRun(options, tell, after=next(iter(self._runs), None)))
        self._runs[-1].start()
        return self._runs[-1]

    def _end_run(self) -> None:
        if self._runs:
            self._runs[-1].is_replaced = self.camera is not None
            self._runs[-1].frames.close()

    def _check_open(self) -> None:
        if self._closed:
            raise Refusal("inktrace is stopping", 503)
        self.document.check_room()

    def _take(self, part: Part, practice: Practice | None, news: News) -> None:
        with self.changing():
            self._note(*(each for each in news.notes if each not in part.notes))
            part.notes = tuple(dict.fromkeys((*part.notes, *news.notes)))
            if news.in_view is not None:
                self.in_view = news.in_view
            if practice:
                practice.watch(news.settled, news.unsettled, news.seconds)
                if news.is_last:
                    practice.end_run()
                return
            for character in news.settled:
                if entry := part.transcript.settle(character, news.seconds):
                    self._on_text(entry.character)
            if news.unsettled is not None:
                part.transcript.glimpse(news.unsettled, news.seconds)
            if part.transcript.entries:
                self.document.add(part)

    def _read_file(self, upload: Upload) -> None:
        try:
            reading = upload.read(self._options(self.lang))
            with self.changing():
                self.document.check_room(len(reading.characters))
                self.document.add(part_of(reading))
                self._note(*(f"{upload.name}: {each}" for each in reading.notes))
        except Exception as error:
            if not upload.cancelled.is_set():
                with self.changing():
                    self._note(explain(error))
        finally:
            self.end_upload(upload)

    def _note(self, *notes: str) -> None:
        self.notes = [*self.notes, *((self.version, each) for each in notes)][-_MOST_NOTES:]
