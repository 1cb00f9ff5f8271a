"""What the network is fitted to: imitated handwriting of every family of shapes, and junk."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.ink import Stroke, bounds, extent
from inktrace.recognition import Batch, Floats, commonness, direction_maps, family_of, load_pack
from training.recognition.hands import write
from training.recognition.junk import junk
from training.recognition.running import running_forms

JUNK = -1
"""The label of ink that is no character."""
JUNK_SHARE = 0.16
SHARES = {"han": 0.8, "hiragana": 0.08, "katakana": 0.045, "latin": 0.06, "sign": 0.015}
"""Of the characters. The small scripts get more than their number: they are written most freely."""
RUNNING_SHARE, PEOPLE_SHARE = 0.22, 0.35
"""Of the lessons on a character that has such forms."""

_SIZE = 0.75
_DOT = 0.12
"""Forms smaller than this, in cells, are often written as a single point."""


def _script(char: str) -> str:
    if char.isascii() and char.isalnum():
        return "latin"
    if "ぁ" <= char <= "ゖ":
        return "hiragana"
    if "ァ" <= char <= "ヺ":
        return "katakana"
    return "han" if char.isalpha() or "⺀" <= char <= "⿕" else "sign"


def _maps(ink: Batch) -> Floats:
    points = ink.points.view(np.float32).reshape(-1, 2)
    return direction_maps(points, ink.first_point, ink.first_stroke)


class Lessons:
    """Labels number the families; `label_of` has one for each character of the pack, in order."""

    def __init__(
        self,
        rng: Generator,
        people: Sequence[tuple[str, list[Stroke]]],
        usage: Mapping[str, float],
    ) -> None:
        pack, self._rng = load_pack(), rng
        chars = list(map(chr, np.unique(pack.codes).tolist()))
        _, self.label_of = np.unique([family_of(char) for char in chars], return_inverse=True)
        standard = [
            (form.char, form.strokes) for form in map(pack.template, range(len(pack.codes)))
        ]
        quick = [(standard[n][0], ink) for n, ink in running_forms(rng)]
        forms = [*standard, *quick, *people]

        weights = []
        for group, share in ((standard, 1.0), (quick, RUNNING_SHARE), (people, PEOPLE_SHARE)):
            counts = Counter(char for char, _ in group)
            odds = share / (1 - share) if share < 1 else 1.0
            weights += [odds / counts[char] for char, _ in group]
        number_of = {char: number for number, char in enumerate(chars)}
        char_of = np.array([number_of[char] for char, _ in forms])
        chances = (
            weights / np.bincount(char_of, weights)[char_of] * _practice(chars, usage)[char_of]
        )
        self._ladder, self._labels = np.cumsum(chances) / chances.sum(), self.label_of[char_of]
        self.chances = np.bincount(self._labels, chances) / chances.sum()
        """Of each label, among the lessons that are no junk."""

        self._latin = np.array([_script(char) in ("latin", "sign") for char in chars])[char_of]
        self._forms = Batch.of([strokes for _, strokes in forms])
        self._sizes = np.array([extent(strokes) for _, strokes in forms])
        self._middles = np.array([np.mean(bounds(ink), axis=0) for _, ink in forms]) @ [1, 1j]

    def draw(self, count: int) -> tuple[Floats, NDArray[np.int64]]:
        """That many direction maps, and their labels."""
        junk_count = round(JUNK_SHARE * count)
        ink, labels = self.written(count - junk_count)
        maps = np.concatenate((_maps(ink), _maps(junk(ink, self._rng, junk_count))))
        return maps, np.concatenate((labels, np.full(junk_count, JUNK)))

    def written(self, count: int) -> tuple[Batch, NDArray[np.int64]]:
        """Characters at their true size and place in a unit cell, and their labels."""
        forms = np.searchsorted(self._ladder, self._rng.random(count))
        sizes, middles = self._sizes[forms], self._middles[forms]
        # Distortions are measured in cells, so a small sign is enlarged while it gets them.
        scales = np.minimum(sizes / _SIZE, 1)
        ink = _moved(self._forms.take(forms), middles, 1 / scales, np.full(count, 0.5 + 0.5j))
        ink = write(ink, self._rng, self._latin[forms])
        scales[(sizes < _DOT) & (self._rng.random(count) < 0.4)] = 0
        return _moved(ink, np.full(count, 0.5 + 0.5j), scales, middles), self._labels[forms]


def _practice(chars: Sequence[str], usage: Mapping[str, float]) -> NDArray[np.float64]:
    """The chance of each character. Common and simple hanzi get more, being written most freely."""
    pack = load_pack()
    strokes = np.diff(pack.first_stroke)[[pack.forms_of(char)[0] for char in chars]]
    often = np.exp([0.4 * commonness(char, "all") for char in chars]) * (1 + 40 / strokes**1.5)
    often *= np.sqrt(1 + np.array([min(usage.get(char, 0), 1e-3) for char in chars]) / 3e-5)
    scripts = np.array([_script(char) for char in chars])
    for script, share in SHARES.items():
        own = scripts == script
        if script != "han":
            often[own] = [len(family_of(char)) ** -0.7 for char in np.array(chars)[own].tolist()]
        often[own] *= share / often[own].sum()
    return often


def _moved(ink: Batch, origins: NDArray, scales: NDArray, places: NDArray) -> Batch:
    origins, scales, places = (ink.spread(each[ink.owner]) for each in (origins, scales, places))
    return replace(ink, points=((ink.points - origins) * scales + places).astype(np.complex64))
