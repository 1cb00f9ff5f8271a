"""Strokes to lines of text: the lattice, its search, and each character's candidates."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from inktrace._choices import Lang
from inktrace.ink import MAX_STROKES, Candidate, Stroke, bounds
from inktrace.picture import Photo
from inktrace.recognition import Floats, Recognizer, Shape, ShapeReader, family_of
from inktrace.text._context import Context
from inktrace.text._late_strokes import in_reading_order
from inktrace.text._lattice import Lattice, build_lattice
from inktrace.text._layout import NEW_LINE
from inktrace.text._looking import legibility, look
from inktrace.text._piece import Piece, Transcription
from inktrace.text._prices import PRICES
from inktrace.text._rows import Part
from inktrace.text._runs import Geometry, Run
from inktrace.text._search import Path, best_path
from inktrace.text._shortlist import promising_runs
from inktrace.text._witness import Testimony

_CLOSE_LOOK = 7.0  # runs this far behind the best path are fitted; higher is slower
_READS_WELL, _PLAIN = (
    0.0,
    -3.0,
)  # misfits: for finding rows, and for a lone character to need no look
_FEW = 2  # strokes; so few fit some character well by chance
_WIDE = 1.5  # times its height; a lone character that is wider and reads badly may be a word
_CONTEXT = 3  # settled characters that are shown again, before the new ones
_SEEN = 0.5  # the picture's chance of a lone character, above which its strokes do not overrule it
_WORD_FIT, _NO_FIT = (
    -4.0,
    3.0,
)  # misfits: of a word, and of a character whose strokes were not tried
_NO_DRAWINGS = PRICES._replace(drawn_stroke=30.0)
_TEMPERATURE = 1.5  # the costs overlap, so their sum is surer than it should be


class Transcriber:
    """Serves tablet ink and video alike. Threads may share one.

    Without `context`, all ink is taken for characters, and each is read by its shape and size.
    """

    def __init__(self, recognizer: Recognizer, lang: Lang, top: int, context: bool = True) -> None:
        self.recognizer, self._top = recognizer, top
        self._prices = PRICES if context else _NO_DRAWINGS
        self._context = Context(lang if context else None)
        # The picture reader knows words, so it would mend a writer's mistakes, and an engine's.
        self.looks = context and recognizer.is_default
        """Whether the picture reader is asked."""
        self._photo: Photo | None = None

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

    def transcribe(
        self,
        strokes: Sequence[Stroke],
        before: Sequence[tuple[Sequence[Stroke], str]] = (),
        finished: bool = True,
    ) -> Transcription:
        """Read upright strokes, in writing order. `before` holds the characters that they follow.

        Unless the writing is `finished`, the last strokes may be the start of a character.
        """
        first, order = self._search(strokes, before, finished)
        if order == sorted(order):
            order = in_reading_order(strokes, first.pieces)
        if order == sorted(order):
            return first
        second = self._search([strokes[index] for index in order], before, finished)[0]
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

    def _search(
        self,
        strokes: Sequence[Stroke],
        before: Sequence[tuple[Sequence[Stroke], str]],
        finished: bool,
    ) -> tuple[Transcription, list[int]]:
        """By the network alone, then with the close runs fitted, then with the picture too.

        With the result comes the order that the picture suggests for the strokes, if any.
        """
        old, reader = sum(len(ink) for ink, _ in before), self.recognizer.shapes
        strokes = [*(stroke for ink, _ in before for stroke in ink), *strokes]
        geometry, known = Geometry(strokes), [(len(ink), char) for ink, char in before]

        def search(shapes: dict[Run, Shape], seen: Testimony | None = None) -> tuple[Lattice, Path]:
            lattice = build_lattice(geometry, known, shapes, self._prices, finished, seen)
            return lattice, best_path(lattice, self._context, self._prices, finished)

        runs = promising_runs(strokes, old, geometry, reader, self._prices)
        lattice, path = search(dict(zip(runs, reader.sketch(list(runs.values())), strict=True)))
        close = _close_runs(lattice, path)
        shapes = {
            run: reader.weigh(strokes[run.start : run.stop], *glance)
            for run, glance in runs.items()
            if run[:2] in close
        }
        lattice, path = search(shapes)
        testimony = self._testify(strokes, old, lattice, path, shapes) if self.looks else None
        if testimony:
            wanted = testimony.runs()
            seen = [run for run in geometry.runs(old) if run[:2] in wanted]
            for run in dict.fromkeys([*shapes, *seen]):
                also = testimony.suggestions(run.start, run.stop)
                if run not in shapes or not set(also) <= set(shapes[run].chars):
                    own = strokes[run.start : run.stop]
                    shapes[run] = reader.weigh(own, *(runs.get(run) or _glance(reader, own)), also)
            lattice, path = search(shapes, testimony)
        found = Transcription(self._pieces(lattice, path, shapes, testimony, old), path.cost)
        return found, testimony.order(len(strokes)) if testimony else []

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
        shapes: Mapping[Run, Shape],
        testimony: Testimony | None,
        old: int,
    ) -> list[Piece]:
        by_strokes, pieces = {run[:2]: shape for run, shape in shapes.items()}, list[Piece]()
        for index, joint in zip(path.arcs, path.joints, strict=True):
            arc, char = lattice.arcs[index], lattice.chars[index]
            start, stop = int(arc["start"]), int(arc["stop"])
            if start < old or arc["unfinished"]:
                continue
            own = tuple(range(start - old, stop - old))
            lead, apart = _leads(index, lattice, path)
            if not arc["drawing"]:
                shape = by_strokes.get((start, stop))
                is_word = bool(arc["word"]) and not (shape and char in shape.chars)
                found = tuple(
                    Candidate(each, score, shape.matches(each) if shape else ())
                    for each, score in list(_chances(index, lattice, path).items())[: self._top]
                )
                misfit = _WORD_FIT if is_word else shape.misfit if shape else _NO_FIT
                seen = testimony.chance(start, stop, char) if testimony else 0.0
                pieces.append(Piece(own, char, joint, found, lead, misfit, apart, seen, is_word))
            elif pieces and not pieces[-1].char and len(pieces[-1].strokes) < MAX_STROKES:
                pieces[-1] = replace(pieces[-1], strokes=pieces[-1].strokes + own)
            else:
                pieces.append(Piece(own, "", lead=lead, apart=apart))
        return pieces


def _glance(reader: ShapeReader, strokes: Sequence[Stroke]) -> tuple[Floats, float]:
    vectors, junks = reader.glance(strokes, [(0, len(strokes))])
    return vectors[0], float(junks[0])


def _close_runs(lattice: Lattice, path: Path) -> set[tuple[int, int]]:
    arcs = lattice.arcs
    close = (path.regrets < _CLOSE_LOOK) & ~arcs["drawing"] & ~arcs["unfinished"]
    return set(zip(arcs["start"][close].tolist(), arcs["stop"][close].tolist(), strict=True))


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
