"""How likely a character is before any ink is seen: its level in the standards, and its use."""

import math
from functools import cache

import numpy as np

from inktrace._choices import Lang
from inktrace.recognition._templates import DATA, WIDE_SIGNS

USAGE = DATA / "usage.npz"

SMALL_KANA = frozenset("ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ")
_KANJI_LOOK_ALIKES = frozenset("エオカニハロ")  # 工才力二八口
_BESIDE_THEIR_TWINS = {"ヘ": 0.7, "ベ": 0.7} | dict.fromkeys("〇，髙𠮷", -1.5)
"""Priors that order like shapes: ヘ just after へ, 〇 before 。, and 髙 within reach of 高."""
_NAME_VARIANTS = frozenset("髙﨑𠮷栁")
_CANTONESE = frozenset("咗喺哋啲冇佢嘅嚟唔咁嘢睇乜啱嗰噉攞喎嘥噃嗮嚿喐唞啩噏搵揾諗冧餸孭𨋢")
_BESIDE_THE_STANDARDS = {"ja": _NAME_VARIANTS, "zh": _CANTONESE, "all": _NAME_VARIANTS | _CANTONESE}

KANA, COMMON, SIGN, PUNCTUATION, UNCOMMON, RARE = 1.0, 0.0, -1.0, -2.0, -2.5, -4.5
"""Natural logarithms of the odds against a common kanji or hanzi."""

OFTEN, SELDOM = 100, 4
"""Uses in a million characters of text. The first levels of the standards hold thousands of
characters that are hardly written, so the odds of one fall from the first count to the second."""
FALL = 0.5
"""The power of the count by which they fall. Lower is lenient to names and unusual words."""

# Each standard lists its everyday characters first: codec, first code, first of level two, end.
_JAPANESE = (("euc_jp", 0xB0A1, 0xD0A1, 0xF4A7),)
_CHINESE = (("gb2312", 0xB0A1, 0xD8A1, 0xF7FF), ("big5", 0xA440, 0xC940, 0xF9D6))
_STANDARDS = {"ja": _JAPANESE, "zh": _CHINESE, "all": _JAPANESE + _CHINESE}


@cache
def log_prior(char: str, lang: Lang) -> float:
    """`commonness`, less for a kanji or hanzi that is seldom used, and set apart for twins.

    A katakana gains nothing on the common kanji that it looks like. In Japanese the shape alone
    then decides; where the text may be Chinese, the kanji has the edge.
    """
    if char in _KANJI_LOOK_ALIKES:
        return COMMON if lang == "ja" else SIGN
    level = _BESIDE_THEIR_TWINS.get(char, commonness(char, lang))
    if level != COMMON or lang == "en":
        return level
    return FALL * math.log(min(max(_uses(lang).get(ord(char), 0), SELDOM), OFTEN) / OFTEN)


@cache
def _uses(lang: Lang) -> dict[int, int]:
    with np.load(USAGE) as saved:
        counts = np.maximum(saved["ja"], saved["zh"]) if lang == "all" else saved[lang]
        return dict(zip(saved["codes"].tolist(), counts.tolist(), strict=True))


def commonness(char: str, lang: Lang) -> float:
    """The logarithm of the odds of `char` against a common character of `lang`."""
    if len(char) != 1 or char in SMALL_KANA:
        return RARE
    if lang == "en":
        return COMMON if char.isalnum() else UNCOMMON
    if "ぁ" <= char <= "ん" or "ァ" <= char <= "ヴ":
        return KANA
    if char in "0123456789々ー":
        return SIGN
    if char in WIDE_SIGNS:
        return PUNCTUATION
    if char.isascii():
        return UNCOMMON if lang == "all" and char.isalpha() else RARE
    best = UNCOMMON if char in _BESIDE_THE_STANDARDS[lang] else RARE
    for codec, first, second_level, end in _STANDARDS[lang]:
        code = int.from_bytes(char.encode(codec, "ignore"))
        if first <= code < end:
            best = max(best, COMMON if code < second_level else UNCOMMON)
    return best
