"""Sentences and words to lines as they would be written by hand."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from random import Random

_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
_MARKS = {
    "zh": str.maketrans(",?!:;().~", "，？！：；（）。～"),
    "ja": str.maketrans(",?!:;().~", "、？！：；（）。〜"),
}
_LOOSE_MARK = re.compile(r"[?!;()~]|(?<![0-9A-Za-z])[,:.]|[,:.](?![0-9A-Za-z ])")
_LOOSE_SPACE = re.compile(r"(?<![!-~]) +| +(?![!-~])")
_QUOTED = re.compile('"([^"]*)"')
_QUOTES = {"zh": r"“\1”", "ja": r"「\1」"}
_TYPOGRAPHY = str.maketrans("‘’“”–—\xa0", "''\"\"-- ")

_MID_SENTENCE = 0.15
"""The share of lines that begin somewhere inside a sentence."""
_RUN_ON = 0.3
"""The share of sentences that another follows on the same line."""


def tidy(text: str, language: str) -> str:
    """One form of each sign: ASCII in English and within numbers, full-width elsewhere."""
    text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    if language == "en":
        return text.translate(_TYPOGRAPHY)
    text = _QUOTED.sub(_QUOTES[language], text.replace("...", "…"))
    text = _LOOSE_MARK.sub(lambda mark: mark[0].translate(_MARKS[language]), text)
    return _LOOSE_SPACE.sub("", text)


def set_in_lines(sentences: Sequence[str], random: Random, space: str = "") -> list[str]:
    """Every sentence once, some run together and some broken over two lines."""
    lines: list[str] = []
    for sentence in random.sample(sentences, len(sentences)):
        rest = ""
        if len(sentence) > 12 and random.random() < _MID_SENTENCE:
            cut = random.randrange(4, len(sentence) - 4)
            cut = sentence.find(space, cut)
            if cut > 0:
                sentence, rest = sentence[:cut], sentence[cut + len(space) :]
        if lines and lines[-1][-1:] in "。？！.?!" and random.random() < _RUN_ON:
            lines[-1] += space + sentence
        else:
            lines.append(sentence)
        if rest:
            lines.append(rest)
    return lines


def drawer(weights: Mapping[str, float], random: Random, power: float = 1) -> Callable[[], str]:
    """A function that draws one word. A `power` below one favours the rarer."""
    words, sums = list(weights), list(accumulate(each**power for each in weights.values()))

    def endless() -> Iterator[str]:
        while True:
            yield from random.choices(words, cum_weights=sums, k=4096)

    return endless().__next__


def word_salad(draw: Callable[[], str], lines: int, space: str = "") -> list[str]:
    """Unrelated words in a row: they teach spelling, and that any word may follow any other."""
    return [space.join([draw() for _ in range(4)]) for _ in range(lines)]
