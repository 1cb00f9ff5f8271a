"""Strokes to lines of text: the lattice, its search, and each character's candidates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Self

import numpy as np

from inktrace._choices import Lang
from inktrace.ink import MAX_STROKES, Candidate, Stroke, bounds
from inktrace.recognition import Recognizer, Shape, family_of
from inktrace.text._clues import Clues
from inktrace.text._context import Context
from inktrace.text._judge import Judge, text_odds
from inktrace.text._late_strokes import in_reading_order
from inktrace.text._lattice import Lattice
from inktrace.text._layout import NEW_LINE
from inktrace.text._looking import legibility, look
from inktrace.text._passes import REMEMBERED, Before, Passes
from inktrace.text._piece import Piece, Transcription
from inktrace.text._prices import PRICES
from inktrace.text._rows import Part
from inktrace.text._run_shapes import Memory
from inktrace.text._runs import Run
from inktrace.text._search import Path
from inktrace.text._sections import sections
from inktrace.text._witness import Testimony

if TYPE_CHECKING:  # it loads OpenCV, which tablet ink does without
    from inktrace.picture import Photo

_READS_WELL = 0.0  # the misfit below which a character helps to find its row
_PLAIN = -3.0  # and the one below which a lone character needs no look
_FEW = 2  # strokes; so few fit some character well by chance
_WIDE = 1.5  # times its height; a lone character that is wider and reads badly may be a word
_CONTEXT = 3  # settled characters that are shown again, before the new ones
_SEEN = 0.5  # the picture's chance of a lone character, above which its strokes do not overrule it
_WORD_FIT, _NO_FIT = -4.0, 3.0  # misfits: of a word, and of a character that was only seen
_NO_DRAWINGS = PRICES._replace(drawn_stroke=30.0)
_VERDICT = 1.5  # the lead for each unit of the judge's odds; lower waits longer for more of a row
_TEMPERATURE = 1.5  # the costs overlap, so their sum is surer than it should be


class Transcriber:
    """Serves tablet ink and video alike. Threads may share one.

    Without `context`, all ink is taken for characters, and each is read by its shape and size.
    With it, the `judge` may refuse any row that the picture reader has looked at.
    """

    def __init__(
        self,
        recognizer: Recognizer,
        lang: Lang,
        top: int,
        context: bool = True,
        judge: Judge = text_odds,
    ) -> None:
        self.recognizer, self._top, self._judge = recognizer, top, judge
        self._prices = PRICES if context else _NO_DRAWINGS
        self._context = Context(lang if context else None)
        # The picture reader knows words, so it would mend a writer's mistakes, and an engine's.
        self.looks = context and recognizer.is_default
        """Whether the picture reader is asked."""
        self._photo: Photo | None = None
        self._memory: Memory | None = None

    def remembering(self) -> Self:
        """One for a single thread, that keeps what it works out for as long as it lives."""
        other = copy(self)
        other._memory = self._memory or Memory()
        return other

    def seeing(self, photo: Photo | None) -> Self:
        """One that looks at this in place of a drawing of the strokes; with None, at nothing."""
        other = copy(self)
        other._photo, other.looks = photo, self.looks and photo is not None
        return other

    def legibility(self, strokes: Sequence[Stroke]) -> float:
        """How well upright ink reads by its picture alone. It is 0 if nothing is seen."""
        parts = [Part(at, at + 1) for at in range(len(strokes))]
        sights = look(strokes, parts, self._photo, 0, self._prices, True) if self.looks else []
        return legibility(sights, self._prices)

    def rough_cost(
        self, strokes: Sequence[Stroke], before: Before = (), finished: bool = True
    ) -> float:
        """About what `transcribe` would give, by the network alone."""
        return self._passes(strokes, before, finished).sketched()[1].cost

    def transcribe(
        self, strokes: Sequence[Stroke], before: Before = (), finished: bool = True
    ) -> Transcription:
        """Read upright strokes, in writing order. `before` holds the characters that they follow.

        Unless the writing is `finished`, the last strokes may be the start of a character.
        """
        own = self.remembering()
        first, order = own._in_sections(strokes, before, finished)
        if order == sorted(order):
            order = in_reading_order(strokes, first.pieces)
        if order == sorted(order):
            return first
        second = own._in_sections([strokes[index] for index in order], before, finished)[0]
        if second.cost > first.cost:
            return first
        pieces = [
            replace(p, strokes=tuple(sorted(order[i] for i in p.strokes))) for p in second.pieces
        ]
        return replace(second, pieces=pieces)

    def finish(self, piece: Piece, strokes: Sequence[Stroke], alone: bool) -> Piece:
        """The piece, read again by itself if it is `alone`, or another engine was chosen."""
        if not piece.char or piece.is_word or (self.recognizer.is_default and not alone):
            return piece
        candidates = self.recognizer.recognize([strokes[i] for i in piece.strokes], self._top)
        char = candidates[0].char if candidates else "\ufffd"
        if piece.seen > _SEEN and char not in family_of(piece.char):
            return piece
        return replace(piece, char=char, candidates=tuple(candidates))

    def _passes(self, strokes: Sequence[Stroke], before: Before, finished: bool) -> Passes:
        memory, reader = self._memory or Memory(), self.recognizer.shapes
        return Passes(strokes, before, finished, reader, self._context, self._prices, memory)

    def _in_sections(
        self, strokes: Sequence[Stroke], before: Before, finished: bool
    ) -> tuple[Transcription, list[int]]:
        """As `_search`. Each section of a long page follows the last characters that were read."""
        if len(parts := sections(strokes)) == 1:
            return self._search(strokes, before, finished)
        known = (self._memory or Memory()).searches
        pieces, cost, order = list[Piece](), 0.0, list[int]()
        for part in parts:
            own, ends = strokes[part.start : part.stop], finished or part is not parts[-1]
            inks = (each.tobytes() for ink in (*(ink for ink, _ in before), own) for each in ink)
            key = ends, self.looks, self._photo, *(char for _, char in before), *inks
            if key not in known:
                found, moved = self._search(own, before, ends)
                twice = self.rough_cost([], before) if part.start and before else 0.0
                known[key] = replace(found, cost=found.cost - twice), moved
            found, moved = known[key]
            pieces += (replace(e, strokes=tuple(part[i] for i in e.strokes)) for e in found.pieces)
            order += [part[index] for index in moved] or part
            read = (([own[i] for i in e.strokes], e.char) for e in found.pieces if e.char)
            before, cost = [*before, *read][-REMEMBERED:], cost + found.cost
        return Transcription(pieces, cost), order

    def _search(
        self, strokes: Sequence[Stroke], before: Before, finished: bool
    ) -> tuple[Transcription, list[int]]:
        """By the network alone, then with the close runs fitted, then with the picture too.

        With the result comes the order that the picture suggests for the strokes, if any.
        """
        passes = self._passes(strokes, before, finished)
        strokes, old, shapes = passes.strokes, passes.old, passes.shapes
        lattice, path = passes.fitted()
        looks = self.looks and (finished or _has_gone_on(lattice, path, old))
        testimony = self._testify(strokes, old, lattice, path, shapes) if looks else None
        if testimony:
            lattice, path = passes.witnessed(testimony)
        by_strokes, odds = {run[:2]: shape for run, shape in shapes.items()}, dict[int, float]()
        if testimony:
            clues = Clues(strokes, old, lattice, path, by_strokes, testimony, self._context)
            for arcs, table in clues.rows():
                odds |= dict.fromkeys(arcs, self._judge(table))
        pieces = self._pieces(lattice, path, by_strokes, testimony, odds, old)
        return Transcription(pieces, path.cost), testimony.order(len(strokes)) if testimony else []

    def _testify(
        self,
        strokes: Sequence[Stroke],
        old: int,
        lattice: Lattice,
        path: Path,
        shapes: Mapping[Run, Shape],
    ) -> Testimony | None:
        """Show the picture reader the rows of a first reading, if it could add anything."""
        misfits, parts = {run[:2]: shape.misfit for run, shape in shapes.items()}, list[Part]()
        for arc, joint in zip(lattice.arcs[path.arcs], path.joints, strict=True):
            start, stop = int(arc["start"]), int(arc["stop"])
            if arc["drawing"] or arc["unfinished"] or arc["word"]:
                parts += (Part(at, at + 1) for at in range(start, stop))
            else:
                reads_well = misfits.get((start, stop), -np.inf) < _READS_WELL
                parts.append(Part(start, stop, True, reads_well, joint == NEW_LINE))
        if len(parts) == 1 and parts[0].is_character:
            width, height = np.ptp(bounds(strokes), axis=0)
            is_plain = misfits[0, len(strokes)] < _PLAIN and len(strokes) > _FEW
            if is_plain or not (
                self._photo or (width > _WIDE * height and not parts[0].reads_well)
            ):
                return None
        settled = sum(each.stop <= old for each in parts)
        sights = look(strokes, parts[max(settled - _CONTEXT, 0) :], self._photo, old, self._prices)
        return Testimony(sights, old, self.recognizer.shapes.priors, self._prices)

    def _pieces(
        self,
        lattice: Lattice,
        path: Path,
        shapes: Mapping[tuple[int, int], Shape],
        testimony: Testimony | None,
        verdicts: Mapping[int, float],
        old: int,
    ) -> list[Piece]:
        """`verdicts` are the judge's log odds, for the arcs whose rows it was shown."""
        pieces = list[Piece]()
        for index, joint in zip(path.arcs, path.joints, strict=True):
            arc, char = lattice.arcs[index], lattice.chars[index]
            start, stop = int(arc["start"]), int(arc["stop"])
            if start < old or arc["unfinished"]:
                continue
            own = tuple(range(start - old, stop - old))
            lead, apart = _leads(index, lattice, path)
            odds = verdicts.get(index, np.inf)
            lead = min(lead, _VERDICT * abs(odds))
            if odds > 0 and not arc["drawing"]:
                shape = shapes.get((start, stop))
                is_word = bool(arc["word"]) and not (shape and char in shape.chars)
                found = tuple(
                    Candidate(each, score, shape.matches(each) if shape else ())
                    for each, score in list(_chances(index, lattice, path).items())[: self._top]
                )
                misfit = _WORD_FIT if is_word else shape.misfit if shape else _NO_FIT
                seen = testimony.chance(start, stop, char) if testimony else 0.0
                pieces.append(Piece(own, char, joint, found, lead, misfit, apart, seen, is_word))
            elif pieces and not pieces[-1].char and len(pieces[-1].strokes + own) <= MAX_STROKES:
                pieces[-1] = replace(pieces[-1], strokes=pieces[-1].strokes + own)
            else:
                pieces.append(Piece(own, "", lead=lead, apart=apart))
        return pieces


