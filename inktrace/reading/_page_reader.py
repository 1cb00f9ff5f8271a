"""One page, from its frames to its characters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from inktrace._choices import TracerName
from inktrace._pixels import Floats
from inktrace.ink import Character, Stroke, extent, project, turn_upright
from inktrace.page import FreshWriting, Page, take_snapshot
from inktrace.picture import Photo
from inktrace.reading import _advice
from inktrace.reading._pending import PendingInk, Settle
from inktrace.reading._placing import placed
from inktrace.text import Draft, Piece, RunningText
from inktrace.tracing import Habits, Recall, Trace, Traced, sketch, trace

_IDLE = 4.0  # seconds from any new ink, beyond which the frames of a pause may be dropped
_ROOM = 1.3  # times the size, or its longest stroke, that one character may fill
_IN_VIEW = 90  # settled strokes that can still be shown over the picture, at the least
_GUESS = 0.3  # the most certainty of a stroke that was written out of sight
_ROD = 5.0  # times as long as wide: marks that went away and were so straight were the pen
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
        self.shared: Floats | None = None  # the pose in which the first character was finished
        self._draft: Draft | None = None
        # What is only looked at keeps its own, so that looking changes no result.
        self._recall = self._skim_recall = Recall()
        self._habits = Habits()
        self._unsettled: list[Character] = []
        self._old_ink: list[Stroke] = []
        self._fresh_ink: list[Stroke] = []
        self._skimmed_at, self._skimmed_turn = -np.inf, 0
        self.is_proven = False
        """Whether any trace has found a stroke."""

    def prove(self) -> bool:
        """Trace the ink to learn that, unless it is known."""
        if not self.is_proven:
            self._trace(self.page.writing())
        return self.is_proven

    def keep_up(self, behind: bool) -> list[Character]:
        """The characters that the page's last frame settles. Fewer if the reader is `behind`."""
        page = self.page
        if page.viewed_at != page.frame.seconds:
            return []
        if page.erased:
            return self._settle_erased(*page.erased.popleft())
        if page.store.is_full:
            page.store.drop(self.pending.inked_at + _IDLE, page.viewed_at - _IDLE)
        if page.store.is_full:
            frames = page.store.frames
            middle = frames[len(frames) // 2].seconds
            settled = self._settle(Settle.LEFT, forced_before=middle)
            page.forget(middle)
            return settled
        which = self.pending.due(self._text.size, behind)
        return [] if which is None else self._settle(which)

    def finish(self) -> list[Character]:
        """All that remain."""
        erased = [c for each in list(self.page.erased) for c in self._settle_erased(*each)]
        self.page.finish()
        if self._settings.observer:
            self._settings.observer.page(self.page)
        self._recall = Recall()  # what was judged beside unfinished ink is judged once more
        return erased + self._settle(Settle.ALL)

    def unsettled(self) -> list[Character]:
        """The fresh ink, read as if the writing ended here. Changes nothing that is settled."""
        now, turn = self.page.frame.seconds, self._text.rotation
        steady = self._skimmed_at > max(self.pending.inked_at + _STEADY, now - _STALE)
        if not (steady or self._skimmed_at == now) or turn != self._skimmed_turn:
            self._unsettled, self._skimmed_at, self._skimmed_turn = self._skim(), now, turn
        return list(self._unsettled)

    def ink_in_view(self) -> list[Stroke]:
        """The strokes of late, and the lines that have come since, as they lie in this frame."""
        pose, writing = self.page.pose_at(self.page.frame.seconds), self.page.writing()
        lines = sketch(writing, self._fresh_ink) if writing else []
        return [project(pose, each[:, :2]) for each in (*self._old_ink, *self._fresh_ink, *lines)]

    def _skim(self) -> list[Character]:
        found = self._trace(self.page.writing(), skim=True)
        if found is None or not found.strokes:
            return []
        draft = self._text.skim(self._unmirrored(found.strokes), self._draft, self._photo(found))
        return [piece.label(self._character(_own(found, piece), draft)) for piece in draft.pieces]

    def _settle(self, which: Settle, forced_before: float = -np.inf) -> list[Character]:
        """Trace the fresh ink, and report the characters that are done with."""
        found = self._trace(self.page.writing())
        self._skimmed_at = -np.inf
        self.pending.note_trace(strokes := self._fresh_ink)
        if found is None or not found.strokes:
            return []
        plain = self._unmirrored(found.strokes)
        finished = which > Settle.LEFT or forced_before > -np.inf
        draft = self._draft = self._text.read(plain, finished, self._photo(found))
        settled, start = [], 0
        for numbers, stop in _in_time(draft.pieces):
            own, others = strokes[start:stop], strokes[stop:]
            forced = which is Settle.ALL or own[0][0, 2] < forced_before
            if not forced and not (
                all(
                    self._may_settle(
                        draft, each, which, strokes[start:], bool(others) or each < numbers[-1]
                    )
                    for each in numbers
                )
                and self.pending.is_uncovered(own, self._text.size)
            ):
                break
            for number in numbers:
                piece = self._text.settle(draft, draft.pieces[number], plain)
                settled.append(self._report(found, draft, piece, forced))
            self.page.retire(own, others, found.measure.width)
            self.pending.note_report()
            self._habits = found.habits
            self._old_ink, self._fresh_ink = self._old_ink + own, others
            if len(self._old_ink) > 2 * _IN_VIEW:
                del self._old_ink[:_IN_VIEW]
            start = stop
        if self._text.looks_mirrored(draft, len(settled)):
            self._notes[_advice.MIRRORED] = None
        return settled

    def _settle_erased(self, writing: FreshWriting, gone_at: float) -> list[Character]:
        """Report what was there, unless it was only a pen that had lain still."""
        found = self._trace(writing)
        strokes, self._fresh_ink = self._fresh_ink, []
        until, layer = writing.frames[-1].seconds, self.page.layer
        if not (found and strokes):
            return []
        points = np.vstack(strokes)[:, :2]
        across, along = np.linalg.eigvalsh(np.cov(points.T))
        # A brush that comes in along its own length seems to write itself.
        is_rod = found.shows_pen and along > _ROD**2 * across
        if is_rod or layer.was_bare(points, until).mean() < 0.5:
            return []
        plain = self._unmirrored(found.strokes)
        draft = self._text.read(plain, True, self._photo(found))
        settled = [
            self._report(found, draft, self._text.settle(draft, each, plain), False)
            for each in draft.pieces
        ]
        self.page.forget(until)
        # Frames that show the old ink would make new ink in its place look old.
        self.page.store.drop(-np.inf, np.nextafter(gone_at, -np.inf))
        self.pending.note_report()
        self._recall = self._skim_recall = Recall()
        if not self._old_ink:  # the sheet is bare, so it is as good as a new one
            self._text.turn_page()
            self.shared = self._draft = None
            if not self.page.area.has_hand:  # a screen that is cleared keeps its text
                return settled
        return [replace(each, erased=True) for each in settled]

    def _may_settle(
        self, draft: Draft, number: int, which: Settle, rest: Sequence[Stroke], left: bool
    ) -> bool:
        """The `rest` are its strokes and all later ones. It is `left` if there are later ones."""
        if which is Settle.DESERTED and not self.page.area.hand_is_near:
            return True
        if self._text.is_sure_mark(draft.pieces[number]):
            return True
        if left:  # but a writer may pause in a character whose first parts read as two
            size = self._text.size or max(extent([each]) for each in rest)
            return (which > Settle.LEFT and extent(rest) > _ROOM * size) or self._text.is_sure(
                draft, number
            )
        rested = which >= Settle.WHOLE or (which > Settle.LEFT and self._text.size is not None)
        return rested and self._text.looks_whole(draft, draft.pieces[number])

    def _report(self, found: Trace, draft: Draft, piece: Piece, forced: bool) -> Character:
        own, observer = _own(found, piece), self._settings.observer
        if observer:
            observer.character(self._text.characters + self._text.drawings, found, own)
        notes = _advice.about_writing(self.page, found, own, forced, piece.misfit, self._text.size)
        self._notes.update(dict.fromkeys(notes))
        pose = self.page.pose_at(own[-1].stroke[-1, 2])
        self.shared = pose if self.shared is None else self.shared
        character = piece.label(self._character(own, draft))
        if _advice.TIP_HIDDEN in notes:  # the network may be sure of a fingertip
            guesses = tuple(min(each, _GUESS) for each in character.certainty)
            character = replace(character, certainty=guesses)
        if self._settings.snapshots:
            return replace(character, snapshot=take_snapshot(self.page, pose, character.strokes))
        return character

    def _trace(self, writing: FreshWriting | None, skim: bool = False) -> Trace | None:
        last = self._skim_recall if skim else self._recall
        found = trace(writing, self._settings.tracer, last, self._habits) if writing else None
        self._skim_recall = found.recall if found else last
        self._recall = self._recall if skim else self._skim_recall
        self._fresh_ink = [each.stroke for each in found.strokes] if found else []
        self.is_proven |= bool(self._fresh_ink)
        return found

    def _photo(self, found: Trace) -> Photo | None:
        """None for a published tracer, which is to be judged by its own strokes."""
        if self._settings.tracer != "default" or not self._text.looks:
            return None
        fresh, strokes = found.writing.fresh, [each.stroke for each in found.strokes]
        photo = Photo.of(fresh.ink, fresh.corner, found.measure.contrast, strokes)
        return photo.seen(turn_upright(np.eye(2), 0, self._settings.mirror))

    def _unmirrored(self, traced: Sequence[Traced]) -> list[Stroke]:
        return [turn_upright(each.stroke, 0, self._settings.mirror) for each in traced]

    def _character(self, traced: Sequence[Traced], draft: Draft) -> Character:
        """Placed as it lay in the frame in which it was finished."""
        pose = self.page.pose_at(traced[-1].stroke[-1, 2])
        shared = pose if self.shared is None else self.shared
        return replace(
            placed(traced, pose, shared, draft, self._settings.mirror), page=self._text.page
        )


def _own(found: Trace, piece: Piece) -> list[Traced]:
    return [found.strokes[index] for index in piece.strokes]


def _in_time(pieces: Sequence[Piece]) -> Iterator[tuple[range, int]]:
    """Runs of pieces, each with the stroke at which it stops. A late stroke binds several.

    A stop or a comma goes with the character before it: left alone, it is too small to be traced.
    """
    first = count = stop = 0
    for number, piece in enumerate(pieces, 1):
        count, stop = count + len(piece.strokes), max(stop, piece.strokes[-1] + 1)
        if count == stop and not (number < len(pieces) and pieces[number].is_mark):
            yield range(first, number), stop
            first = number
