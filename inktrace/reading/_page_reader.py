"""One page, from its frames to its characters."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from inktrace._choices import TracerName
from inktrace._pixels import Floats
from inktrace.ink import Character, Stroke, bounds, extent, turn_upright
from inktrace.page import Page, jacobian, project, take_snapshot
from inktrace.reading import _advice
from inktrace.reading._pending import PendingInk, Settle
from inktrace.text import (
    TURNS,
    LineAssembler,
    Segmenter,
    Slant,
    find_rotation,
    find_slant,
    line_slant,
)
from inktrace.tracing import Trace, Traced, trace

_SLANT_SAMPLE = 5  # characters from which the slant is found; it then stays as it is
_SQUARE_ON = 0.1  # a rectification that differs less from none is not worth recording


class Observer(Protocol):
    """Is shown the stages, for --debug."""

    def character(self, number: int, found: Trace, own: Sequence[Traced]) -> None:
        """These strokes of a trace are about to be reported."""

    def page(self, page: Page) -> None:
        """A page has ended."""


@dataclass(frozen=True)
class Settings:
    """The options of `Reader` that hold for every page."""

    tracer: TracerName
    mirror: bool
    snapshots: bool
    observer: Observer | None


class PageReader:
    """Traces a page's ink when it is due, and hands finished characters to `lines`."""

    def __init__(
        self, page: Page, lines: LineAssembler, settings: Settings, notes: dict[str, None]
    ) -> None:
        self.page, self.pending = page, PendingInk(page)
        self._lines, self._settings, self._notes = lines, settings, notes
        self._slant = Slant()
        self._sample: deque[Sequence[Stroke]] = deque()

    def keep_up(self) -> list[Character]:
        """The characters that the page's last frame settles."""
        if self.page.surveyed_at != self.page.frame.seconds:
            return []
        if self.pending.overdue:
            views = self.page.views
            middle = views[len(views) // 2].seconds
            settled = self._settle(Settle.LEFT, forced_before=middle)
            self.page.forget(middle)
            return settled
        which = self.pending.due(self._lines.size)
        if which is None:
            return []
        return self._settle(which) + (self._lines.flush() if which > Settle.LEFT else [])

    def finish(self) -> list[Character]:
        """All that remain."""
        self.page.finish()
        if self._settings.observer:
            self._settings.observer.page(self.page)
        return self._settle(Settle.ALL)

    def in_progress(self) -> Character | None:
        """The last character, as far as it is written. Changes nothing."""
        found = self._trace()
        if found is None:
            return None
        strokes = self._slant.undo(self._unmirrored(found.strokes))
        segmenter = Segmenter(strokes, self._lines.assess, self._lines.axis)
        spans = segmenter.group(0, self._lines.size, self._turns, finished=False).spans
        rotation, first = find_rotation(segmenter, spans, self._turns), spans[-1][0]
        character = self._character(found.strokes[first:], rotation, snapshot=False)
        return self._lines.read(character, extent(strokes[first:]))

    def _settle(self, which: Settle, forced_before: float = -np.inf) -> list[Character]:
        """Trace the fresh ink, and report the characters that are done with."""
        found, lines, pending = self._trace(), self._lines, self.pending
        strokes = [each.stroke for each in found.strokes] if found else []
        pending.note_trace(strokes)
        if found is None:
            return []
        plain, settled, start, slanted = self._unmirrored(found.strokes), [], 0, -1
        if not self._sample:
            self._slant = line_slant(plain)
        segmenter = Segmenter(self._slant.undo(plain), lines.assess, lines.axis)
        while start < len(strokes):
            grouping = segmenter.group(start, lines.size, self._turns, which > Settle.LEFT)
            span = start, stop = grouping.spans[0]
            own, others = strokes[start:stop], strokes[stop:]
            left_at = others[0][0, 2] if others else self.page.frame.seconds
            may_be_last = which is Settle.WHOLE or lines.size is not None
            forced = which is Settle.ALL or own[0][0, 2] < forced_before
            if not forced and not (
                grouping.sure
                and (
                    others or (may_be_last and segmenter.looks_whole(span, lines.size, self._turns))
                )
                and pending.is_uncovered(own, left_at, lines.size)
            ):
                break
            closed = grouping.spans[: max(len(grouping.spans) - (which is Settle.LEFT), 1)]
            if slanted < start:
                lines.rotation = find_rotation(segmenter, closed, self._turns)
                slanted, before = start, self._slant
                self._find_slant([plain[slice(*each)] for each in closed])
                if self._slant != before:
                    segmenter = Segmenter(self._slant.undo(plain), lines.assess, lines.axis)
                    continue
            # A stray mark must not turn the whole video.
            lines.rotation_holds |= closed[-1][1] - start > 2
            self._sample.extend([plain[start:stop]] * (len(self._sample) < _SLANT_SAMPLE))
            settled += self._report(found, found.strokes[start:stop], left_at)
            self.page.retire(own, others, found.reference.width)
            pending.note_report()
            start = stop
        return settled

    def _find_slant(self, characters: list[list[Stroke]]) -> None:
        if len(self._sample) < _SLANT_SAMPLE:
            sample, lines = [*self._sample, *characters][:_SLANT_SAMPLE], self._lines
            start = self._slant, lines.rotation
            self._slant, lines.rotation = find_slant(sample, start, self._turns, lines.assess)

    def _report(self, found: Trace, own: Sequence[Traced], left_at: float) -> list[Character]:
        lines, observer = self._lines, self._settings.observer
        if observer:
            observer.character(lines.count + 1, found, own)
        strokes = self._slant.undo(self._unmirrored(own))
        middle = turn_upright(np.array(bounds(strokes)), lines.rotation).mean(axis=0)
        character = self._character(own, lines.rotation, self._settings.snapshots)
        _, misfit = lines.assess(character.upright())
        notes = _advice.about_writing(self.page, found, own, left_at, misfit)
        self._notes.update(dict.fromkeys(notes))
        return lines.add(character, complex(*middle), extent(strokes))

    @property
    def _turns(self) -> Sequence[int]:
        """The turns that may still be the right one."""
        return (self._lines.rotation,) if self._lines.rotation_holds else TURNS

    def _trace(self) -> Trace | None:
        footage = self.page.footage()
        found = footage and trace(footage, self._settings.tracer)
        return found if found and found.strokes else None

    def _unmirrored(self, traced: Sequence[Traced]) -> list[Stroke]:
        return [turn_upright(each.stroke, 0, self._settings.mirror) for each in traced]

    def _character(self, traced: Sequence[Traced], rotation: int, snapshot: bool) -> Character:
        """Placed as it lay in the frame in which it was finished."""
        on_page = [each.stroke for each in traced]
        pose = self.page.pose_at(on_page[-1][-1, 2])
        strokes = tuple(
            np.column_stack((project(pose, each[:, :2]).round(1), each[:, 2].round(3)))
            for each in on_page
        )
        return Character(
            strokes,
            rotation=rotation,
            mirror=self._settings.mirror,
            certainty=tuple(round(each.certainty, 2) for each in traced),
            rectification=self._rectification(jacobian(pose, np.mean(bounds(on_page), axis=0))),
            _snapshot=take_snapshot(self.page, pose, strokes) if snapshot else None,
        )

    def _rectification(self, to_frame: Floats) -> tuple[float, ...]:
        """From the frame back to the page, and on to the writer's view."""
        flip = np.diag([-1 if self._settings.mirror else 1, 1])
        matrix = flip @ self._slant.matrix @ flip @ np.linalg.inv(to_frame)
        matrix /= np.sqrt(abs(np.linalg.det(matrix)))
        if np.abs(matrix - np.eye(2)).max() < _SQUARE_ON:
            return ()
        return tuple(matrix.round(3).ravel().tolist())
