"""The text of a page that is still being written, and from where the camera sees it."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from heapq import nlargest
from itertools import chain
from statistics import median

import numpy as np

from inktrace.ink import Stroke, bounds, extent, turn_upright
from inktrace.picture import Floats, Photo
from inktrace.text._layout import NEW_LINE, NO_BREAK
from inktrace.text._piece import Piece
from inktrace.text._rectification import (
    LEAN_UPRIGHT,
    Slant,
    find_slant,
    levelling_views,
    line_slant,
)
from inktrace.text._runs import MOST_STROKES
from inktrace.text._transcriber import Transcriber
from inktrace.text._words import glyph_or_word

TURNS = (0, 90, 180, 270)
_REMEMBERED = 8  # characters that give the next their context
_SLANT_SAMPLE = 5  # characters from which the slant is found; it then stays as it is
_SLANT_KNOWN = 2  # characters after which it is only refined
_READS_WELL = -3.0  # a mean misfit below which no other view of the page is tried
_READS_BADLY, _SEEN = -1.0, 0.8  # a misfit, and the chance by which the picture makes up for it
_LEGIBLE_VIEWS = 2  # that are read in full
_SURE_TURN = 5.0  # the lead over other turns that settles it; higher waits longer
_SURE = 4.0  # the lead that settles a character while writing goes on; higher waits longer
_MIRROR_TRIES, _MAY_BE_MIRRORED = 2, -0.5  # pieces, and the misfit from which that is tried
_SURE_MIRROR = 8.0  # the lead that shows it; lower blames a mirror for more of learners' mistakes
_MOST_HELD = 3  # finished characters, of which the first is settled though it is doubtful
_FULL = 0.72  # of the size, which a character must fill both ways to leave no room for more
_WIDE_MARKS = frozenset("。、，")
_STOPS = "。．.！!？?"


@dataclass(frozen=True)
class Draft:
    """A reading of the strokes that are not settled yet."""

    pieces: list[Piece]
    cost: float
    slant: Slant
    rotation: int
    strokes: list[Stroke]
    """Upright."""
    turn_lead: float = np.inf
    """By how much any other rotation reads worse."""


class RunningText:
    """Takes the strokes of a page as the camera sees them, a few at a time."""

    def __init__(self, transcriber: Transcriber) -> None:
        self._transcriber = transcriber
        self.rotation = 0
        """The clockwise turn that makes the writing upright."""
        self.rotation_holds = False
        self.characters = self.drawings = 0
        """How many have been settled."""
        self.page = 1
        """The number of the sheet. One on which nothing was settled is not counted."""
        self._before_page = 0
        self._slant, self._new_sheet = Slant(), False
        self._settled: deque[tuple[list[Stroke], str]] = deque(maxlen=_REMEMBERED)

    @property
    def size(self) -> float | None:
        """The longer side of a full character of late, on the page."""
        sizes = [extent(ink) / np.exp(glyph_or_word(char).size) for ink, char in self._settled]
        return float(median(sizes[-5:])) if sizes else None

    @property
    def looks(self) -> bool:
        """Whether a photo of the ink is of any use."""
        return self._transcriber.looks

    def turn_page(self) -> None:
        """The next strokes are on another page."""
        self._settled.clear()
        settled = self.characters + self.drawings
        self.page, self._before_page = self.page + (settled > self._before_page), settled
        self._slant, self._new_sheet = Slant(), self.characters > 0

    def read(self, strokes: Sequence[Stroke], finished: bool, photo: Photo | None = None) -> Draft:
        """From whichever viewpoint suits them best. Changes nothing.

        With a `photo` of their ink, the picture reader has its say too.
        """
        view = self._slant if self._settled else line_slant(strokes), self.rotation
        seen = cache(lambda view: self._read(strokes, finished, view[0], view[1], photo))
        if self.rotation_holds:
            misfits = [piece.misfit for piece in seen(view).pieces if not piece.is_word]
            reads_well = not misfits or np.mean(misfits) < _READS_WELL
            if len(self._settled) >= _SLANT_SAMPLE or (reads_well and not _is_unread(seen(view))):
                return seen(view)
        first = self._read(strokes, finished, *view) if photo else seen(view)
        traced = self._best_view(strokes, finished, first)
        if photo is None:
            return traced
        found = traced.slant, traced.rotation
        if not _is_unread(traced):
            return replace(seen(found), turn_lead=traced.turn_lead)
        # Strokes that cannot be read tell little of the viewpoint, so the picture must.
        views: Iterable[tuple[Slant, int]] = (self._slant, self.rotation), view, found
        if finished and not self._settled:
            views = chain(views, self._most_legible(strokes[:MOST_STROKES], photo))
        drafts = []
        for each in views:
            drafts.append(seen(each))
            if drafts[-1].pieces and not _is_unread(drafts[-1]):
                break
        best = min(drafts, key=_cost)
        if any(each.is_word and len(each.char) > 2 and each.seen > _SEEN for each in best.pieces):
            return replace(best, turn_lead=np.inf)  # no word reads as one any other way up
        lead = traced.turn_lead if (best.slant, best.rotation) == found else 0.0
        return replace(best, turn_lead=max(lead, _cost(traced) - _cost(best)))

    def _most_legible(self, strokes: Sequence[Stroke], photo: Photo) -> Iterator[tuple[Slant, int]]:
        """The viewpoints from which words read best in the picture, if any do."""

        def legibility(view: tuple[Slant, int]) -> float:
            seeing = self._transcriber.seeing(photo.seen(_matrix(*view)))
            return seeing.legibility(_upright(strokes, *view))

        views = levelling_views(strokes, self.rotation if self.rotation_holds else None)
        values = {each: value for each in views if (value := legibility(each))}
        yield from nlargest(_LEGIBLE_VIEWS, values, values.__getitem__)

    def _best_view(self, strokes: Sequence[Stroke], finished: bool, best: Draft) -> Draft:
        """By the strokes alone, starting from a first draft."""
        slant, turns = best.slant, (self.rotation,) if self.rotation_holds else TURNS
        drafts = {(slant, self.rotation): best}

        def consider(slant: Slant, turn: int) -> Draft:
            if (slant, turn) not in drafts:
                drafts[slant, turn] = self._read(strokes, finished, slant, turn)
            return min(drafts.values(), key=_cost)

        for turn in turns:
            best = consider(slant, turn)
        # The search for a slant is slow, and can wait until there is something to settle.
        if finished or len(best.pieces) > 1 or (best.pieces and best.pieces[0].lead > _SURE):
            assess, far = self._transcriber.recognizer.assess, len(self._settled) < _SLANT_KNOWN
            for groups in self._groupings(strokes, best, finished):
                start = best.slant, best.rotation
                best = consider(*find_slant(groups, start, turns if far else (), assess))
        others = (_cost(each) for each in drafts.values() if each.rotation != best.rotation)
        return replace(best, turn_lead=min(others, default=np.inf) - _cost(best))

    def skim(
        self, strokes: Sequence[Stroke], last: Draft | None, photo: Photo | None = None
    ) -> Draft:
        """As if the writing ended here, and with no search for a slant. Changes nothing.

        The viewpoint is that of the `last` draft of this page, as far as that was sure of it.
        """
        slant = last.slant if last else Slant()
        slant = slant if any(slant) or self._settled else line_slant(strokes)
        turns: Sequence[int] = TURNS
        if self.rotation_holds:
            turns = (self.rotation,)
        elif last and last.turn_lead > _SURE_TURN:
            turns = (last.rotation,)
        if len(turns) > 1:
            return min((self._read(strokes, True, slant, turn) for turn in turns), key=_cost)
        return self._read(strokes, True, slant, turns[0], photo)

    def looks_mirrored(self, draft: Draft, settled: int) -> bool:
        """Whether a first piece reads badly, and all the ink far better in a mirror.

        So many pieces of the draft have just been `settled`.
        """
        tries = max(_MIRROR_TRIES - (self.characters + self.drawings - settled), 0)
        if all(each.misfit < _MAY_BE_MIRRORED for each in draft.pieces[: min(settled, tries)]):
            return False
        ink = draft.strokes[:MOST_STROKES]

        def cost(turn: int, mirror: bool) -> float:
            turned = [turn_upright(each, turn, mirror) for each in ink]
            return self._transcriber.seeing(None).transcribe(turned).cost

        return min(cost(turn, True) for turn in TURNS) < cost(0, False) - _SURE_MIRROR

    def is_sure(self, draft: Draft, number: int) -> bool:
        """Whether a piece of the draft would stay as it is, whatever were written next."""
        piece, waiting = draft.pieces[number], len(draft.pieces) - number
        if _may_go_on(draft.pieces[number:]):
            return False
        if waiting >= _MOST_HELD:
            return piece.apart > _SURE  # 一, 口 and 田 may yet become 副
        return piece.lead > _SURE and draft.turn_lead > _SURE_TURN

    def is_sure_mark(self, piece: Piece) -> bool:
        """Whether it is a stop or a comma that need not wait to see what follows."""
        return piece.char in _WIDE_MARKS and piece.seen > _SEEN and piece.lead > _SURE / 2

    def looks_whole(self, draft: Draft, piece: Piece) -> bool:
        """Whether it reads well and leaves no room for another part, or ends a sentence."""
        sides = np.ptp(bounds(draft.strokes[index] for index in piece.strokes), axis=0)
        fills = sides.min() > _FULL * max(sides.max(), self.size or 0)
        stops = bool(piece.char and self._settled) and piece.char in _STOPS
        return stops or piece.is_word or bool(fills and piece.misfit < _READS_WELL)

    def settle(self, draft: Draft, piece: Piece, strokes: Sequence[Stroke]) -> Piece:
        """Take the first unsettled piece of a draft of these strokes as final, and return it."""
        if not piece.char:
            self.drawings += 1
            return piece
        alone = not self._settled and len(draft.pieces) == 1 and len(piece.strokes) == len(strokes)
        self._slant, self.rotation = draft.slant, draft.rotation
        # One plain stroke, which reads any way up, must not turn the whole video.
        self.rotation_holds |= draft.turn_lead > _SURE_TURN or self.characters >= _SLANT_SAMPLE
        self._settled.append(([strokes[index] for index in piece.strokes], piece.char))
        self.characters += 1
        joint, self._new_sheet = NEW_LINE if self._new_sheet else piece.joint, False
        return replace(self._transcriber.finish(piece, draft.strokes, alone), joint=joint)

    def _read(
        self,
        strokes: Sequence[Stroke],
        finished: bool,
        slant: Slant,
        turn: int,
        photo: Photo | None = None,
    ) -> Draft:
        before = [(_upright(ink, slant, turn), char) for ink, char in self._settled]
        own, seen = _upright(strokes, slant, turn), photo and photo.seen(_matrix(slant, turn))
        found = self._transcriber.seeing(seen).transcribe(own, before, finished)
        return Draft(found.pieces, found.cost, slant, turn, own)

    def _groupings(
        self, strokes: Sequence[Stroke], draft: Draft, finished: bool
    ) -> list[list[Sequence[Stroke]]]:
        """Guesses at the characters. Seen askew, a lone one may well have been read in parts."""
        groups: list[Sequence[Stroke]] = [ink for ink, _ in self._settled]
        groups += [[strokes[index] for index in piece.strokes] for piece in draft.pieces]
        found = [[each for each in groups if len(each) <= MOST_STROKES][:_SLANT_SAMPLE]]
        if finished and not self._settled and len(groups) > 1 and len(strokes) <= MOST_STROKES:
            found.append([list(strokes)])
        return [each for each in found if each]


def _upright(strokes: Sequence[Stroke], slant: Slant, turn: int) -> list[Stroke]:
    return [turn_upright(each, turn) for each in slant.undo(strokes)]


def _matrix(slant: Slant, turn: int) -> Floats:
    return _upright([np.eye(2)], slant, turn)[0]


def _is_unread(draft: Draft) -> bool:
    """Whether most of its strokes are in drawings, or in characters that neither witness knows."""
    unread = (e for e in draft.pieces if (e.is_word or e.misfit > _READS_BADLY) and e.seen < _SEEN)
    return 2 * sum(len(each.strokes) for each in unread) >= len(draft.strokes)


def _may_go_on(pieces: Sequence[Piece]) -> bool:
    """Whether the first is Latin that only the picture knows, in a word that has not ended."""
    first = pieces[0]
    if not (first.is_word or (first.char.isascii() and first.char and first.misfit > _READS_BADLY)):
        return False
    return all(each.joint == NO_BREAK and each.char.isascii() for each in pieces[1:])


def _cost(draft: Draft) -> float:
    return draft.cost + draft.slant.cost + LEAN_UPRIGHT * (draft.rotation != 0)
