"""What a character's shape cannot say: its size on the line, and the script of its neighbours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inktrace.ink import Candidate, Stroke, arc_lengths, extent
from inktrace.text._guess import usual_size

_MARK = 0.42  # of a full character's size; a lone stroke below this is punctuation
_SMALL_KANA = 0.88  # of the full kana's usual size; higher finds more small ones

_SMALL = dict(
    zip(
        "あいうえおつやゆよわアイウエオツヤユヨワ",
        "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ",
        strict=True,
    )
)
_FULL = {small: full for full, small in _SMALL.items()}
_PAIRS = "カ力 ロ口 エ工 ニ二 タ夕 ト卜 ハ八 ー一 チ千 オ才 ミ三 ヘへ ベべ ペぺ リり"
_TWINS = {char: (twins[0], twins[1]) for twins in _PAIRS.split() for char in twins}
"""A katakana, then the kanji or hiragana that is written the same way."""


def by_size(
    candidates: Sequence[Candidate], strokes: Sequence[Stroke], size: float
) -> Sequence[Candidate]:
    """Tell marks and small kana from their full-size likenesses, given a full `size`."""
    share, best = extent(strokes) / size, candidates[0].char
    if len(strokes) == 1 and share < _MARK:
        gap = np.hypot(*(strokes[0][-1, :2] - strokes[0][0, :2]))
        return prefer(candidates, "。" if gap < 0.5 * arc_lengths(strokes[0])[-1] else "、")
    if best in "。、" and share > 1.3 * _MARK:
        return prefer(candidates, "0") if best == "。" else [*candidates[1:]] or candidates
    full = _FULL.get(best, best)
    if full in _SMALL:
        return prefer(candidates, _SMALL[full] if share < _SMALL_KANA * usual_size(full) else full)
    return candidates


def has_twin(char: str) -> bool:
    """Whether only its neighbours can tell which script the character is in."""
    return char in _TWINS


def by_neighbours(candidates: Sequence[Candidate], before: str, after: str) -> Sequence[Candidate]:
    """Choose between a katakana and its twin. A neighbour that is unknown is the empty string."""
    if not has_twin(candidates[0].char):
        return candidates
    katakana, other = _TWINS[candidates[0].char]
    if katakana == "ー":  # it lengthens the kana before it, so it never starts a word
        return prefer(candidates, katakana if _is_katakana(before) else other)
    if other in "へべぺり":
        before = "" if other == "へ" and not _is_katakana(after) else before  # the particle
    votes = sum(_vote(neighbour) for neighbour in (before, after))
    return prefer(candidates, katakana if votes > 0 else other) if votes else candidates


def prefer(candidates: Sequence[Candidate], char: str) -> Sequence[Candidate]:
    """Put `char` first, trading places and scores with the candidate that was."""
    best = candidates[0]
    if best.char == char:
        return candidates
    known = next((each for each in candidates if each.char == char), None)
    if known is None:
        return [Candidate(char, best.score), replace(best, score=0.0), *candidates[1:]][:-1]
    rest = (replace(best, score=known.score) if each is known else each for each in candidates[1:])
    return [replace(known, score=best.score), *rest]


def is_kanji(char: str) -> bool:
    """Whether it is a Chinese character, rather than kana, a digit or a mark."""
    return char >= "㐀"


def _is_katakana(char: str) -> bool:
    return "ァ" <= char <= "ー"


def _vote(neighbour: str) -> int:
    """Katakana words stand among hiragana, so hiragana says less than either other script."""
    if _is_katakana(neighbour):
        return 2
    return -2 if is_kanji(neighbour) else -1 if "ぁ" <= neighbour <= "ゖ" else 0
