"""What the network is fitted to: imitated handwriting of every family of shapes, and junk."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.ink import Stroke, bounds, extent
from inktrace.recognition import Batch, Floats, commonness, direction_maps, family_of, load_pack
from training.recognition.fonts import (
    ASCII,
    JAPANESE_FONTS,
    KANA,
    LATIN_FONTS,
    NETWORK_SCRIPTS,
    Fonts,
)
from training.recognition.hands import write
from training.recognition.junk import junk
from training.recognition.people import in_cell
from training.recognition.running import running_forms

JUNK = -1
"""The label of ink that is no character."""
JUNK_SHARE, FOREIGN_SHARE = 0.2, 0.25
"""Of all lessons; and of the junk, for letters of other scripts and pictures."""
SHARES = {"han": 0.77, "hiragana": 0.08, "katakana": 0.06, "latin": 0.07, "sign": 0.02}
"""Of the characters. The small scripts get more than their number: they are written most freely."""
RUNNING_SHARE, PEOPLE_SHARE, FONT_SHARE = 0.22, 0.35, 0.1
"""Of the lessons on a character that has such forms."""

_SIZE = 0.75
_FONT_HANZI = 1200
_PLAIN = 200  # points of a thinned letter, for each cell of its size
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
        fonts: Fonts,
    ) -> None:
        pack, self._rng = load_pack(), rng
        chars = list(map(chr, np.unique(pack.codes).tolist()))
        _, self.label_of = np.unique([family_of(char) for char in chars], return_inverse=True)
        standard = [
            (form.char, form.strokes) for form in map(pack.template, range(len(pack.codes)))
        ]
        quick = [(standard[n][0], ink) for n, ink in running_forms(rng)]
        often = sorted((each for each in chars if _script(each) == "han"), key=usage.__getitem__)
        thinned = _in_fonts(fonts, often[-_FONT_HANZI:], chars)
        forms = [*standard, *quick, *people, *thinned]
        self._foreign = Batch.of(_foreign(fonts))

        weights = []
        groups: list[Sequence[tuple[str, Sequence[Stroke]]]] = [standard, quick, people, thinned]
        shares = 1.0, RUNNING_SHARE, PEOPLE_SHARE, FONT_SHARE
        for group, share in zip(groups, shares, strict=True):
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
        chosen = self._rng.integers(len(self._foreign), size=round(FOREIGN_SHARE * junk_count))
        foreign = write(self._foreign.take(chosen), self._rng, np.ones(len(chosen), np.bool_))
        others = junk(ink, self._rng, junk_count - len(chosen))
        maps = np.concatenate([_maps(each) for each in (ink, foreign, others)])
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


def _in_fonts(
    fonts: Fonts, hanzi: Sequence[str], known: Sequence[str]
) -> list[tuple[str, list[Stroke]]]:
    """Characters of fonts that were made from people's handwriting."""
    kana = [each for each in KANA if each in known]
    found = [fonts.letters(each, ASCII) for each in (*LATIN_FONTS, *JAPANESE_FONTS)]
    found += [fonts.letters(each, [*kana, *hanzi]) for each in JAPANESE_FONTS]
    return [(char, in_cell(ink)) for each in found for char, ink in each.items()]


def _foreign(fonts: Fonts) -> list[list[Stroke]]:
    scripts = *map(fonts.script, NETWORK_SCRIPTS), *fonts.hangul(slice(0, None, 16))
    inks = *(ink for each in scripts for ink in each.values()), *fonts.pictures(slice(0, None, 2))
    # Every script has a bar, a ring and an arc, and so has Latin.
    return [in_cell(ink) for ink in inks if sum(map(len, ink)) > _PLAIN * extent(ink)]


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
