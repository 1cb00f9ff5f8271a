"""What one page shows and does. It outlives the page: a reload or a closed tab loses nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import RLock
from typing import Literal

from inktrace._choices import Lang
from inktrace._errors import explain
from inktrace.ink import Character, Stroke
from inktrace.reading import Options
from inktrace.web._camera import CameraRun, News
from inktrace.web._cameras import Camera, Cameras
from inktrace.web._document import Document, Part, part_of
from inktrace.web._frames import Jpeg
from inktrace.web._inbox import Inbox
from inktrace.web._limits import MOST_NOTES, RateLimit, Refusal
from inktrace.web._practice import Practice
from inktrace.web._upload import Upload

View = Literal["write", "practise"]

_SPARE = 1000
"""Characters past the limit, for the frames that a camera holds when it is told to stop."""


class Session:
    """Any thread may call any method. Hold `lock` to look at the attributes.

    `options` gives the reader's options for a language, and `corrected` what becomes of a character
    that was read. `on_text` is given each character that a camera settles, outside practice.
    """

    def __init__(
        self,
        number: int,
        lang: Lang,
        options: Callable[[Lang], Options],
        corrected: Callable[[Character], Character],
        on_text: Callable[[Character], None],
    ) -> None:
        self.number, self.lang = number, lang
        self.lock = RLock()
        self.version = 0
        """Rises with every change."""
        self.document = Document()
        self.cameras = Cameras(self._new_run)
        self.inbox = Inbox(self._read_file)
        self.in_view: Sequence[Stroke] = ()
        self.view: View = "write"
        self.practice: Practice | None = None
        """The lesson, which waits while the other view shows."""
        self.notes: list[tuple[int, str, bool]] = []
        """The latest, each with the `version` that brought it, and whether it soon passes."""
        self.rate = RateLimit()
        self._options, self._corrected, self._on_text = options, corrected, on_text
        self._closed = False

    @property
    def is_in_use(self) -> bool:
        """Whether its page would show anything."""
        is_busy = self.inbox.uploads or self.cameras.is_reading
        return bool(len(self.document) or self.practice or is_busy)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the lock, and have the pages told afterwards."""
        with self.lock:
            try:
                yield
            finally:
                self.version += 1

    def start_camera(self, is_phone: bool) -> str:
        """Take frames from a new camera in place of any other, and return its key."""
        with self.changing():
            self._check_open()
            self.notes = []
            return self.cameras.start(is_phone)

    def add_frames(self, key: str, frames: Sequence[Jpeg]) -> bool:
        """Returns whether the camera should go on."""
        with self.lock:
            self.document.check_room(-_SPARE)
            try:
                self.document.check_room()
            except Refusal as refusal:
                if self.cameras.current:
                    self.cameras.dismiss()
                    self._note(str(refusal))
            return self.cameras.add_frames(key, frames)

    def set_lang(self, lang: Lang) -> None:
        """Read in another language from the next frame on."""
        with self._switching():
            self.lang = lang

    def set_view(self, view: View) -> None:
        """Only in its own view does a lesson get the camera."""
        with self._switching():
            self.view = view

    def set_practice(self, text: str | None) -> None:
        """Begin a lesson of these characters, or with None give it up."""
        with self._switching():
            self.practice = None if text is None else Practice(text, self.lang)
            self.view = "practise"

    def press(self, button: Literal["judge", "skip"]) -> None:
        """End the attempt at the camera's latest frame, which the reader may not have reached."""
        with self.changing():
            camera = self.cameras.current
            if lesson := self._lesson:
                is_filming = camera and camera.run and not camera.run.frames.closed
                latest = camera.latest if camera and is_filming else None
                lesson.press(button, latest.seconds if latest else None)

    def begin_upload(self, name: str, size: int, *, follows: bool) -> Upload:
        """Make room in the inbox. Unless it `follows` others, the notes on earlier files go."""
        with self.changing():
            self._check_open()
            upload = self.inbox.begin(name, size)
            if not follows and len(self.inbox.uploads) == 1:
                self.notes = []
            return upload

    def close(self, *, hurry: bool = False) -> list[str]:
        """Begin to settle the text, in a `hurry` without waiting frames. Names unread files."""
        with self.changing():
            self._closed = True
            self.cameras.close(hurry=hurry)
            unread = self.inbox.cancel()
        self.inbox.close(hurry=hurry)
        return unread

    @property
    def _lesson(self) -> Practice | None:
        return self.practice if self.view == "practise" else None

    @contextmanager
    def _switching(self) -> Iterator[None]:
        """Begin a new run if the block changes what frames are read for."""
        with self.changing():
            before = self._lesson or self.lang
            yield
            if (self._lesson or self.lang) != before:
                self.cameras.begin_anew()

    def _new_run(self, camera: Camera, after: CameraRun | None) -> CameraRun:
        lesson = self._lesson if camera is self.cameras.current else None
        camera.in_lesson = lesson is not None
        # Context would turn a learner's wrong character into the likely one.
        options = replace(self._options(lesson.lang if lesson else self.lang), context=not lesson)
        tell = partial(self._take, camera, Part("camera"), lesson)
        return CameraRun(options, tell, after, in_lesson=camera.in_lesson)

    def _check_open(self) -> None:
        if self._closed:
            raise Refusal("inktrace is stopping", 503)
        self.document.check_room()

    def _take(self, camera: Camera, part: Part, lesson: Practice | None, news: News) -> None:
        with self.changing():
            fresh = (each for each in news.notes if each not in part.notes)
            self._note(*fresh, passing=not news.is_last and camera is self.cameras.current)
            part.notes = tuple(dict.fromkeys((*part.notes, *news.notes)))
            if news.in_view is not None and self.cameras.current in (camera, None):
                self.in_view = news.in_view
            if lesson:
                lesson.watch(news.settled, news.unsettled, news.seconds)
                if news.is_last:
                    lesson.end_run(on_purpose=news.on_purpose)
                return
            if news.erased is not None:
                part.transcript.erase(news.erased)
            for character in map(self._corrected, news.settled):
                if entry := part.transcript.settle(character, news.seconds):
                    self._on_text(entry.character)
            if news.unsettled is not None:
                part.transcript.glimpse([*map(self._corrected, news.unsettled)], news.seconds)
            if len(part):
                self.document.add(part)

    def _read_file(self, upload: Upload) -> None:
        try:
            reading = upload.read(self._options(self.lang), self._corrected)
            with self.changing():
                self.document.check_room(len(reading.characters))
                self.document.add(part_of(reading))
                self._note(*(f"{upload.name}: {each}" for each in reading.notes))
        except Exception as error:
            if not upload.cancelled.is_set():
                self._note(f"{upload.name}: " + explain(error).removeprefix(f"{upload.name}: "))

    def _note(self, *notes: str, passing: bool = False) -> None:
        with self.changing():
            fresh = [(self.version, each, passing) for each in notes]
            self.notes = [*self.notes, *fresh][-MOST_NOTES:]
