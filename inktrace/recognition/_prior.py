"""How likely a character is before any ink is seen, from its level in the national standards."""

from inktrace._choices import Lang
from inktrace.recognition._templates import SHARED_SIGNS

SMALL_KANA = frozenset("ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ")
_KANJI_LOOK_ALIKES = frozenset("エオカニハロ")  # 工才力二八口

KANA, COMMON, SIGN, UNCOMMON, RARE = 1.0, 0.0, -1.0, -2.5, -4.5
"""Natural logarithms of the odds against a common kanji or hanzi."""

# Each standard lists its everyday characters first: codec, first code, first of level two, end.
_JAPANESE = (("euc_jp", 0xB0A1, 0xD0A1, 0xF4A7),)
_CHINESE = (("gb2312", 0xB0A1, 0xD8A1, 0xF7FF), ("big5", 0xA440, 0xC940, 0xF9D6))
_STANDARDS = {"ja": _JAPANESE, "zh": _CHINESE, "all": _JAPANESE + _CHINESE}


def log_prior(char: str, lang: Lang) -> float:
    """`commonness`, except that a katakana gains nothing on the common kanji that it looks like.

    In Japanese the shape alone then decides; where the text may be Chinese, the kanji has the edge.
    """
    if char in _KANJI_LOOK_ALIKES:
        return COMMON if lang == "ja" else SIGN
    return commonness(char, lang)


def commonness(char: str, lang: Lang) -> float:
    """The logarithm of the odds of `char` against a common character of `lang`."""
    if len(char) != 1 or char in SMALL_KANA:
        return RARE
    if "ぁ" <= char <= "ん" or "ァ" <= char <= "ヴ":
        return KANA
    if char in SHARED_SIGNS or char in "々ー":
        return SIGN
    best = RARE
    for codec, first, second_level, end in _STANDARDS[lang]:
        code = int.from_bytes(char.encode(codec, "ignore"))
        if first <= code < end:
            best = max(best, COMMON if code < second_level else UNCOMMON)
    return best
