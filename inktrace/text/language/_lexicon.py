"""English words. The character model is too small to tell one from what merely sounds like one."""

from bisect import bisect_left
from functools import cache, lru_cache
from itertools import accumulate
from math import inf, log

from inktrace.text.language._tables import DATA

LEXICON = DATA / "en-words.txt"
"""The commonest first. The chance of each is taken from its rank, by Zipf's law."""


def is_english(word: str) -> bool:
    """Whether it is a listed word or name, in any case."""
    return rarity(word) < inf


@lru_cache(maxsize=20_000)
def rarity(letters: str, goes_on: bool = False) -> float:
    """Minus the log chance that a word is this one or, if it `goes_on`, that it begins so."""
    (words, sums), first = _words(), letters.lower()
    start, stop = (bisect_left(words, each) for each in (first, first + ("~" if goes_on else " ")))
    return log(sums[-1] / (sums[stop] - sums[start])) if stop > start else inf


@cache
def _words() -> tuple[list[str], list[float]]:
    """In the order of the alphabet, and the sum of the weights before each."""
    ranks = {word: rank for rank, word in enumerate(LEXICON.read_text("ascii").split(), 1)}
    words = sorted(ranks)
    return words, [0.0, *accumulate(1 / ranks[each] for each in words)]
