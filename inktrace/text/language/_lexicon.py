"""English words. The character model is too small to tell one from what merely sounds like one."""

from bisect import bisect_left
from functools import cache

from inktrace.text.language._tables import DATA

LEXICON = DATA / "en-words.txt"


def is_english(word: str) -> bool:
    """Whether it is a listed word or name, in any case."""
    return _first_from(word.lower()) == word.lower()


def begins_english(letters: str) -> bool:
    """Whether one of those begins so."""
    return _first_from(letters.lower()).startswith(letters.lower())


def _first_from(letters: str) -> str:
    words = _words()
    return words[bisect_left(words, letters, hi=len(words) - 1)]


@cache
def _words() -> list[str]:
    return LEXICON.read_text(encoding="ascii").split()
