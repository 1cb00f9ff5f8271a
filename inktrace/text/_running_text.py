"""The text of a page that is still being written, and from where the camera sees it."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from inktrace.ink import Stroke, bounds, extent, turn_upright
from inktrace.text._layout import NEW_LINE, NO_BREAK
from inktrace.text._passes import REMEMBERED
from inktrace.text._piece import Piece
from inktrace.text._rectification import Slant, line_slant, upright
from inktrace.text._runs import MOST_STROKES
from inktrace.text._transcriber import Transcriber
from inktrace.text._viewpoints import (
    READS_BADLY,
    SEEN,
    SLANT_SAMPLE,
    SURE,
    TURNS,
    Draft,
    Viewpoints,
)
from inktrace.text._words import glyph_or_word

if TYPE_CHECKING:  # it loads OpenCV, which tablet ink does without
    from inktrace.picture import Photo

_READS_WELL = -3.0  # a mean misfit below which no other view of the page is tried
_SURE_TURN = 5.0  # the lead over other turns that settles it; higher waits longer
_MIRROR_TRIES, _MAY_BE_MIRRORED = 2, -0.5  # pieces, and the misfit from which that is tried
_SURE_MIRROR = 8.0  # the lead that shows it; lower blames a mirror for more of learners' mistakes
_GLIMPSED = 0.3  # the picture's chance, below which a poor fit waits for the next character
_MOST_HELD = 3  # finished characters, of which the first is settled though it is doubtful
_ONE_CELL = 0.9  # of the size; unfinished ink that fits into this is not worth reading yet
_SPECK = 0.4  # of the size, that a stop or a comma may have
_FULL = 0.72  # of the size, which a character must fill both ways to leave no room for more
_WIDE_MARKS = frozenset("。、，")
_STOPS = "。．.！!？?"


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
        self._settled: deque[tuple[list[Stroke], str]] = deque(maxlen=REMEMBERED)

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
        if not finished and len(strokes) > 1 and extent(strokes) < _ONE_CELL * (self.size or 0):
            return Draft([], 0.0, *view, upright(strokes, *view), turn_lead=0.0)
        views = Viewpoints(self._transcriber, strokes, self._settled, finished, photo)
        if self.rotation_holds:
            draft = views.draft(view)
            misfits = [piece.misfit for piece in draft.pieces if not piece.is_word]
            reads_well = not misfits or np.mean(misfits) < _READS_WELL
            if len(self._settled) >= SLANT_SAMPLE or (reads_well and not draft.is_unread):
                return draft
            return views.best(view, (self._slant, self.rotation), (self.rotation,))
        if not finished and not (draft := views.draft(view, looks=False)).pieces:
            return replace(draft, turn_lead=0.0)  # it all fits into one character, any way up
        return views.best(view, (self._slant, self.rotation), TURNS)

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
        views = Viewpoints(self._transcriber, strokes, self._settled, True, photo)
        return views.best_turn(slant, turns) if turns[1:] else views.draft((slant, turns[0]))

    def looks_mirrored(self, draft: Draft, settled: int) -> bool:
        """Whether a first piece reads badly, and all the ink far better in a mirror.

        So many pieces of the draft have just been `settled`.
        """
        tries = max(_MIRROR_TRIES - (self.characters + self.drawings - settled), 0)
        first = draft.pieces[: min(settled, tries)]
        if all(each.misfit < _MAY_BE_MIRRORED for each in first):
            return False
        ink, reader = draft.strokes[:MOST_STROKES], self._transcriber.seeing(None).remembering()
        turned = ([turn_upright(each, turn, mirror=True) for each in ink] for turn in TURNS)
        mirrored = min(turned, key=reader.rough_cost)
        if reader.rough_cost(mirrored) > reader.rough_cost(ink):
            return False
        return reader.transcribe(mirrored).cost < reader.transcribe(ink).cost - _SURE_MIRROR

    def is_sure(self, draft: Draft, number: int) -> bool:
        """Whether a piece of the draft would stay as it is, whatever were written next."""
        piece, waiting = draft.pieces[number], len(draft.pieces) - number
        if _may_go_on(draft.pieces[number:]) or self._leaves_a_speck(draft, number):
            return False
        if waiting >= _MOST_HELD:
            return piece.apart > SURE  # 一, 口 and 田 may yet become 副
        if self.looks and piece.char and piece.misfit > READS_BADLY and piece.seen < _GLIMPSED:
            return False  # the hand may still hide its last stroke
        return piece.lead > SURE and draft.turn_lead > _SURE_TURN

    def _leaves_a_speck(self, draft: Draft, number: int) -> bool:
        """Whether all that follows may be a stop, which alone would be too small to be traced."""
        piece, later = draft.pieces[number], draft.pieces[number + 1 :]
        if not (rest := draft.strokes[piece.strokes[-1] + 1 :]) or (later and later[0].is_mark):
            return False
        size = self.size or extent([draft.strokes[index] for index in piece.strokes])
        return extent(rest) < _SPECK * size

    def is_sure_mark(self, piece: Piece) -> bool:
        """Whether it is a stop or a comma that need not wait to see what follows."""
        return piece.char in _WIDE_MARKS and piece.seen > SEEN and piece.lead > SURE / 2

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
        self.rotation_holds |= draft.turn_lead > _SURE_TURN or self.characters >= SLANT_SAMPLE
        self._settled.append(([strokes[index] for index in piece.strokes], piece.char))
        self.characters += 1
        joint, self._new_sheet = NEW_LINE if self._new_sheet else piece.joint, False
        return replace(self._transcriber.finish(piece, draft.strokes, alone), joint=joint)


def _may_go_on(pieces: Sequence[Piece]) -> bool:
    """Whether the first is Latin that only the picture knows, in a word that has not ended."""
    first = pieces[0]
    if not (first.is_word or (first.char.isascii() and first.char and first.misfit > READS_BADLY)):
        return False
    return all(each.joint == NO_BREAK and each.char.isascii() for each in pieces[1:])
