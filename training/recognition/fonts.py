"""Letters and pictures of fonts, thinned to lines: other scripts, drawings, and more hands.

A font does not say in what order its lines are written. So fonts of the scripts that inktrace reads
are thinned too, or a model would learn to refuse nothing but that order.
"""

import sys
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from string import ascii_letters, digits
from typing import TypeAlias

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from skimage.morphology import skeletonize

from inktrace.ink import Stroke

Font: TypeAlias = str | Path
Letters: TypeAlias = dict[str, list[Stroke]]

NETWORK_SCRIPTS = (
    *("Arabic", "Bengali", "Devanagari", "Ethiopic", "Gujarati", "Kannada", "Khmer", "Myanmar"),
    *("Thai", "Tibetan", "Balinese", "Cham", "Chakma", "Glagolitic", "Lepcha", "Limbu", "Modi"),
    *("Vai", "Bamum", "Takri", "Avestan", "Sharada", "Tai Viet", "Ol Chiki", "Saurashtra"),
)
"""Those that the strokes' network learns to refuse, with Hangul."""
OTHER_SCRIPTS = (
    *("Hebrew", "Gurmukhi", "Malayalam", "Oriya", "Sinhala", "Telugu", "Thaana", "Syriac"),
    *("Mongolian", "Javanese", "Tagalog", "Osmanya", "Adlam", "New Tai Lue", "Tai Le", "Shavian"),
    *("Meetei Mayek", "Kayah Li", "Mandaic", "Elbasan", "Cyrillic", "Greek"),
)
"""Those that only the judge of rows is shown, so that it learns what a new script looks like.

Armenian, Georgian, Lao and Tamil are in neither, and are left to measure on.
"""
LATIN_FONTS = (
    *("dkg.ttf", "Breip.ttf", "femkeklaver.ttf", "Humor-Sans.ttf", "ComicNeue-LightItalic.otf"),
    *("TomsonTalks.ttf", "Chilanka-Regular.otf", "NanumPen.ttf", "NanumBrush.ttf"),
    *(f"BecauseWe{each}-Regular.otf" for each in ("Build", "Learn", "Mentor", "Connect", "Create")),
)
JOINED_FONTS = (
    *("DancingScript-Regular.otf", "KaushanScript-Regular.otf", "Ecolier-court.ttf", "Kristi.ttf"),
    *("LeckerliOne-Regular.ttf", "dkgIt.ttf"),
)
JAPANESE_FONTS = "kiloji.ttf", "setofont.ttf", "YOzRS_.ttf", "YuseiMagic-Regular.ttf"
HANGUL_FONTS = "NanumPen.ttf", "NanumBrush.ttf", "NanumBarunpenR.ttf"
ASCII = ascii_letters + digits
KANA = "".join(map(chr, (*range(0x3041, 0x3094), *range(0x30A1, 0x30F4))))

_CELL, _SHORTEST = 96, 6  # pixels
_MOST_LETTERS = 70  # of one script
_STEPS = [complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
_HANGUL = bytes(b for row in range(0xB0, 0xC9) for cell in range(0xA1, 0xFF) for b in (row, cell))
_PICTURES = {
    "Symbola_hint.ttf": (*range(0x1F330, 0x1F4FD), *range(0x1F680, 0x1F6B3)),
    "NotoSansEgyptianHieroglyphs-Regular.ttf": range(0x13000, 0x133E0, 2),
}


def lines_of(text: str, font: Font, shortest: int = _SHORTEST) -> list[Stroke]:
    """In a unit cell. Each line starts at the top left of what is left, and keeps its heading."""
    image = Image.new("1", (_CELL * len(text), _CELL))
    ImageDraw.Draw(image).text((image.width / 2, _CELL / 2), text, 1, _face(font), "mm")
    left = {complex(x, y) for y, x in np.argwhere(skeletonize(np.array(image, np.uint8)))}
    lines = []
    while left:
        ends = [each for each in left if sum(each + step in left for step in _STEPS) <= 2]
        line = [min(ends or left, key=lambda each: (each.real + each.imag, each.real))]
        left.remove(line[0])
        while near := [line[-1] + step for step in _STEPS if line[-1] + step in left]:
            line.append(max(near, key=lambda each: abs(each - line[-6:][0])))
            left.remove(line[-1])
        lines.append(np.column_stack((np.real(line), np.imag(line))) / _CELL)
    return [each for each in lines if len(each) >= shortest]


@cache
def _face(font: Font) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font, 0.8 * _CELL)


class Fonts:
    """Those in a folder, at any depth."""

    def __init__(self, folder: Path) -> None:
        self.paths = {each.name: each for each in folder.rglob("*.[ot]tf")}

    def letters(self, font: str, chars: Iterable[str]) -> Letters:
        """Those of the characters that the font has."""
        missing = bytes(_face(self.paths[font]).getmask("\uffff"))
        held = (each for each in chars if bytes(_face(self.paths[font]).getmask(each)) != missing)
        return {char: ink for char in held if (ink := lines_of(char, self.paths[font], 4))}

    def script(self, name: str) -> Letters:
        """In one of the Noto fonts."""
        names = (f"Noto{s}{name.replace(' ', '')}-Regular.ttf" for s in ("Sans", "Serif"))
        font = next((each for each in names if each in self.paths), "NotoSans-Regular.ttf")
        own = [char for char, title in _letters() if title.startswith(f"{name.upper()} ")]
        return self.letters(font, own[:_MOST_LETTERS])

    def hangul(self, part: slice) -> list[Letters]:
        """A part of the everyday syllables, in each font."""
        return [self.letters(each, _HANGUL.decode("euc_kr")[part]) for each in HANGUL_FONTS]

    def pictures(self, part: slice) -> list[list[Stroke]]:
        """A part of the animals, plants, faces, tools and vehicles."""
        found = (self.letters(font, map(chr, codes[part])) for font, codes in _PICTURES.items())
        return [ink for each in found for ink in each.values()]


@cache
def _letters() -> list[tuple[str, str]]:
    """All but capitals, with their names."""
    chars = map(chr, range(sys.maxunicode // 8))
    return [(c, unicodedata.name(c, "")) for c in chars if unicodedata.category(c) in ("Lo", "Ll")]
