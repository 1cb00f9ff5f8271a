"""Joined-up Latin words, which only the picture reader can spell."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from heapq import nlargest, nsmallest
from math import exp, inf, log
from string import ascii_letters
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from inktrace.picture import Floats, Guess
from inktrace.text._glyphs import Glyph, aspect_of, glyph_of
from inktrace.text._prices import Prices
from inktrace.text.language import load_language, rarity

_Cost = TypeVar("_Cost", float, Floats)

_LETTERS = frozenset(ascii_letters + "'")
_ENDS = np.array([ord(each) for each in " .,!?"])
_LATIN = 0.3  # of a guess's chance that must go to letters, for it to be part of a word
_BEAM, _TRIED, _SPELLINGS = 32, 8, 3
_CAPITALS, _MIXED_CASE = 0.5, 6.0
_UNLISTED = 4.0  # for a word that is not in the lexicon; higher mends more names into words
_NEVER = 1e-4  # the least chance of a column's holding nothing
_WIDTH, _BODY, _ABOVE, _BELOW = 0.5, 0.48, 0.35, 0.25  # ems: of a letter, and of a word's zones
_SHORT, _DESCENDING = frozenset("acegmnopqrsuvwxyz"), frozenset("fgjpqyz")


def is_word(char: str) -> bool:
    """Whether a reading is several Latin letters."""
    return len(char) > 1 and _LETTERS.issuperset(char)


@lru_cache(maxsize=20_000)
def glyph_or_word(word: str) -> Glyph:
    """As `glyph_of`, for words too. Hands differ far more in those than in characters."""
    if not is_word(word):
        return glyph_of(word)
    above = _ABOVE * (not _SHORT.issuperset(word))
    below = _BELOW * (not _DESCENDING.isdisjoint(word))
    width, height = _WIDTH * len(word), _BODY + above + below
    lower = 0.14 + (below - above) / 2
    return Glyph(log(max(width, height)), 0.3, aspect_of(width, height), 0.35, lower, 0.0, 0.2)


def word_spans(guesses: Sequence[Guess]) -> Iterator[range]:
    """The runs of guesses that may be one word. Where a space is in doubt, both ways are given."""
    starts: list[int] = []
    for at, guess in enumerate([*guesses, None]):
        goes_on = guess is not None and (is_latin(guess) or (bool(starts) and not guess.is_firm))
        spaced = guess.spaced if guess and goes_on else 1.0
        if spaced > 0.05:
            yield from (range(start, at) for start in starts if at - start > 1)
            starts = starts[-2:] * (spaced < 0.95)
        if goes_on and (spaced > 0.05 or not starts):
            starts.append(at)


def worth(guesses: Sequence[Guess], prices: Prices) -> float:
    """How much better than as a drawing they read as English words, whatever the strokes say.

    Only words count, as some view of any drawing will pass for a character or two.
    """
    gains, spans = [0.0], list(word_spans(guesses))
    for stop in range(1, len(guesses) + 1):
        words = (
            gains[span.start] - cost - prices.language * said + prices.explained * len(word)
            for span in spans
            if span.stop == stop
            for word, cost, said in word_costs(guesses[span.start : stop], prices)
            if len(word) > 2
        )
        gains.append(max([gains[-1], *words]))
    return gains[-1]


def word_costs(guesses: Sequence[Guess], prices: Prices) -> list[tuple[str, float, float]]:
    """Each spelling, with its cost by the picture, and minus its log chance in English."""
    found = spellings(tuple(guesses), prices)
    if not found:
        return []
    # It is the chance of the word that counts, as the likeliest letters may spell none.
    letters = len(found[0].word)
    gain = (prices.word + letters * prices.letter) * exp(-prices.doubt * found[0].seen / letters)
    return [(each.word, prices.spelling * each.seen - gain, each.said) for each in found]


class Spelling(NamedTuple):
    """Costs are minus log chances."""

    word: str
    seen: float
    """By the picture."""
    said: float
    """In English."""
    state: int
    is_open: bool = False
    """Whether its last letter was in the last column, so that the same again is no new one."""


@lru_cache(maxsize=256)
def spellings(guesses: tuple[Guess, ...], prices: Prices) -> list[Spelling]:
    """The best few, by a prefix search of the network's columns."""

    def promise(start: Spelling) -> float:
        said = _with_lexicon(start.said, rarity(start.word, True))
        return prices.spelling * start.seen + prices.language * said

    def best(found: Iterable[Spelling]) -> list[Spelling]:
        merged: dict[tuple[str, bool], Spelling] = {}
        for each in found:
            if twin := merged.get(key := (each.word, each.is_open)):
                each = each._replace(seen=-float(np.logaddexp(-each.seen, -twin.seen)))
            merged[key] = each
        return nsmallest(_BEAM, merged.values(), promise)

    beam = [Spelling("", 0.0, 0.0, load_language("en").start)]
    for guess in guesses:
        for column in guess.columns:
            beam = best(_onward(beam, column))
        beam = best(each._replace(is_open=False) for each in beam)
    start = np.array([load_language("en").start])
    words = (e._replace(said=float(spell(start, e.word)[0][0])) for e in beam if is_word(e.word))
    return nsmallest(
        _SPELLINGS, words, lambda e: prices.spelling * e.seen + prices.language * e.said
    )


def _onward(beam: Sequence[Spelling], column: Mapping[str, float]) -> Iterator[Spelling]:
    """Each spelling after one more column, which holds nothing, its last letter or a new one."""
    letters = nlargest(_TRIED, _LETTERS.intersection(column), column.__getitem__)
    codes, states = np.array(list(map(ord, letters))), np.array([each.state for each in beam])
    logs, after = (each.tolist() for each in load_language("en").advance(states, codes))
    nothing = -log(max(1 - sum(column.values()), _NEVER))
    for row, (word, seen, said, state, is_open) in enumerate(beam):
        yield Spelling(word, seen + nothing, said, state)
        for letter, chance, onward in zip(letters, logs[row], after[row], strict=True):
            if is_open and letter == word[-1]:
                yield Spelling(word, seen - log(column[letter]), said, state, True)
            else:
                yield Spelling(
                    word + letter, seen - log(column[letter]), said - chance, onward, True
                )


def spell(states: NDArray[np.int64], word: str) -> tuple[Floats, NDArray[np.int64]]:
    """After each state of English: minus the log chance of the whole word, and the next state."""
    costs, after = _spell(states, word)
    if not word.islower():  # any word may be given capitals
        plain, after_plain = _spell(states, word.lower())
        plain += _CAPITALS if word.istitle() or word.isupper() else _MIXED_CASE
        return np.minimum(costs, plain), np.where(plain < costs, after_plain, after)
    return costs, after


def _spell(states: NDArray[np.int64], word: str) -> tuple[Floats, NDArray[np.int64]]:
    english, costs = load_language("en"), np.zeros(len(states))
    for letter in word:
        logs, after = english.advance(states, np.array([ord(letter)]))
        costs, states = costs - logs[:, 0], after[:, 0]
    costs -= np.logaddexp.reduce(english.advance(states, _ENDS)[0], axis=1)
    return _with_lexicon(costs, rarity(word)), states


def _with_lexicon(cost: _Cost, listed: float) -> _Cost:
    """The letters' model knows the context, but takes any short name for a likely word."""
    return (cost + listed) / 2 if listed < inf else cost + _UNLISTED


def is_latin(guess: Guess) -> bool:
    """Whether it may well be a letter."""
    letters = sum(chance for char, chance in guess.chances.items() if char in _LETTERS)
    return letters > _LATIN * (1 - guess.blank)
