"""Whether ink is another character than the one that was meant, such as 士 for 土."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import name

from inktrace._choices import Lang
from inktrace.feedback._align import Alignment, align
from inktrace.feedback._letters import is_punctuation
from inktrace.ink import Stroke
from inktrace.recognition import RARE, Likeness, commonness, family_of, standard_forms

CLEAR_SHARE, FREE_LEAD, LEAST_LEAD = 0.28, 3.0, 0.3
"""A rival is named if it has this share of the lead that its own standard form has beyond the free
log odds, and at least the least. A slight lead means much between 己 and 已, and little between 份
and 伤. A higher share is lenient."""
LEAST_LEAD_OF_OTHERS = 1.5
"""The least for kana, letters and digits, whose few strokes vary more. Higher is lenient."""
LEAST_DIFFERENCE = 1.8
"""Log odds. Standard forms that differ by less, as 内 and 內, are one shape. Higher is lenient."""
USE = 0.5
"""What being common counts for between two rivals. It never counts against the meant character."""
SLIP = 0.1
"""The misfit beyond the rival's, up to which the ink is the meant character with a slip: 大 is 天
less a stroke, but 日 is not 川 and a stroke. Higher gives advice on strokes more readily."""


@dataclass(frozen=True)
class Rival:
    """A character that the ink is more like."""

    char: str
    is_clear: bool
    """Whether its lead is beyond what handwriting does by chance."""
    is_slip: bool
    """Whether the ink is also the meant character with a stroke more or less."""


def find_rival(
    strokes: Sequence[Stroke], meant: str, alignment: Alignment | None, lang: Lang
) -> Rival | None:
    """`alignment` links the strokes to the `meant` character, unless they are quite unlike it."""
    ink = Likeness(strokes, lang)
    flaws = alignment.mismatches if alignment else len(strokes) + 2
    # A careless ア is a fine 了. Another script, or a character that nobody writes, such as 𠆢,
    # is a rival only where the strokes do not match.
    rivals = [
        char
        for char in ink.nearest()
        if char not in family_of(meant) and not is_punctuation(char)
        if flaws > 1 or (_script(char) == _script(meant) and commonness(char, lang) > RARE)
    ]
    least = LEAST_LEAD if _script(meant) == "CJK" else LEAST_LEAD_OF_OTHERS
    own = ink.odds(meant)
    odds = {char: each for char in rivals if (each := ink.odds(char)) > own}
    if odds and alignment:  # a wrong order or direction is a fault, and no other character
        own = max(own, Likeness(_as_taught(strokes, alignment), lang).odds(meant))
    for char in sorted(odds, key=lambda char: -odds[char] - USE * commonness(char, lang)):
        if odds[char] <= own or (full_lead := _full_lead(char, meant, lang)) < LEAST_DIFFERENCE:
            continue
        fits = (align(strokes, form.strokes) for form in standard_forms(char, lang))
        fit = min(fits, key=lambda each: (each.mismatches, each.misfit))
        if fit.is_close and (not fit.mismatches or fit.mismatches < flaws - 1):
            needed = max(CLEAR_SHARE * (full_lead - FREE_LEAD), least)
            is_slip = bool(alignment and flaws and alignment.misfit < fit.misfit + SLIP)
            return Rival(char, odds[char] - own > needed, is_slip)
    return None


def is_other_letterform(strokes: Sequence[Stroke], meant: str) -> bool:
    """Whether it is the Latin letter or the digit, which has more shapes than its standard one."""
    if not meant.isascii():
        return False
    ink = Likeness(strokes, "en")
    return max(ink.nearest(), key=ink.odds) in family_of(meant)


@lru_cache(maxsize=1000)
def _full_lead(char: str, other: str, lang: Lang) -> float:
    """That of a character's standard form over another character."""
    forms = [Likeness(form.strokes, lang) for form in standard_forms(char, lang)]
    return min(each.odds(char) - each.odds(other) for each in forms)


def _as_taught(strokes: Sequence[Stroke], alignment: Alignment) -> list[Stroke]:
    """The strokes in the standard order and direction. Extra ones come last."""
    links = sorted(alignment.links, key=lambda link: min(link.standard, default=(len(strokes),)))
    return [strokes[index][:: -1 if back else 1] for link in links for index, back in link.written]


def _script(char: str) -> str:
    """CJK, HIRAGANA, KATAKANA, LATIN, DIGIT and so on."""
    return name(char, "").partition(" ")[0]
