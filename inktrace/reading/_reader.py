"""Frames to characters: capture, tracing and recognition joined, one frame at a time."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from inktrace._blas import one_blas_thread
from inktrace._choices import EngineName, Lang, TracerName
from inktrace._errors import InktraceError
from inktrace.arranging import arrange, as_deleted
from inktrace.capture import Video
from inktrace.ink import Character, Reading, Stroke
from inktrace.page import Frame, prepare_frame
from inktrace.reading._advice import ALL_DELETED
from inktrace.reading._ink import transcriber_for
from inktrace.reading._loop import ReadingLoop
from inktrace.reading._page_reader import Observer, Settings
from inktrace.recognition import Recognizer, check_top
from inktrace.text import TURNS, RunningText


class Reader:
    """Reads handwriting from frames that come from anywhere.

    `lang`, `engine` and `profile` are those of `Recognizer`, and `top` is the number of candidates.
    `rotate` is the clockwise turn that makes the writing upright, and `mirror` undoes a mirrored
    picture first. `tracer` names the method that times the strokes. `snapshots` keeps a picture of
    each character and sheet. `debug` is a folder in which to draw each stage of the tracing.
    Without `context` there is no language model, and no ink is taken for a drawing or deleted.
    """

    def __init__(
        self,
        *,
        lang: Lang = "all",
        top: int = 5,
        rotate: Literal["auto"] | int = "auto",
        mirror: bool = False,
        engine: EngineName = "default",
        tracer: TracerName = "default",
        profile: str | PathLike[str] | None = None,
        snapshots: bool = False,
        debug: str | PathLike[str] | None = None,
        context: bool = True,
    ) -> None:
        if str(rotate) not in ("auto", *map(str, TURNS)):
            raise InktraceError(f"rotate must be auto, 0, 90, 180 or 270, not {rotate!r}")
        if tracer not in get_args(TracerName):
            raise InktraceError(f"tracer must be default, occupancy or switch, not {tracer!r}")
        check_top(top)
        recognizer = Recognizer(lang=lang, engine=engine, profile=profile)
        self._text = RunningText(transcriber_for(recognizer, lang, top, context))
        self._edits = context
        self._settled: list[Character] = []
        if rotate != "auto":
            self.rotation = int(rotate)
        observer = None if debug is None else _debug_drawings(Path(debug))
        self._loop = ReadingLoop(self._text, Settings(tracer, mirror, snapshots, observer))

    @property
    def rotation(self) -> int:
        """The clockwise turn in use. With "auto" it is 0 until the first character settles it."""
        return self._text.rotation

    @rotation.setter
    def rotation(self, degrees: int) -> None:
        if degrees not in TURNS:
            raise InktraceError(f"rotation must be 0, 90, 180 or 270, not {degrees!r}")
        self._text.rotation, self._text.rotation_holds = degrees, True

    @property
    def notes(self) -> tuple[str, ...]:
        """What has been wrong with the picture so far, and what to change."""
        return self._loop.notes

    @property
    def reading(self) -> Reading:
        """All that is settled, as the page now stands: with its edits, and in its order."""
        gone = self.erased
        written = [replace(each, erased=True) if each in gone else each for each in self._settled]
        characters, notes = arrange(written, edits=self._edits), self.notes
        if characters and not notes and not any(each.is_text for each in characters):
            notes = (ALL_DELETED,)
        return Reading("", characters, self.rotation, notes, dict(self._loop.pictures))

    @property
    def erased(self) -> frozenset[Character]:
        """The characters that were settled, and have been rubbed out since."""
        return self._loop.erasing.erased if self._edits else frozenset()

    @property
    def pending(self) -> Character | None:
        """The character in progress, traced afresh, which takes some tens of milliseconds."""
        return next(reversed(self.unsettled()), None)

    def unsettled(self) -> list[Character]:
        """All that are written but may yet be read otherwise, the one in progress last."""
        return self._loop.unsettled()

    def ink_in_view(self) -> list[Stroke]:
        """The latest strokes, and lines not yet traced, as they lie in the last frame."""
        return self._loop.ink_in_view()

    def hurry(self, behind: bool) -> None:
        """Say whether frames are waiting. The text then comes later, and may differ a little."""
        self._loop.is_behind = behind

    def push(self, frame: NDArray[np.uint8], seconds: float) -> list[Character]:
        """Take the next frame, BGR or grey, and its time. Returns the characters it settles.

        A frame that is no later than the one before is skipped.
        """
        own = np.array(frame, order="C")  # the caller may fill the same array again
        return self._kept(self._loop.push(prepare_frame(own, seconds)))

    def finish(self) -> list[Character]:
        """Settle what remains. Frames pushed after this show a new sheet."""
        return self._kept(self._loop.finish())

    def _kept(self, settled: list[Character]) -> list[Character]:
        settled = [as_deleted(each) if each.erased and self._edits else each for each in settled]
        self._settled += settled
        return settled


def _debug_drawings(folder: Path) -> Observer:
    from inktrace.views import DebugDrawings  # only --debug pays for it

    return DebugDrawings(folder)


def read(
    path: str | PathLike[str],
    *,
    fps: float | None = None,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> Reading:
    """Read a video file. The options are those of `Reader`; `progress` takes the share done.

    `path` may also be a folder or a pattern of numbered frames, and `fps` is then their rate.
    """

    def prepare(frame: NDArray[np.uint8], seconds: float) -> Frame:
        try:
            return prepare_frame(frame, seconds)
        except InktraceError as error:
            raise InktraceError(f"{path}: {error}") from error

    with Video(path, fps) as video, one_blas_thread():
        reader = Reader(**options)
        for frame in video.prepared(prepare):
            reader._kept(reader._loop.push(frame))
            if progress is not None:
                progress(video.share_done)
        reader.finish()
    reading = reader.reading
    return replace(reading, source=str(path), notes=(*video.warnings, *reading.notes))
