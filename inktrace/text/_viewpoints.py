"""Which way up and at what slant some strokes are written, found by reading them every way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from inktrace.ink import Stroke
from inktrace.text._passes import Before
from inktrace.text._piece import Piece
from inktrace.text._rectification import (
    Slant,
    View,
    find_slant,
    levelling_views,
    upright,
    view_cost,
    view_matrix,
)
from inktrace.text._runs import MOST_STROKES
from inktrace.text._transcriber import Transcriber

if TYPE_CHECKING:  # it loads OpenCV, which tablet ink does without
    from inktrace.picture import Photo

TURNS = (0, 90, 180, 270)
SLANT_SAMPLE = 5
"""Characters from which the slant is found; it then stays as it is."""
SURE = 4.0
"""The lead that settles a character while writing goes on; higher waits longer."""
READS_BADLY, SEEN = -1.0, 0.8
"""A misfit, and the chance by which the picture makes up for it."""
_SLANT_KNOWN = 2  # characters after which it is only refined
_LEGIBLE_VIEWS = 2  # that are read in full
_HOPELESS = 8.0  # a turn that the network puts so far behind is not read in full


@dataclass(frozen=True)
class Draft:
    """A reading of the strokes that are not settled yet."""

    pieces: list[Piece]
    cost: float
    """With that of its viewpoint."""
    slant: Slant
    rotation: int
    strokes: list[Stroke]
    """Upright."""
    turn_lead: float = np.inf
    """By how much any other rotation reads worse."""

    @property
    def is_unread(self) -> bool:
        """Whether most of its strokes are in drawings, or in characters that no witness knows."""
        unread = (e for e in self.pieces if (e.is_word or e.misfit > READS_BADLY) and e.seen < SEEN)
        return 2 * sum(len(each.strokes) for each in unread) >= len(self.strokes)


class Viewpoints:
    """Drafts of some strokes as the camera sees them, which follow the characters `before`.

    Each is made once. With a `photo` of their ink, the picture reader has its say too.
    """

    def __init__(
        self,
        transcriber: Transcriber,
        strokes: Sequence[Stroke],
        before: Before,
        finished: bool,
        photo: Photo | None,
    ) -> None:
        self._transcriber, self._photo = transcriber.remembering(), photo
        self._strokes, self._before, self._finished = strokes, before, finished
        self._drafts: dict[tuple[View, bool], Draft] = {}

    def draft(self, view: View, looks: bool = True) -> Draft:
        """From one viewpoint. Unless it `looks`, by the strokes alone."""
        key = view, looks and self._photo is not None
        if key not in self._drafts:
            own, before = self._upright(view)
            transcriber = self._seeing(view) if looks else self._transcriber.seeing(None)
            found = transcriber.transcribe(own, before, self._finished)
            self._drafts[key] = Draft(found.pieces, found.cost + view_cost(*view), *view, own)
        return self._drafts[key]

    def best_turn(self, slant: Slant, turns: Sequence[int]) -> Draft:
        """By the strokes alone."""
        rough = {turn: self._rough_cost((slant, turn)) if turns[1:] else 0.0 for turn in turns}
        behind = {turn: cost - min(rough.values()) for turn, cost in rough.items()}
        drafts = [self.draft((slant, turn), False) for turn in turns if behind[turn] < _HOPELESS]
        best = min(drafts, key=_cost)
        leads = [each.cost - best.cost for each in drafts if each is not best]
        leads += [each for each in behind.values() if each >= _HOPELESS]
        return replace(best, turn_lead=min(leads, default=np.inf))

    def best(self, start: View, usual: View, turns: Sequence[int]) -> Draft:
        """From whichever viewpoint suits them best. That of the `usual` is tried first."""
        traced = self._best_slant(self.best_turn(start[0], turns), turns)
        if self._photo is None:
            return traced
        found = traced.slant, traced.rotation
        if not traced.is_unread:
            return replace(self.draft(found), turn_lead=traced.turn_lead)
        # Strokes that cannot be read tell little of the viewpoint, so the picture must.
        views: Iterable[View] = usual, start, found
        if self._finished and not self._before:
            views = chain(views, self._most_legible(turns))
        drafts = []
        for each in views:
            drafts.append(self.draft(each))
            if drafts[-1].pieces and not drafts[-1].is_unread:
                break
        best = min(drafts, key=_cost)
        if any(each.is_word and len(each.char) > 2 and each.seen > SEEN for each in best.pieces):
            return replace(best, turn_lead=np.inf)  # no word reads as one any other way up
        lead = traced.turn_lead if (best.slant, best.rotation) == found else 0.0
        return replace(best, turn_lead=max(lead, traced.cost - best.cost))

    def _best_slant(self, first: Draft, turns: Sequence[int]) -> Draft:
        """By the strokes alone, starting from the best turn."""
        pieces, best = first.pieces, first
        # The search for a slant is slow, and can wait until there is something to settle.
        if not (self._finished or len(pieces) > 1 or (pieces and pieces[0].lead > SURE)):
            return first
        drafts, far = [first], turns if len(self._before) < _SLANT_KNOWN else ()
        for groups in self._groupings(pieces):
            start = best.slant, best.rotation
            view = find_slant(groups, start, far, self._transcriber.recognizer)
            drafts.append(self.draft(view, False))
            best = min(drafts, key=_cost)
        others = [each.cost for each in drafts if each.rotation != best.rotation]
        return replace(best, turn_lead=min([first.cost + first.turn_lead, *others]) - best.cost)

    def _groupings(self, pieces: Sequence[Piece]) -> list[list[Sequence[Stroke]]]:
        """Guesses at the characters. Seen askew, a lone one may well have been read in parts."""
        strokes, groups = self._strokes, [ink for ink, _ in self._before]
        groups += [[strokes[index] for index in piece.strokes] for piece in pieces]
        found = [[each for each in groups if len(each) <= MOST_STROKES][:SLANT_SAMPLE]]
        if self._finished and not self._before and len(groups) > 1 and len(strokes) <= MOST_STROKES:
            found.append([list(strokes)])
        return [each for each in found if each]

    def _most_legible(self, turns: Sequence[int]) -> Iterator[View]:
        """The viewpoints from which words read best in the picture, if any do."""
        strokes = self._strokes[:MOST_STROKES]
        views = levelling_views(strokes, None if turns[1:] else turns[0])
        values = {each: self._seeing(each).legibility(upright(strokes, *each)) for each in views}
        yield from nlargest(_LEGIBLE_VIEWS, filter(values.get, views), values.__getitem__)

    def _rough_cost(self, view: View) -> float:
        return self._transcriber.rough_cost(*self._upright(view), self._finished) + view_cost(*view)

    def _upright(self, view: View) -> tuple[list[Stroke], Before]:
        before = [(upright(ink, *view), char) for ink, char in self._before]
        return upright(self._strokes, *view), before

    def _seeing(self, view: View) -> Transcriber:
        return self._transcriber.seeing(self._photo and self._photo.seen(view_matrix(*view)))


def _cost(draft: Draft) -> float:
    return draft.cost
