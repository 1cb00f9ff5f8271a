"""The searches of one reading, each with more evidence than the last."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from inktrace.ink import Stroke
from inktrace.recognition import Shape, ShapeReader
from inktrace.text._context import Context
from inktrace.text._lattice import Lattice, build_lattice
from inktrace.text._prices import Prices
from inktrace.text._run_shapes import Memory, RunShapes
from inktrace.text._runs import Geometry, Run
from inktrace.text._search import Path, best_path
from inktrace.text._shortlist import promising_runs
from inktrace.text._witness import Testimony

Before: TypeAlias = Sequence[tuple[Sequence[Stroke], str]]
"""The characters that some strokes follow, each with its own."""

REMEMBERED = 8
"""How many of those give the next its context."""
_CLOSE_LOOK = 7.0  # runs this far behind the best path are fitted; higher is slower


class Passes:
    """Unless the writing is `finished`, the last strokes may be the start of a character."""

    def __init__(
        self,
        strokes: Sequence[Stroke],
        before: Before,
        finished: bool,
        reader: ShapeReader,
        context: Context,
        prices: Prices,
        memory: Memory,
    ) -> None:
        self.strokes = [*(stroke for ink, _ in before for stroke in ink), *strokes]
        self.old = len(self.strokes) - len(strokes)
        """How many of those came before."""
        self.shapes: dict[Run, Shape] = {}
        """Of the runs that have been fitted."""
        self._known = [(len(ink), char) for ink, char in before]
        self._finished, self._context, self._prices = finished, context, prices
        self._geometry = Geometry(self.strokes)
        self._reader = RunShapes(self.strokes, reader, memory)
        self._runs = self._geometry.runs(self.old)
        self._promising = promising_runs(self._runs, self.old, self._geometry, self._reader, prices)

    def sketched(self) -> tuple[Lattice, Path]:
        """By the network alone."""
        return self._search(self._reader.sketch(self._promising))

    def fitted(self) -> tuple[Lattice, Path]:
        """With the runs that came close in that search fitted to their templates."""
        lattice, path = self.sketched()
        arcs = lattice.arcs
        arcs = arcs[(path.regrets < _CLOSE_LOOK) & ~arcs["drawing"] & ~arcs["unfinished"]]
        close = set(zip(arcs["start"].tolist(), arcs["stop"].tolist(), strict=True))
        self.shapes |= {run: self._reader.weigh(run) for run in self._promising if run[:2] in close}
        return self._search(self.shapes) if close else (lattice, path)

    def witnessed(self, testimony: Testimony) -> tuple[Lattice, Path]:
        """After `fitted`: with the picture reader's evidence, and its guesses fitted too."""
        wanted, shapes = testimony.runs(), self.shapes
        for run in dict.fromkeys([*shapes, *(run for run in self._runs if run[:2] in wanted)]):
            also = testimony.suggestions(run.start, run.stop)
            if run not in shapes or not set(also) <= set(shapes[run].chars):
                shapes[run] = self._reader.weigh(run, also)
        return self._search(shapes, testimony)

    def _search(
        self, shapes: Mapping[Run, Shape], seen: Testimony | None = None
    ) -> tuple[Lattice, Path]:
        prices, finished = self._prices, self._finished
        lattice = build_lattice(self._geometry, self._known, shapes, prices, finished, seen)
        return lattice, best_path(lattice, self._context, prices, finished)
