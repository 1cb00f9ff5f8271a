"""Forms put together from the parts of others."""

import unicodedata
from collections.abc import Iterator, Mapping

import numpy as np

from inktrace.ink import Stroke, bounds
from inktrace.recognition import Template
from training.recognition.drawn import draw, fitted

_AFTER_MOUTH = {
    "咗": "左", "喺": "係", "哋": "地", "啲": "的", "咁": "甘", "嚟": "黎", "啱": "岩",
    "嗰": "個", "噉": "敢", "喎": "渦3:", "嘥": "徙", "噃": "番", "嗮": "晒", "嚿": "舊",
    "喐": "郁", "唞": "抖", "啩": "卦", "噏": "翕",
}  # fmt: skip
RECIPES = {
    "zh": {char: ("哇3:", part) for char, part in _AFTER_MOUTH.items()}
    | {
        "佢": ("但2:", "巨"), "冇": ("有4:", ""), "攞": ("擺3:", "羅"), "搵": ("擺3:", "溫3:"),
        "揾": ("擺3:", "温3:"), "諗": ("論7:", "念"), "冧": ("冥2:", "林"), "餸": ("餓-7:", "送"),
        "孭": ("孩3:", "貝"), "𨋢": ("輕7:", "立"), "揹": ("擺3:", "背"), "汙": ("汗3:", "于"),
    },
    "ja": {
        "髙": ("高2:5", "00 09 / 90 99 / 03 93 / 07 97"), "﨑": ("崎3:6", "立:4"),
        "𠮷": ("吉:3", "土"), "栁": ("柳4:7", "夕"),
    },
}  # fmt: skip
"""By source: the strokes of a character to take out, and what to put into their box.

Each is a character and a slice of its strokes; the second may instead be drawn, or be nothing.
"""

_SMALL_KANA = dict(zip("あいうえおつやゆよわ", "ぁぃぅぇぉっゃゅょゎ", strict=True))
_VOICING = {"\u3099": 2, "\u309a": 1}
"""The combining marks, and the strokes of each."""


def slice_of(text: str) -> slice:
    """A slice written as in Python; all of it if `text` is empty."""
    return slice(*(int(end) if end else None for end in (text or ":").split(":")))


def composed_forms(standard: Mapping[tuple[str, str], Template]) -> Iterator[Template]:
    """The characters of `RECIPES`, given the standard forms by character and source."""

    def strokes_of(char: str, source: str) -> list[Stroke]:
        return list((standard.get((char, source)) or standard[char, "ja"]).strokes)

    for source, recipes in RECIPES.items():
        for char, (frame, part) in recipes.items():
            strokes, hole = strokes_of(frame[0], source), slice_of(frame[1:])
            if not part:
                strokes[hole] = []
            elif part.isascii():
                strokes[hole] = fitted(draw(part), *bounds(strokes[hole]))
            else:
                filling = strokes_of(part[0], source)[slice_of(part[1:])]
                strokes[hole] = fitted(filling, *bounds(strokes[hole]))
            yield Template(char, tuple(strokes), standard[frame[0], source].source, False, ())


def related_kana(
    char: str, strokes: list[Stroke], standard: Mapping[tuple[str, str], Template]
) -> Iterator[tuple[str, list[Stroke]]]:
    """Given one way to write a kana, the same way for its small and voiced forms."""
    if small := _SMALL_KANA.get(char):
        yield small, fitted(strokes, *bounds(standard[small, "ja"].strokes))
    for mark, count in _VOICING.items():
        if form := standard.get((unicodedata.normalize("NFC", char + mark), "ja")):
            body, marks = form.strokes[:-count], list(form.strokes[-count:])
            low, high = bounds(marks)
            # Many put the mark at the upper right whatever the kana, where print tucks it in.
            corner = np.array([min(bounds(body)[1][0] + 0.14, 0.98) - high[0], 0.1 - low[1]])
            for shift in (np.zeros(2), corner):
                yield form.char, fitted(strokes, *bounds(body)) + [each + shift for each in marks]