def _has_gone_on(lattice: Lattice, path: Path, old: int) -> bool:
    """Whether the new strokes may hold something that is done with, and so worth a look.

    A lone stroke may be a stop, which waits for nothing.
    """
    last = lattice.arcs[path.arcs[-1]]
    return bool(last["start"] > old or last["stop"] == old + 1)


def _chances(index: int, lattice: Lattice, path: Path) -> dict[str, float]:
    """Of each character that the arc's strokes may be, best first. Other groupings take a share."""
    arcs, near = lattice.arcs, lattice.reaching(index)
    total = np.exp(-path.regrets[near] / _TEMPERATURE).sum()
    same = (arcs["start"][near] == arcs["start"][index]) & (
        arcs["stop"][near] == arcs["stop"][index]
    )
    same = near[same & ~arcs["drawing"][near] & ~arcs["unfinished"][near]]
    # Those that the search dropped are ranked by their shape.
    order = np.lexsort(
        (arcs["cost"][same] - arcs["prior"][same], path.regrets[same], same != index)
    )
    chances: dict[str, float] = {}
    for each in same[order].tolist():
        chances.setdefault(
            lattice.chars[each], float(np.exp(-path.regrets[each] / _TEMPERATURE) / total)
        )
    return chances


def _leads(index: int, lattice: Lattice, path: Path) -> tuple[float, float]:
    """Over any other arc on its first stroke, and over any unfinished one."""
    near = lattice.reaching(index)
    rivals = near != index, lattice.arcs["unfinished"][near]
    lead, apart = (float(path.regrets[near[each]].min(initial=np.inf)) for each in rivals)
    return lead, apart
