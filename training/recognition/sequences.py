"""Stroke orders as dictionaries give them: a letter for the kind of each stroke.

The kinds are h (横, bar), s (竖, upright), p (撇, sweep), n (点 and 捺, dot) and z (折, turning).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from inktrace.ink import Stroke, resample
from inktrace.recognition import Template

KINDS = "hspnz"
_NEIGHBOURS = 25


@dataclass(frozen=True)
class Sequences:
    """The kinds of each character's strokes, in order, by two standards."""

    mainland: dict[str, str]
    taiwan: dict[str, str]


def read_sequences(path: Path) -> Sequences:
    """Rime's stroke.dict.yaml: CNS 11643's entries, and then the mainland's where they differ."""
    entries = [line.split("\t") for line in path.read_text("utf-8").splitlines() if "\t" in line]
    pairs = [(char, kinds) for char, kinds, *_ in entries]
    return Sequences(mainland=dict(pairs), taiwan=dict(reversed(pairs)))


class KindReader:
    """Tells a stroke's kind by the strokes most like it, as `sequences` labels those."""

    def __init__(self, forms: Iterable[Template], sequences: Mapping[str, str]) -> None:
        known = [form for form in forms if len(sequences.get(form.char, "")) == len(form.strokes)]
        self._tree = KDTree(_shapes([stroke for form in known for stroke in form.strokes]))
        self._kinds = np.array([KINDS.index(k) for form in known for k in sequences[form.char]])

    def chances(self, strokes: Sequence[Stroke]) -> NDArray[np.float64]:
        """Shape (strokes, kinds)."""
        _, nearest = self._tree.query(_shapes(strokes), _NEIGHBOURS)
        return np.eye(len(KINDS))[self._kinds[nearest]].mean(axis=1)

    def strangeness(self, strokes: Sequence[Stroke]) -> NDArray[np.float64]:
        """How far each is from the strokes most like it."""
        return self._tree.query(_shapes(strokes), [_NEIGHBOURS])[0][:, 0]


def _shapes(strokes: Sequence[Stroke]) -> NDArray[np.float64]:
    steps = np.diff([resample(stroke, 6) for stroke in strokes], axis=1).reshape(len(strokes), -1)
    sizes = np.linalg.norm(steps, axis=1, keepdims=True) + 1e-9
    return np.hstack((steps / sizes, 0.2 * np.log(sizes)))
