"""Many characters in flat arrays, so that numpy can work on all of them at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke
from inktrace.recognition._templates import Pack, offsets


@dataclass(frozen=True, eq=False)
class Batch:
    """Character i has strokes `first_stroke[i]` to `first_stroke[i + 1]`; likewise for points."""

    points: NDArray[np.complexfloating]
    """x + iy."""
    first_point: NDArray[np.int64]
    first_stroke: NDArray[np.int64]

    @staticmethod
    def of(characters: Sequence[Sequence[Stroke]]) -> "Batch":
        """The given characters, without their times."""
        strokes = [stroke[:, :2] for character in characters for stroke in character]
        return Batch(
            np.concatenate(strokes) @ np.array([1, 1j]),
            offsets([len(stroke) for stroke in strokes]),
            offsets([len(character) for character in characters]),
        )

    @staticmethod
    def of_forms(pack: Pack, forms: NDArray[np.integer]) -> "Batch":
        """The given forms of the pack."""
        points = pack.points.view(np.complex64)[:, 0]
        return Batch(points, pack.first_point, pack.first_stroke).take(forms)

    def take(self, characters: NDArray[np.integer]) -> "Batch":
        """Only these characters, in this order."""
        strokes, first_stroke = _gather(self.first_stroke, characters)
        points, first_point = _gather(self.first_point, strokes)
        return Batch(self.points[points], first_point, first_stroke)

    def __len__(self) -> int:
        return len(self.first_stroke) - 1

    def strokes(self, character: int) -> list[Stroke]:
        """One character's strokes, as arrays of x and y."""
        cuts = self.first_point[self.first_stroke[character] : self.first_stroke[character + 1] + 1]
        points = self.points[cuts[0] : cuts[-1]].astype(np.complex128)
        return np.split(points.view(np.float64).reshape(-1, 2), cuts[1:-1] - cuts[0])

    @cached_property
    def stroke_counts(self) -> NDArray[np.int64]:
        """For each character, its number of strokes."""
        return np.diff(self.first_stroke)

    @cached_property
    def owner(self) -> NDArray[np.int64]:
        """For each stroke, its character."""
        return np.repeat(np.arange(len(self)), self.stroke_counts)

    @cached_property
    def opens_character(self) -> NDArray[np.bool_]:
        """For each stroke, whether it is the first of its character."""
        return np.diff(self.owner, prepend=-1) > 0

    @cached_property
    def lengths(self) -> NDArray[np.float64]:
        """For each stroke, its length."""
        return self._along[self.first_point[1:] - 1] - self._along[self.first_point[:-1]]

    @cached_property
    def _along(self) -> NDArray[np.float64]:
        return np.cumsum(np.abs(np.diff(self.points, prepend=self.points[0])), dtype=np.float64)

    @cached_property
    def _point_counts(self) -> NDArray[np.int64]:
        return np.diff(self.first_point)

    def spread(self, values: NDArray) -> NDArray:
        """One value for each stroke, repeated for each of its points."""
        return np.repeat(values, self._point_counts)

    def centres(self) -> NDArray:
        """For each stroke, the mean of its points."""
        return np.add.reduceat(self.points, self.first_point[:-1]) / self._point_counts

    def hops(self) -> NDArray[np.floating]:
        """For each stroke, how far it starts from the end of the one before."""
        starts = self.first_point[:-1]
        return np.abs(self.points[starts] - self.points[starts - 1])

    def progress(self) -> NDArray[np.float64]:
        """For each point, from 0 at the start of its stroke to 1 at the end."""
        return _progress(self.first_point)

    def resampled(
        self, spacing: float, head: NDArray | float = 0.0, tail: NDArray | float = 0.0
    ) -> "Batch":
        """With points evenly spaced, and with lengths `head` and `tail` cut off each stroke."""
        lengths = self.lengths - head - tail
        counts = np.maximum(np.rint(lengths / spacing).astype(np.int64), 2) + 1
        first_point, starts = offsets(counts), self._along[self.first_point[:-1]] + head
        wanted = np.repeat(starts, counts) + _progress(first_point) * np.repeat(lengths, counts)
        return Batch(np.interp(wanted, self._along, self.points), first_point, self.first_stroke)

    def rearranged(self, strokes: NDArray[np.integer], backwards: NDArray[np.bool_]) -> "Batch":
        """Only these strokes, in this order, some turned round. Characters must stay in order."""
        points, first_point = _gather(self.first_point, strokes)
        counts = np.diff(first_point)
        mirrors = np.repeat(self.first_point[strokes] + self.first_point[strokes + 1] - 1, counts)
        points = np.where(np.repeat(backwards, counts), mirrors - points, points)
        return Batch(self.points[points], first_point, offsets(np.bincount(self.owner[strokes])))


def _gather(first: NDArray[np.int64], runs: NDArray[np.integer]) -> tuple[NDArray, NDArray]:
    """The indices of the members of the given runs, and where each run starts among them."""
    counts = first[runs + 1] - first[runs]
    starts = offsets(counts)
    return np.arange(starts[-1]) + np.repeat(first[runs] - starts[:-1], counts), starts


def _progress(first: NDArray[np.int64]) -> NDArray[np.float64]:
    counts = np.diff(first)
    rank = np.arange(first[-1]) - np.repeat(first[:-1], counts)
    return rank / np.repeat(np.maximum(counts - 1, 1), counts)
