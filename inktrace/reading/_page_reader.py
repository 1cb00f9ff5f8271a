"""One page, from its frames to its characters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from inktrace._choices import TracerName
from inktrace._pixels import Floats
from inktrace.ink import Character, Stroke, bounds, turn_upright
from inktrace.page import Page, jacobian, project, take_snapshot
from inktrace.reading import _advice
from inktrace.reading._pending import PendingInk, Settle
from inktrace.text import Draft, Piece, RunningText
from inktrace.tracing import Trace, Traced, sketch, trace

_SQUARE_ON = 0.1  # a rectification that differs less from none is not worth recording
_IN_VIEW = 90  # settled strokes that can still be shown over the picture, at the least
_STEADY = 1.0  # seconds after the last new ink, from which the unsettled reading stays as it is
_STALE = 2.0  # seconds for which it is then reused: a dot is too small to be noticed otherwise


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
    """Traces a page's ink when it is due, and settles the characters that are done with."""

    def __init__(
        self, page: Page, text: RunningText, settings: Settings, notes: dict[str, None]
    ) -> None:
        self.page, self.pending = page, PendingInk(page)
        self._text, self._settings, self._notes = text, settings, notes
        self._draft: Draft | None = None
        self._unsettled: list[Character] = []
        self._old_ink: list[Stroke] = []
        self._fresh_ink: list[Stroke] = []
        self._skimmed_at, self._skimmed_turn = -np.inf, 0
        self.is_proven = False
        """Whether any trace has found a stroke."""

    def prove(self) -> bool:
        """Trace the ink to learn that, unless it is known."""
        return self.is_proven or self._trace() is not None

    def keep_up(self, behind: bool) -> list[Character]:
        """The characters that the page's last frame settles. Fewer if the reader is `behind`."""
        if self.page.surveyed_at != self.page.frame.seconds:
            return []
        if self.pending.overdue:
            views = self.page.views
            middle = views[len(views) // 2].seconds
            settled = self._settle(Settle.LEFT, forced_before=middle)
            self.page.forget(middle)
            return settled
        which = self.pending.due(self._text.size, behind)
        return [] if which is None else self._settle(which)

    def finish(self) -> list[Character]:
        """All that remain."""
        self.page.finish()
        if self._settings.observer:
            self._settings.observer.page(self.page)
        return self._settle(Settle.ALL)

    def unsettled(self) -> list[Character]:
        """The fresh ink, read as if the writing ended here. Changes nothing that is settled."""
        now, turn = self.page.frame.seconds, self._text.rotation
        steady = self._skimmed_at > max(self.pending.inked_at + _STEADY, now - _STALE)
        if not (steady or self._skimmed_at == now) or turn != self._skimmed_turn:
            self._unsettled, self._skimmed_at, self._skimmed_turn = self._skim(), now, turn
        return list(self._unsettled)

    def ink_in_view(self) -> list[Stroke]:
        """The strokes of late, and the lines that have come since, as they lie in this frame."""
        pose, footage = self.page.pose_at(self.page.frame.seconds), self.page.footage()
        lines = sketch(footage, self._fresh_ink) if footage else []
        return [project(pose, each[:, :2]) for each in (*self._old_ink, *self._fresh_ink, *lines)]

    def _skim(self) -> list[Character]:
        found = self._trace()
        if found is None:
            return []
        draft = self._text.skim(self._unmirrored(found.strokes), self._draft)
        return [
            piece.label(self._character(_own(found, piece), draft, snapshot=False))
            for piece in draft.pieces
        ]

    def _settle(self, which: Settle, forced_before: float = -np.inf) -> list[Character]:
        """Trace the fresh ink, and report the characters that are done with."""
        found = self._trace(final=which is Settle.ALL or forced_before > -np.inf)
        self._skimmed_at = -np.inf
        self.pending.note_trace(strokes := self._fresh_ink)
        if found is None:
            return []
        plain = self._unmirrored(found.strokes)
        draft = self._draft = self._text.read(plain, which > Settle.LEFT or forced_before > -np.inf)
        settled, start = [], 0
        for numbers, stop in _in_time(draft.pieces):
            own, others = strokes[start:stop], strokes[stop:]
            left_at = others[0][0, 2] if others else self.page.frame.seconds
            forced = which is Settle.ALL or own[0][0, 2] < forced_before
            if not forced and not (
                all(self._may_settle(draft, each, which, bool(others)) for each in numbers)
                and self.pending.is_uncovered(own, left_at, self._text.size)
            ):
                break
            for number in numbers:
                piece = self._text.settle(draft, draft.pieces[number], plain)
                settled.append(self._report(found, draft, piece, left_at if forced else None))
            self.page.retire(own, others, found.reference.width)
            self.pending.note_report()
            self._old_ink, self._fresh_ink = self._old_ink + own, others
            if len(self._old_ink) > 2 * _IN_VIEW:
                del self._old_ink[:_IN_VIEW]
            start = stop
        if self._text.looks_mirrored(draft, len(settled)):
            self._notes[_advice.MIRRORED] = None
        return settled

    def _may_settle(self, draft: Draft, number: int, which: Settle, left: bool) -> bool:
        """`left` is whether the pen has gone on to other strokes."""
        if left:
            return which > Settle.LEFT or self._text.is_sure(draft, number)
        rested = which is Settle.WHOLE or (which > Settle.LEFT and self._text.size is not None)
        return rested and self._text.looks_whole(draft, draft.pieces[number])

    def _report(self, found: Trace, draft: Draft, piece: Piece, left_at: float | None) -> Character:
        own, observer = _own(found, piece), self._settings.observer
        if observer:
            observer.character(self._text.characters + self._text.drawings, found, own)
        notes = _advice.about_writing(self.page, found, own, left_at, piece.misfit, self._text.size)
        self._notes.update(dict.fromkeys(notes))
        return piece.label(self._character(own, draft, self._settings.snapshots))

    def _trace(self, final: bool = False) -> Trace | None:
        footage = self.page.footage()
        found = trace(footage, self._settings.tracer, final) if footage else None
        self._fresh_ink = [each.stroke for each in found.strokes] if found else []
        self.is_proven |= bool(self._fresh_ink)
        return found if self._fresh_ink else None

    def _unmirrored(self, traced: Sequence[Traced]) -> list[Stroke]:
        return [turn_upright(each.stroke, 0, self._settings.mirror) for each in traced]

    def _character(self, traced: Sequence[Traced], draft: Draft, snapshot: bool) -> Character:
        """Placed as it lay in the frame in which it was finished."""
        on_page = [each.stroke for each in traced]
        pose = self.page.pose_at(on_page[-1][-1, 2])
        strokes = tuple(
            np.column_stack((project(pose, each[:, :2]).round(1), each[:, 2].round(3)))
            for each in on_page
        )
        return Character(
            strokes,
            rotation=draft.rotation,
            mirror=self._settings.mirror,
            certainty=tuple(round(each.certainty, 2) for each in traced),
            rectification=self._rectification(
                draft, jacobian(pose, np.mean(bounds(on_page), axis=0))
            ),
            _snapshot=take_snapshot(self.page, pose, strokes) if snapshot else None,
        )

    def _rectification(self, draft: Draft, to_frame: Floats) -> tuple[float, ...]:
        """From the frame back to the page, and on to the writer's view."""
        flip = np.diag([-1 if self._settings.mirror else 1, 1])
        matrix = flip @ draft.slant.matrix @ flip @ np.linalg.inv(to_frame)
        matrix /= np.sqrt(abs(np.linalg.det(matrix)))
        if np.abs(matrix - np.eye(2)).max() < _SQUARE_ON:
            return ()
        return tuple(matrix.round(3).ravel().tolist())


def _own(found: Trace, piece: Piece) -> list[Traced]:
    return [found.strokes[index] for index in piece.strokes]


def _in_time(pieces: Sequence[Piece]) -> Iterator[tuple[range, int]]:
    """Runs of pieces, each with the stroke at which it stops. A late stroke binds several."""
    first = count = stop = 0
    for number, piece in enumerate(pieces, 1):
        count, stop = count + len(piece.strokes), max(stop, piece.strokes[-1] + 1)
        if count == stop:
            yield range(first, number), stop
            first = number
