"""Strokes to lines of text: the lattice, its search, and each character's candidates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inktrace._choices import Lang
from inktrace.ink import MAX_STROKES, Candidate, Stroke
from inktrace.recognition import Recognizer, Shape
from inktrace.text._context import Context
from inktrace.text._late_strokes import in_reading_order
from inktrace.text._lattice import Lattice, build_lattice
from inktrace.text._piece import Piece, Transcription
from inktrace.text._prices import PRICES
from inktrace.text._runs import Geometry, Run
from inktrace.text._search import Path, best_path
from inktrace.text._shortlist import promising_runs

_CLOSE_LOOK = 7.0  # runs this far behind the best path are fitted; higher is slower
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

    def transcribe(
        self,
        strokes: Sequence[Stroke],
        before: Sequence[tuple[Sequence[Stroke], str]] = (),
        finished: bool = True,
    ) -> Transcription:
        """Read upright strokes, in writing order. `before` holds the characters that they follow.

        Unless the writing is `finished`, the last strokes may be the start of a character.
        """
        first = self._search(strokes, before, finished)
        order = in_reading_order(strokes, first.pieces)
        if order == sorted(order):
            return first
        second = self._search([strokes[index] for index in order], before, finished)
        if second.cost > first.cost:
            return first
        pieces = [replace(p, strokes=tuple(order[i] for i in p.strokes)) for p in second.pieces]
        return replace(second, pieces=pieces)

    def finish(self, piece: Piece, strokes: Sequence[Stroke], alone: bool) -> Piece:
        """The piece, read again by itself if it is `alone`, or another engine was chosen."""
        if not piece.char or (self.recognizer._engine is self.recognizer._default and not alone):
            return piece
        candidates = self.recognizer.recognize([strokes[i] for i in piece.strokes], self._top)
        char = candidates[0].char if candidates else "\ufffd"
        return replace(piece, char=char, candidates=tuple(candidates))

    def _search(
        self,
        strokes: Sequence[Stroke],
        before: Sequence[tuple[Sequence[Stroke], str]],
        finished: bool,
    ) -> Transcription:
        """Twice: first by the network alone, to find the few runs that are worth fitting."""
        old, reader = sum(len(ink) for ink, _ in before), self.recognizer._shapes
        strokes = [*(stroke for ink, _ in before for stroke in ink), *strokes]
        geometry, known = Geometry(strokes), [(len(ink), char) for ink, char in before]

        def search(shapes: dict[Run, Shape]) -> tuple[Lattice, Path]:
            lattice = build_lattice(geometry, known, shapes, self._prices, finished)
            return lattice, best_path(lattice.arcs, self._context, self._prices, finished)

        runs = promising_runs(strokes, old, geometry, reader, self._prices)
        lattice, path = search(dict(zip(runs, reader.sketch(list(runs.values())), strict=True)))
        close = _close_runs(lattice, path)
        shapes = {
            run: reader.weigh(strokes[run.start : run.stop], *glance)
            for run, glance in runs.items()
            if run[:2] in close
        }
        lattice, path = search(shapes)
        by_strokes, pieces = {run[:2]: shape for run, shape in shapes.items()}, []
        for index, joint in list(zip(path.arcs, path.joints, strict=True))[len(known) :]:
            arc = lattice.arcs[index]
            own = tuple(range(arc["start"] - old, arc["stop"] - old))
            lead, apart = _leads(index, lattice, path)
            if arc["unfinished"]:
                break
            if not arc["drawing"]:
                shape = by_strokes[arc["start"], arc["stop"]]
                ranked = list(_chances(index, lattice, path).items())[: self._top]
                found = tuple(Candidate(char, score, shape.matches(char)) for char, score in ranked)
                pieces.append(
                    Piece(own, lattice.chars[index], joint, found, lead, shape.misfit, apart)
                )
            elif pieces and not pieces[-1].char and len(pieces[-1].strokes) < MAX_STROKES:
                pieces[-1] = replace(pieces[-1], strokes=pieces[-1].strokes + own)
            else:
                pieces.append(Piece(own, "", lead=lead, apart=apart))
        return Transcription(pieces, path.cost)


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
