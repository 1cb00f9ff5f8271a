"""Short rows of imitated ink: text that inktrace reads, other scripts, and drawings.

Both kinds get the same hands, and the same faults of a camera and a tracer.
"""

from collections.abc import Sequence
from functools import cache
from string import ascii_lowercase, ascii_uppercase, digits
from typing import TypeVar

import cv2
import numpy as np
import wordfreq
from numpy.random import Generator

from inktrace.ink import Stroke, bounds, extent, resample
from inktrace.picture import Photo
from inktrace.recognition import Batch, Style, distort_batch, load_pack, standard_forms
from training.recognition import fonts
from training.recognition.hands import write
from training.tracing.figures import doodle

_Item = TypeVar("_Item")

EM = 60
"""Pixels."""
_MOST_STROKES = 30  # of a picture
_NUMBERS = (
    *("0", "00", "000", "0000", "0.", "(0)", "+00", "0.0", "0:00", "00%", "0/00", "0+0=0"),
    *("000-0000", "A0", "AA00", "AAA"),
)
_STOPS = "。。。、，，？！"


class Specimens:
    """Strokes are in pixels."""

    def __init__(self, rng: Generator, found: fonts.Fonts) -> None:
        self._rng, self._fonts = rng, found
        # The strokes' network knows some of these too well, so they are few.
        names = (*fonts.OTHER_SCRIPTS, *fonts.OTHER_SCRIPTS, *fonts.NETWORK_SCRIPTS[:10])
        self._scripts = [*map(cache(found.script), names), *2 * found.hangul(slice(8, None, 16))]
        self._pictures = [e for e in found.pictures(slice(1, None, 2)) if len(e) <= _MOST_STROKES]

    def text(self, most: int) -> tuple[str, list[Stroke]]:
        """Of up to about so many characters."""
        rng, kind = self._rng, self._rng.random()
        if kind < 0.2:
            text = self._words("en", 2 * most)
            font = self._fonts.paths[self._pick(fonts.JOINED_FONTS)]
            return text, self._in_hand([_joined(text, font, rng)], gentle=True)
        if kind < 0.42:
            text = self._words("en", 2 * most)
        elif kind < 0.5:
            text = self._number()
        elif kind < 0.53:  # practice
            row = self._pick((fonts.KANA, ascii_lowercase, ascii_uppercase, self._simple()))
            text = row[rng.integers(len(row)) :][: rng.integers(1, most + 1)]
            text = text[0] * len(text) if rng.random() < 0.5 else text
        elif kind < 0.55:  # names, and other rare characters
            text = "".join(chr(rng.choice(load_pack().codes)) for _ in range(rng.integers(1, 3)))
        elif kind < 0.59:  # signs among words
            signs = self._pick((self._number(), self._words("en", 2)))[:4]
            text = self._pick((signs + "{}", "{}" + signs)).format(
                self._wide_words(max(most - 1, 1))
            )
        elif kind < 0.65:  # what is most like a line or two of a drawing
            return (char := self._pick(self._simple())), self.written(char)
        elif kind < 0.74:  # a list
            chars = self._words(self._pick(("zh", "ja")), 40, evenly=True)
            text = "".join(self._pick(chars) for _ in range(rng.integers(1, most + 1)))
        else:
            text = self._wide_words(most)
        if len(text) > 1 and rng.random() < 0.15:
            text += self._pick(".,!?" if text.isascii() else _STOPS)
        return text, self.written(text)

    def letter(self) -> tuple[str, list[Stroke]]:
        """One Latin letter, digit or kana."""
        char = self._pick(self._pick((ascii_lowercase, ascii_uppercase, digits, fonts.KANA)))
        return char, self.written(char)

    def ending(self) -> tuple[str, list[Stroke]]:
        """What may be all that is left of a sentence: a stop, perhaps with one character."""
        text = self._wide_words(1) * (self._rng.random() < 0.5) + self._pick(_STOPS)
        return text, self.written(text)

    def written(self, text: str) -> list[Stroke]:
        """From the templates, or from a font."""
        thinned: fonts.Letters = {}
        if self._rng.random() < (0.45 if text.isascii() else 0.15):
            font = self._pick(fonts.LATIN_FONTS if text.isascii() else fonts.JAPANESE_FONTS)
            thinned = self._fonts.letters(font, text)
        chars = text.replace(" ", "")
        forms = [thinned.get(c) or list(self._pick(standard_forms(c)).strokes) for c in chars]
        starts = np.cumsum([len(each) for each in text.split()])
        return self._in_hand(forms, starts.tolist(), is_hanzi=not text.isascii())

    def other(self, most: int) -> list[Stroke]:
        """A drawing, or up to so many letters of another script."""
        rng, kind = self._rng, self._rng.random()
        if kind < 0.14:
            return self._in_hand([self._pick(self._pictures)], gentle=True)
        if kind < 0.24:
            return [EM * np.column_stack((each.real, each.imag)) for each in doodle(rng)]
        letters = list(self._pick(self._scripts).values())
        forms = [self._pick(letters) for _ in range(rng.integers(1, most + 1))]
        if kind < 0.36:  # they touch, as in a joined-up hand
            return self._in_hand([_in_row(forms, (), -0.01)], gentle=True)
        return self._in_hand(forms)

    def filmed(self, ink: Sequence[Stroke]) -> tuple[list[Stroke], Photo]:
        """What a tracer might make of it, and its picture."""
        rng, (low, high) = self._rng, np.array(bounds(ink)).astype(int) + np.array([[-20], [20]])
        image, width = np.zeros((high - low)[::-1], np.uint8), int(rng.integers(2, 6))
        for stroke in ink:
            points = np.rint(16 * (stroke - low)).astype(np.int32)
            cv2.polylines(image, [points], False, int(rng.uniform(150, 220)), width, cv2.LINE_AA, 4)
        blurred = cv2.GaussianBlur(image, (0, 0), rng.uniform(0.4, 1.3)).astype(np.uint8)
        faults, traced = rng.uniform(0, 0.7) * (rng.random() < 0.5), list[Stroke]()
        for stroke in (resample(each, 24) for each in ink):
            cuts = [rng.integers(4, 20)] * (rng.random() < faults)
            for part in np.split(stroke, cuts):
                if not traced or rng.random() > faults / 4:
                    traced.append(part[:: -1 if rng.random() < faults / 2 else 1])
        order = np.argsort(np.arange(len(traced)) + rng.normal(0, 2 * faults, len(traced)))
        traced = [traced[each] for each in order]
        return traced, Photo.of(blurred, tuple(low), 0.7, traced)

    def _pick(self, among: Sequence[_Item]) -> _Item:
        return among[int(self._rng.integers(len(among)))]

    def _number(self) -> str:
        signs = {"0": digits, "A": ascii_uppercase}
        return "".join(self._pick(signs.get(each, each)) for each in self._pick(_NUMBERS))

    def _simple(self) -> str:
        return _hanzi_of(int(self._rng.integers(1, 6)))

    def _wide_words(self, most: int) -> str:
        return self._words(self._pick(("zh", "ja")), most)[:most]

    def _words(self, lang: str, most: int, evenly: bool = False) -> str:
        words, wanted = _vocabulary(lang), most if evenly else self._rng.integers(1, most + 1)
        chosen: list[str] = []
        while sum(map(len, chosen)) < wanted:
            chosen.append(words[int(len(words) * self._rng.random() ** (1 if evenly else 3))])
        text = (" " * (lang == "en")).join(chosen)
        return self._pick((text, text, text.capitalize(), text.title(), text.upper()))

    def _in_hand(
        self,
        forms: Sequence[list[Stroke]],
        spaces: Sequence[int] = (),
        is_hanzi: bool = False,
        gentle: bool = False,
    ) -> list[Stroke]:
        """Distortions suit a character in its cell, so anything larger needs `gentle` ones."""
        rng, count = self._rng, len(forms)
        sizes = [extent(each) / 0.75 + 1e-3 for each in forms]
        middles = [np.mean(bounds(each), axis=0) for each in forms]
        places = list(zip(sizes, middles, strict=True))
        cells = [
            [(s - m) / k + 0.5 for s in ink] for ink, (k, m) in zip(forms, places, strict=True)
        ]
        if gentle and sizes[0] > 1.3:
            inks = list(forms)
        else:
            if gentle or rng.random() < 0.55:
                style = Style(rng.uniform(0.1, 0.4 if gentle else 0.9), rng.uniform(0.1, 0.7))
                batch = distort_batch(Batch.of(cells), rng, style)
            else:
                batch = write(Batch.of(cells), rng, np.full(count, not is_hanzi))
            inks = [
                [(s - 0.5) * k + m for s in batch.strokes(n)] for n, (k, m) in enumerate(places)
            ]
        lean = np.array([[np.exp(rng.normal(0, 0.1)), 0], [rng.normal(-0.03, 0.1), 1]])
        return [EM * each @ lean for each in _in_row(inks, spaces, rng.uniform(0.04, 0.22))]


