"""One sheet, from its frames to its characters."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inktrace._choices import TracerName
from inktrace.ink import Character, bounds, extent, turn_upright
from inktrace.page import Frame, Sheet, take_snapshot
from inktrace.reading import _advice
from inktrace.reading._pending import Pending, Settle
from inktrace.text import TURNS, LineAssembler, Segmenter, find_rotation
from inktrace.tracing import Trace, Traced, trace

_SLID = 0.1  # character sizes


@dataclass(frozen=True)
class Settings:
    """The options of `Reader` that hold for every sheet."""

    tracer: TracerName
    mirror: bool
    debug: Path | None


class Scribe:
    """Watches a sheet, hands finished characters to the typesetter, and adds advice to `notes`."""

    def __init__(
        self, frame: Frame, typesetter: LineAssembler, settings: Settings, notes: dict[str, None]
    ) -> None:
        self._sheet = Sheet(frame)
        self._pending = Pending(self._sheet)
        self._typesetter, self._settings, self._notes = typesetter, settings, notes

    def push(self, frame: Frame) -> list[Character] | None:
        """The characters that the frame settles; None if it no longer shows this sheet."""
        if frame.seconds <= self._sheet.seconds:
            return []
        if not self._sheet.push(frame):
            return None
        if not self._sheet.just_looked:
            return []
        self._note(_advice.about_light(self._sheet))
        if self._pending.worth_tracing(self._size):
            return self.settle(Settle.LEFT)
        pause = self._pending.paused()
        return self.settle(pause) + self._typesetter.flush() if pause else []

    def look_once_more(self) -> None:
        """The video has ended, and its last clear view may be its last frame."""
        self._sheet.look()
        self._sheet.look()  # what has only just come to rest is no longer moving
        if self._settings.debug is not None:
            from inktrace.views import draw_page

            draw_page(self._settings.debug, self._sheet)

    def in_progress(self) -> Character | None:
        """The last character, as far as it is written. Changes nothing."""
        _, traced = self._trace()
        if not traced:
            return None
        grouper = self._grouper(traced)
        spans = grouper.group(0, self._size, self._turns, finished=False).spans
        rotation = find_rotation(grouper, spans, self._turns)
        return self._typesetter.read(self._character(traced[spans[-1][0] :], rotation))

    def settle(self, which: Settle) -> list[Character]:
        """Trace the fresh ink, and report the characters that are done with."""
        found, traced = self._trace()
        strokes, pending = [each.stroke for each in traced], self._pending
        pending.note_trace(strokes)
        if found is None or not traced:
            return []
        grouper, settled, start = self._grouper(traced), [], 0
        while start < len(traced):
            grouping = grouper.group(start, self._size, self._turns, which > Settle.LEFT)
            span = start, stop = grouping.spans[0]
            own, others = strokes[start:stop], strokes[stop:]
            left_at = others[0][0, 2] if others else own[-1][-1, 2]
            may_be_last = which is Settle.WHOLE or self._size is not None
            if which < Settle.ALL and not (
                grouping.sure
                and (others or (may_be_last and grouper.looks_whole(span, self._size, self._turns)))
                and pending.is_uncovered(own, left_at, self._size)
            ):
                break
            if which is Settle.ALL and pending.is_hidden(own):
                self._note([_advice.NEVER_UNCOVERED])
            closed = grouping.spans[:-1] if which is Settle.LEFT else grouping.spans
            self._typesetter.rotation = rotation = find_rotation(grouper, closed, self._turns)
            # A stray mark before the sheet was in place must not turn the whole video.
            self._typesetter.rotation_holds |= closed[-1][1] - start > 2
            settled += self._report(found, traced[start:stop], rotation)
            pending.retire(own, others, found.reference.width)
            start = stop
        return settled

    def _report(self, found: Trace, own: Sequence[Traced], rotation: int) -> list[Character]:
        strokes = [each.stroke for each in own]
        self._note(_advice.about_writing(self._sheet, found.reference, strokes))
        if self._settings.debug is not None:
            from inktrace.views import draw_stages

            number = self._typesetter.count + 1
            draw_stages(self._settings.debug, number, self._sheet.film, found, own)
        upright = turn_upright(np.array(bounds(strokes)), rotation, self._settings.mirror)
        place = complex(*upright.mean(axis=0)) * self._sheet.scale
        pauses = [each.pauses for each in own]
        return self._typesetter.add(self._character(own, rotation), pauses, place)

    @property
    def _size(self) -> float | None:
        """Of a character, in the page's pixels."""
        size = self._typesetter.size
        return size / self._sheet.scale if size else None

    @property
    def _turns(self) -> Sequence[int]:
        """The turns that may still be the right one."""
        return (self._typesetter.rotation,) if self._typesetter.rotation_holds else TURNS

    def _trace(self) -> tuple[Trace | None, list[Traced]]:
        found = trace(self._sheet.film, self._sheet.page, self._settings.tracer)
        strokes = found.strokes if found else []
        return found, [each for each in strokes if self._pending.is_new(each.stroke)]

    def _grouper(self, traced: Sequence[Traced]) -> Segmenter:
        strokes = [turn_upright(each.stroke, 0, self._settings.mirror) for each in traced]
        return Segmenter(strokes, self._typesetter.assess, self._typesetter.axis)

    def _character(self, traced: Sequence[Traced], rotation: int) -> Character:
        """Placed where it lies now; or where it was written, if the sheet has been taken away."""
        sheet, on_page = self._sheet, [each.stroke for each in traced]
        placed = [sheet.to_frame(stroke) for stroke in on_page]
        written = [sheet.to_frame(stroke, on_page[-1][-1, 2]) for stroke in on_page]
        picture = sheet.frame.picture
        if np.abs(placed[0] - written[0]).max() > _SLID * extent(placed):
            placed, picture = written, None
        strokes = tuple(np.column_stack((s[:, :2].round(1), s[:, 2].round(3))) for s in placed)
        return Character(
            strokes,
            rotation=rotation,
            mirror=self._settings.mirror,
            certainty=tuple(round(each.certainty, 2) for each in traced),
            _snapshot=None if picture is None else take_snapshot(picture, sheet, strokes),
        )

    def _note(self, notes: list[str]) -> None:
        self._notes.update(dict.fromkeys(notes))
