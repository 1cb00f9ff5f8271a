"""What each run of some strokes looks like, worked out once however often they are read."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, TypeVar

from inktrace.ink import Stroke
from inktrace.recognition import Glance, Shape, ShapeReader
from inktrace.text._piece import Transcription
from inktrace.text._runs import Run

_Ink: TypeAlias = tuple[bytes, ...]
_Found = TypeVar("_Found")


@dataclass
class Memory:
    """It goes by the ink itself, so it still serves when strokes are set aside or moved."""

    glances: dict[_Ink, Glance] = field(default_factory=dict)
    sketches: dict[_Ink, Shape] = field(default_factory=dict)
    shapes: dict[tuple[_Ink, tuple[str, ...]], Shape] = field(default_factory=dict)
    searches: dict[Hashable, tuple[Transcription, list[int]]] = field(default_factory=dict)
    """Of the sections of a long page."""


class RunShapes:
    """The looks of a `ShapeReader`, for runs of these strokes."""

    def __init__(self, strokes: Sequence[Stroke], reader: ShapeReader, memory: Memory) -> None:
        self._strokes, self._reader, self._memory = strokes, reader, memory
        self._inks = tuple(each[:, :2].tobytes() for each in strokes)

    def glance(self, runs: Sequence[Run]) -> list[Glance]:
        """The network's output for each."""

        def find(new: Sequence[Run]) -> Iterable[Glance]:
            return self._reader.glance([self._strokes[run.start : run.stop] for run in new])

        return self._recall(runs, self._memory.glances, find)

    def sketch(self, runs: Sequence[Run]) -> dict[Run, Shape]:
        """By the network alone."""
        known = self._memory.sketches
        shapes = self._recall(runs, known, lambda new: self._reader.sketch(self.glance(new)))
        return dict(zip(runs, shapes, strict=True))

    def weigh(self, run: Run, also: Sequence[str] = ()) -> Shape:
        """Fitted to the templates, and to those of what it may `also` be."""
        known, key = self._memory.shapes, (self._inks[run.start : run.stop], tuple(also))
        if key not in known:
            own = self._strokes[run.start : run.stop]
            known[key] = self._reader.weigh(own, self.glance([run])[0], also)
        return known[key]

    def _recall(
        self,
        runs: Sequence[Run],
        known: dict[_Ink, _Found],
        find: Callable[[Sequence[Run]], Iterable[_Found]],
    ) -> list[_Found]:
        inks = [self._inks[run.start : run.stop] for run in runs]
        if new := {ink: run for ink, run in zip(inks, runs, strict=True) if ink not in known}:
            known.update(zip(new, find(list(new.values())), strict=True))
        return [known[ink] for ink in inks]
