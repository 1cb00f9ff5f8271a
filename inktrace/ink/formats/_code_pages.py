"""Telling the code page of text that names none, by how ordinary its characters come out."""

import re
from functools import cache

NAMES = {
    "cp932": "Shift JIS",
    "gb18030": "GBK",
    "cp950": "Big5",
    "euc_jp": "EUC-JP",
    "cp1252": "Windows-1252",
}
"""In the order that settles a tie."""

_SAMPLE = 20_000
"""Characters beyond ASCII that are looked at."""
_COMMON, _RARE, _UNLIKELY = 1.0, 3.0, 8.0
"""What a character costs. Text that costs more than `_RARE` on average is taken for damage."""
_TIERS = {
    "gb2312": ((0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD8)), range(0xD8, 0xF8)),
    "euc_jp": ((0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)), range(0xD0, 0xF5)),
    "big5": ((0xA1, *range(0xA4, 0xC7)), range(0xC9, 0xFA)),
}
"""Each national standard sets its common characters apart from its rare ones, by first byte."""
_STANDARDS = {"cp932": "euc_jp", "euc_jp": "euc_jp", "gb18030": "gb2312", "cp950": "big5"}
_BORROWED = 0.5
"""Added where a character is not common in the code page's own country, as 國 is in GBK."""
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_IN_A_WORD = re.compile(r"(?<=[A-Za-z])[À-ÿ]|[À-ÿ](?=[A-Za-z]{2})")
_UTF8_RUN = re.compile(rb"(?<![\x80-\xff])(?:[\xe3-\xef][\x80-\xbf]{2})++(?![\x80-\xff])")
_HIGH_BYTES = bytes(range(0x80, 0x100))
_ALPHABETS = re.compile("[\x80-\u017f\u0391-\u03c9\u0401-\u0451\u05d0-\u05ea]")
"""Latin, Greek, Cyrillic and Hebrew letters that a label may well be."""
_BESIDE_LATIN = re.compile(r"[A-Za-z](?<!\\.)[^\x00-\x7f]|[^\x00-\x7f][A-Za-z]|[0-9][\x80-\xff]")


def guess(data: bytes, lang: str | None = None) -> str | None:
    """The likeliest codec for bytes that are not UTF-8, if any is likely. `lang` settles ties."""
    high = len(data) - len(data.translate(None, _HIGH_BYTES))
    if 2 * sum(len(run[0]) for run in _UTF8_RUN.finditer(data)) > high:
        return None  # UTF-8, with something else pasted in
    costs = {}
    first = {"zh": ["gb18030", "cp950"], "ja": ["cp932", "euc_jp"]}.get(lang or "", [])
    for codec in dict.fromkeys([*first, *NAMES]):
        try:
            cost = _mean_cost(data.decode(codec), codec)
        except UnicodeError:
            continue
        if cost <= _RARE + _BORROWED:
            costs[codec] = cost - _BORROWED * (codec == "gb18030" and lang == "zh")
    return min(costs, key=costs.__getitem__, default=None)


def is_gbk_in_disguise(text: str, lang: str | None = None) -> bool:
    """Whether valid UTF-8 is really GBK, as one common hanzi in six is: 十 reads as ʮ.

    Letters of other alphabets are trusted, unless `lang` says that hanzi are to be expected.
    """
    if text.isascii() or re.search("[^\x00-\u07ff]", text):
        return False
    letters = "".join(set(_BEYOND_ASCII.findall(text)))
    if lang in (None, "en") and not _ALPHABETS.sub("", letters):
        return False
    if _BESIDE_LATIN.search(text):
        return False
    hanzi = letters.encode().decode("gb18030", errors="replace")
    return all(_tier(each, "gb2312") == _COMMON for each in hanzi)


def _mean_cost(text: str, codec: str) -> float:
    found = zip(_BEYOND_ASCII.finditer(text), range(_SAMPLE), strict=False)
    if codec == "cp1252":
        costs = [_COMMON if _IN_A_WORD.match(text, m.start()) else _UNLIKELY for m, _ in found]
    else:
        costs = [_cost(match[0], _STANDARDS[codec]) for match, _ in found]
    return sum(costs) / len(costs) if costs else _UNLIKELY


@cache
def _cost(char: str, standard: str) -> float:
    return min(_tier(char, each) + _BORROWED * (each != standard) for each in _TIERS)


def _tier(char: str, standard: str) -> float:
    code = char.encode(standard, errors="ignore")
    common, rare = _TIERS[standard]
    first = code[0] if len(code) == 2 else 0
    return _COMMON if first in common else _RARE if first in rare else _UNLIKELY
