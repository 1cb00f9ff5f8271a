"""Frames to characters: capture, tracing and recognition joined, one frame at a time."""

from collections.abc import Callable, Sequence
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from inktrace import _advice
from inktrace._choices import EngineName, Lang, TracerName
from inktrace._errors import InktraceError
from inktrace._pending import Pending
from inktrace.capture._sheet import Sheet
from inktrace.capture._video import Video
from inktrace.ink._geometry import turn_upright
from inktrace.ink._types import Character, Reading, Stroke
from inktrace.layout._grouping import Grouper
from inktrace.layout._orientation import TURNS, find_rotation
from inktrace.layout._typesetter import Typesetter
from inktrace.recognition._recognizer import Recognizer
from inktrace.tracing._trace import Trace, trace
from inktrace.tracing._traced import Traced

__all__ = ["Reader", "read"]

_PAUSE = 6.0  # seconds without new ink after which a character that looks whole is settled
_LONG_PAUSE = 45.0  # the same for one that does not
_SIDES = (32, 8192)  # the least and the most pixels along a frame


class Reader:
    """Reads handwriting from frames that come from anywhere.

    `lang`, `engine` and `profile` are those of `Recognizer`, and `top` is the number of candidates.
    `rotate` is the clockwise turn that makes the writing upright, and `mirror` undoes a mirrored
    picture first. `tracer` names the method that times the strokes. `snapshots` keeps a picture of
    each character for reports. `debug` is a folder in which to draw each stage of the tracing.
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
    ) -> None:
        if str(rotate) not in ("auto", *map(str, TURNS)):
            raise InktraceError(f"rotate must be auto, 0, 90, 180 or 270, not {rotate!r}")
        if tracer not in get_args(TracerName):
            raise InktraceError(f"tracer must be default, occupancy or switch, not {tracer!r}")
        if not isinstance(top, int | np.integer) or top < 1:
            raise InktraceError(f"top must be a whole number from 1 up, not {top!r}")
        self._recognizer = Recognizer(lang=lang, engine=engine, profile=profile)
        self._typesetter = Typesetter(self._recognizer, lang, top)
        self._rotation = None if rotate == "auto" else int(rotate)
        self._mirror, self._tracer, self._snapshots = mirror, tracer, snapshots
        self._debug = None if debug is None else Path(debug)
        self._watching: tuple[Sheet, Pending] | None = None
        self._frame: NDArray[np.uint8] | None = None
        self._notes: dict[str, None] = {}
        self._pauses_tried = (0.0, 0)
        self._count = 0

    @property
    def rotation(self) -> int:
        """The clockwise turn in use. With "auto" it is 0 until the first character settles it."""
        return self._rotation or 0

    @rotation.setter
    def rotation(self, degrees: int) -> None:
        if degrees not in TURNS:
            raise InktraceError(f"rotation must be 0, 90, 180 or 270, not {degrees!r}")
        self._rotation = degrees

    @property
    def notes(self) -> tuple[str, ...]:
        """What has been wrong with the picture so far, and what to change."""
        return tuple(self._notes)

    @property
    def pending(self) -> Character | None:
        """The character in progress, traced afresh, which takes some tens of milliseconds."""
        found, traced = self._trace()
        if found is None or not traced:
            return None
        strokes = self._unmirrored(traced)
        grouper = Grouper(strokes, self._recognizer._assess)
        spans = grouper.group(0, self._size(), self._turns(), finished=False).spans
        rotation = self._rotation
        if rotation is None:
            rotation = find_rotation(strokes, grouper, spans)
        return self._typesetter.read(self._character(traced[spans[-1][0] :], rotation))

    def push(self, frame: NDArray[np.uint8], seconds: float) -> list[Character]:
        """Take the next frame, BGR or grey, and its time. Returns the characters it settles."""
        frame, seconds = _checked(frame, seconds)
        if self._watching is None:
            sheet = Sheet(frame, seconds)
            self._watching = sheet, Pending(sheet)
            return []
        sheet, pending = self._watching
        if seconds <= sheet.seconds:
            return []
        if not sheet.push(frame, seconds):
            return self._end_sheet() + self.push(frame, seconds)
        if not sheet.just_looked:
            return []
        self._note(_advice.about_light(sheet))
        if self._snapshots:
            self._frame = frame.copy()
        if pending.worth_tracing(self._size()):
            return self._settle("sure")
        # Each length of pause is tried once after the latest ink.
        stage = sum(seconds - pending.inked_at > pause for pause in (_PAUSE, _LONG_PAUSE))
        if stage and (pending.inked_at, stage) > self._pauses_tried:
            self._pauses_tried = pending.inked_at, stage
            settled = self._settle("whole" if stage == 1 else "all")
            return settled + self._typesetter.flush()
        return []

    def finish(self) -> list[Character]:
        """Settle what remains. Frames pushed after this show a new sheet."""
        if self._watching is not None:
            sheet = self._watching[0]
            sheet.look()
            self._note(_advice.about_the_end(sheet))
            if self._debug is not None:
                from inktrace.views._debug import draw_page

                draw_page(self._debug, sheet)
        settled = self._end_sheet() + self._typesetter.flush()
        if not self._count and not self._notes:
            self._note([_advice.NO_WRITING])
        return settled

    def _end_sheet(self) -> list[Character]:
        settled = self._settle("all")
        self._watching = None
        self._typesetter.turn_page()
        return settled

    def _settle(self, which: Literal["sure", "whole", "all"]) -> list[Character]:
        """Report the characters that the pen has surely left; after a pause also a last one that
        looks whole; at the end, all."""
        if self._watching is None:
            return []
        sheet, pending = self._watching
        found, traced = self._trace()
        pending.note_trace([each.stroke for each in traced])
        if found is None or not traced:
            return []
        strokes = self._unmirrored(traced)
        on_page = [each.stroke for each in traced]
        grouper = Grouper(strokes, self._recognizer._assess)
        settled, start = [], 0
        while start < len(strokes):
            grouping = grouper.group(start, self._size(), self._turns(), which != "sure")
            span = grouping.spans[0]
            own, others = on_page[start : span[1]], on_page[span[1] :]
            if which != "all":
                left_at = others[0][0, 2] if others else own[-1][-1, 2]
                if not grouping.sure or not pending.is_uncovered(own, left_at, self._size()):
                    break
                if not others and not grouper.looks_whole(span, self._size(), self._turns()):
                    break
            if self._rotation is None:
                closed = grouping.spans[: -1 if which == "sure" else None]
                self._rotation = find_rotation(strokes, grouper, closed)
            self._note(_advice.about_writing(sheet, found.reference, own))
            self._count += 1
            if self._debug is not None:
                from inktrace.views._debug import draw_stages

                draw_stages(self._debug, self._count, sheet.film, found, traced[start : span[1]])
            settled += self._typesetter.add(
                self._character(traced[start : span[1]], self._rotation),
                [e.pauses for e in traced[start : span[1]]],
            )
            start = span[1]
            pending.retire(own, others, found.reference.width)
        return settled

    def _trace(self) -> tuple[Trace | None, list[Traced]]:
        if self._watching is None:
            return None, []
        sheet, pending = self._watching
        found = trace(sheet.film, sheet.page, self._tracer)
        return found, [
            each for each in found.strokes if pending.is_new(each.stroke)
        ] if found else []

    def _character(self, traced: Sequence[Traced], rotation: int) -> Character:
        assert self._watching is not None
        sheet = self._watching[0]
        placed = (sheet.to_frame(each.stroke) for each in traced)
        strokes = tuple(np.column_stack((s[:, :2].round(1), s[:, 2].round(3))) for s in placed)
        snapshot = None
        if self._frame is not None:
            from inktrace.capture._snapshot import take_snapshot

            snapshot = take_snapshot(self._frame, sheet, strokes)
        certainty = tuple(round(each.certainty, 2) for each in traced)
        return Character(
            strokes, rotation=rotation, mirror=self._mirror, certainty=certainty, _snapshot=snapshot
        )

    def _unmirrored(self, traced: Sequence[Traced]) -> list[Stroke]:
        return [turn_upright(each.stroke, 0, self._mirror) for each in traced]

    def _size(self) -> float | None:
        """The size of a character on the page."""
        size = self._typesetter.size
        return size / self._watching[0].scale if size and self._watching else None

    def _turns(self) -> Sequence[int]:
        return TURNS if self._rotation is None else (self._rotation,)

    def _note(self, notes: list[str]) -> None:
        self._notes.update(dict.fromkeys(notes))


def _checked(frame: Any, seconds: Any) -> tuple[NDArray[np.uint8], float]:
    frame = np.asarray(frame)
    if frame.ndim == 3 and frame.shape[2] in (1, 4):
        frame = frame[:, :, 0] if frame.shape[2] == 1 else frame[:, :, :3]
    if frame.dtype != np.uint8 or frame.ndim < 2 or frame.shape[2:] not in ((), (3,)):
        raise InktraceError(f"a frame must be BGR or grey uint8, not {frame.dtype} {frame.shape}")
    if min(frame.shape[:2]) < _SIDES[0] or max(frame.shape[:2]) > _SIDES[1]:
        size = f"{frame.shape[1]}×{frame.shape[0]}"
        raise InktraceError(
            f"a frame of {size} is outside {_SIDES[0]} to {_SIDES[1]} pixels a side"
        )
    if not isinstance(seconds, int | float | np.number) or not isfinite(seconds):
        raise InktraceError(f"a frame's time must be a number of seconds, not {seconds!r}")
    return np.ascontiguousarray(frame), float(seconds)


def read(
    path: str | PathLike[str], *, progress: Callable[[float], None] | None = None, **options: Any
) -> Reading:
    """Read a video file. The options are those of `Reader`; `progress` takes the share done."""
    characters = []
    with Video(Path(path)) as video:
        reader = Reader(**options)
        for frame, seconds in video:
            try:
                characters += reader.push(frame, seconds)
            except InktraceError as error:
                raise InktraceError(f"{path}: {error}") from error
            if progress is not None:
                progress(video.share_done)
        characters += reader.finish()
        notes = (*video.warnings, *reader.notes)
    return Reading(str(path), tuple(characters), reader.rotation, notes)