def _in_row(inks: Sequence[list[Stroke]], spaces: Sequence[int], gap: float) -> list[Stroke]:
    strokes, edge = [], 0.0
    for number, ink in enumerate(inks):
        (left, _), (right, _) = bounds(ink)
        edge += 0.35 * (number in spaces)
        strokes += [each + np.array([edge - left, 0]) for each in ink]
        edge += right - left + gap
    return strokes


def _joined(text: str, font: fonts.Font, rng: Generator) -> list[Stroke]:
    """From left to right, with a slow tremor."""
    lines = sorted(fonts.lines_of(text, font, 4), key=lambda each: each[:, 0].min())
    pace, phase = rng.uniform(3, 9, (2, 2)), rng.uniform(0, 7, 2)
    return [each + 0.025 * np.sin(each @ pace + phase) for each in lines]


@cache
def _vocabulary(lang: str) -> list[str]:
    words = wordfreq.top_n_list(lang, 8000, "small")
    own = (each for each in words if each.isalpha() and each.isascii() == (lang == "en"))
    return [each for each in own if all(map(standard_forms, each))]


@cache
def _hanzi_of(strokes: int) -> str:
    chars = (each for each in _vocabulary("zh") if len(each) == 1 and each >= "一")
    return "".join(each for each in chars if len(standard_forms(each)[0].strokes) == strokes)
