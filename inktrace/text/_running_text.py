"""The text of a page that is still being written, and from where the camera sees it."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from inktrace.ink import Stroke, bounds, extent, turn_upright
from inktrace.text._glyphs import glyph_of
from inktrace.text._layout import NEW_LINE
from inktrace.text._piece import Piece
from inktrace.text._rectification import LEAN_UPRIGHT, Slant, find_slant, line_slant
from inktrace.text._runs import MOST_STROKES
from inktrace.text._transcriber import Transcriber

TURNS = (0, 90, 180, 270)
_REMEMBERED = 8  # characters that give the next their context
_SLANT_SAMPLE = 5  # characters from which the slant is found; it then stays as it is
_SLANT_KNOWN = 2  # characters after which it is only refined
_READS_WELL = -3.0  # a mean misfit below which no other view of the page is tried
_SURE_TURN = 5.0  # the lead over other turns that settles it; higher waits longer
_SURE = 4.0  # the lead that settles a character while writing goes on; higher waits longer
_MIRROR_TRIES, _MAY_BE_MIRRORED = 2, -0.5  # pieces, and the misfit from which that is tried
_SURE_MIRROR = 8.0  # the lead that shows it; lower blames a mirror for more of learners' mistakes
_MOST_HELD = 3  # finished characters, of which the first is settled though it is doubtful
_FULL = 0.72  # of the size, which a character must fill both ways to leave no room for more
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
        sizes = [extent(ink) / np.exp(glyph_of(char).size) for ink, char in self._settled]
        return float(median(sizes[-5:])) if sizes else None

    def turn_page(self) -> None:
        """The next strokes are on another page."""
        self._settled.clear()
        settled = self.characters + self.drawings
        self.page, self._before_page = self.page + (settled > self._before_page), settled
        self._slant, self._new_sheet = Slant(), self.characters > 0

    def read(self, strokes: Sequence[Stroke], finished: bool) -> Draft:
        """From whichever viewpoint suits them best. Changes nothing."""
        slant = self._slant if self._settled else line_slant(strokes)
        best = self._read(strokes, finished, slant, self.rotation)
        if self.rotation_holds and len(self._settled) >= _SLANT_SAMPLE:
            return best
        misfits = [piece.misfit for piece in best.pieces]
        if self.rotation_holds and (not misfits or np.mean(misfits) < _READS_WELL):
            return best
        turns = (self.rotation,) if self.rotation_holds else TURNS
        drafts = {(slant, self.rotation): best}

        def consider(slant: Slant, turn: int) -> Draft:
            if (slant, turn) not in drafts:
                drafts[slant, turn] = self._read(strokes, finished, slant, turn)
            return min(drafts.values(), key=_cost)

        for turn in turns:
            best = consider(slant, turn)
        # The search for a slant is slow, and can wait until there is something to settle.
        if finished or len(best.pieces) > 1 or (best.pieces and best.pieces[0].lead > _SURE):
            assess, far = self._transcriber.recognizer._assess, len(self._settled) < _SLANT_KNOWN
            for groups in self._groupings(strokes, best, finished):
                start = best.slant, best.rotation
                best = consider(*find_slant(groups, start, turns if far else (), assess))
        others = (_cost(each) for each in drafts.values() if each.rotation != best.rotation)
        return replace(best, turn_lead=min(others, default=np.inf) - _cost(best))

    def skim(self, strokes: Sequence[Stroke], last: Draft | None) -> Draft:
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
        return min((self._read(strokes, True, slant, turn) for turn in turns), key=_cost)

    def looks_mirrored(self, draft: Draft, settled: int) -> bool:
        """Whether a first piece reads badly, and all the ink far better in a mirror.

        So many pieces of the draft have just been `settled`.
        """
        tries = max(_MIRROR_TRIES - (self.characters + self.drawings - settled), 0)
        if all(each.misfit < _MAY_BE_MIRRORED for each in draft.pieces[: min(settled, tries)]):
            return False
        ink = draft.strokes[:MOST_STROKES]

        def cost(turn: int, mirror: bool) -> float:
            return self._transcriber.transcribe([turn_upright(s, turn, mirror) for s in ink]).cost

        return min(cost(turn, True) for turn in TURNS) < cost(0, False) - _SURE_MIRROR

    def is_sure(self, draft: Draft, number: int) -> bool:
        """Whether a piece of the draft would stay as it is, whatever were written next."""
        piece, waiting = draft.pieces[number], len(draft.pieces) - number
        if waiting >= _MOST_HELD:
            return piece.apart > _SURE  # 一, 口 and 田 may yet become 副
        return piece.lead > _SURE and draft.turn_lead > _SURE_TURN

    def looks_whole(self, draft: Draft, piece: Piece) -> bool:
        """Whether it reads well and leaves no room for another part, or ends a sentence."""
        sides = np.ptp(bounds(draft.strokes[index] for index in piece.strokes), axis=0)
        fills = sides.min() > _FULL * max(sides.max(), self.size or 0)
        stops = bool(piece.char and self._settled) and piece.char in _STOPS
        return stops or bool(fills and piece.misfit < _READS_WELL)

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

    def _read(self, strokes: Sequence[Stroke], finished: bool, slant: Slant, turn: int) -> Draft:
        def upright(ink: Sequence[Stroke]) -> list[Stroke]:
            return [turn_upright(each, turn) for each in slant.undo(ink)]

        before, own = [(upright(ink), char) for ink, char in self._settled], upright(strokes)
        found = self._transcriber.transcribe(own, before, finished)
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


def _cost(draft: Draft) -> float:
    return draft.cost + draft.slant.cost + LEAN_UPRIGHT * (draft.rotation != 0)
