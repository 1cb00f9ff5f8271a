"""Which character the learner meant by each one that was written."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise
from statistics import median_low

from inktrace._choices import Lang
from inktrace.feedback._judge import check_character
from inktrace.feedback._letters import is_punctuation, letters_of
from inktrace.feedback._types import Feedback
from inktrace.ink import Character
from inktrace.recognition import family_of

MAX_TURNED_MISFIT = 0.6
"""Another turn wins if it leaves this share of the misfit, or less. Lower trusts the reader."""
LIKELY = 0.05
"""From this score, ink is a try at a letter that it was not read as. Higher is stricter."""
_TURN_SAMPLE = 6
_MOST_STROKES_OF_A_SIGN = 3
_ANY_SIGN = "。"

_Meant = list[str | None]


def pair_with_text(characters: Sequence[Character], text: str) -> tuple[_Meant, str]:
    """The letter meant by each character, or None; and the letters that nothing was written for.

    One letter stands for every character, as on a practice sheet. Otherwise each is the letter that
    it looks like, in any order and any number of times. Only what looks like none of them is told
    by its place. Punctuation need not be both typed and written.
    """
    letters = letters_of(text)
    proper = [each for each in letters if not is_punctuation(each)] or letters
    if len(proper) == 1 and characters:
        signs = len(letters) > 1
        return [
            each.char
            if signs and is_punctuation(each.char) and proper[0] not in _guesses(each)
            else proper[0]
            for each in characters
        ], ""
    typed = Counter(proper)
    meant = [_looks_like(each, typed) for each in characters]
    tries = Counter(meant)
    rounds = max(median_low([tries[each] // typed[each] for each in typed] or [1]), 1)
    owed = Counter(proper * rounds) - Counter(filter(None, meant))
    for index, character in enumerate(characters):
        faintly = (each for each in _guesses(character) if owed[each] > 0)
        if not meant[index] and (letter := next(faintly, None)):
            meant[index] = letter
            owed[letter] -= 1
        elif not meant[index] and is_punctuation(character.char):
            meant[index] = character.char  # it is not judged, so it needs no partner
    if None in meant:
        _fill_rows(meant, characters)
        _fill_places(meant, characters, letters * rounds)
    return meant, "".join((typed - Counter(filter(None, meant))).elements())


def best_turn(characters: Sequence[Character], text: str, lang: Lang) -> int:
    """The turn at which the characters look most like the text.

    Wrong order and direction can mislead a reader that has to guess the text as well.
    """
    meant, _ = pair_with_text(characters, text)
    named = zip(characters, meant, strict=True)
    pairs = [pair for pair in named if pair[1] and not is_punctuation(pair[1])][:_TURN_SAMPLE]
    current = characters[0].rotation
    if all(character.char == letter for character, letter in pairs):
        return current

    def verdicts(turn: int) -> list[Feedback]:
        return [
            check_character(replace(character, rotation=turn), letter, lang=lang, guessed=True)
            for character, letter in pairs
        ]

    tried = {turn: verdicts(turn) for turn in (0, 90, 180, 270)}
    misfits = {turn: sum(each.misfit for each in tried[turn]) for turn in tried}
    misfits[current] *= MAX_TURNED_MISFIT
    best = min(tried, key=misfits.__getitem__)
    # 入 on its side is a 人 with every fault. It is likelier to be a faultless 入.
    if best != current and any(each.faults for each in tried[best]):
        others = (_is_faultless_other(character, letter, lang) for character, letter in pairs)
        return current if all(others) else best
    return best


def _is_faultless_other(character: Character, letter: str | None, lang: Lang) -> bool:
    other = check_character(character, letter, lang=lang).instead
    return bool(other) and not check_character(character, other, lang=lang).faults


def _looks_like(character: Character, typed: Counter[str]) -> str | None:
    likely = [character.char or "", *(c.char for c in character.candidates if c.score >= LIKELY)]
    twins = () if is_punctuation(character.char) else family_of(likely[0])
    return next((each for each in (*likely, *twins) if each in typed), None)


def _fill_rows(meant: _Meant, characters: Sequence[Character]) -> None:
    """What lies between two tries at a letter was a try at it too, however badly it went.

    At the end of such a row it has to be faintly like the letter.
    """
    named = [(index, letter) for index, letter in enumerate(meant) if letter]
    for (before, letter), (after, following) in pairwise(named):
        if letter == following and not is_punctuation(letter):
            meant[before:after] = [letter] * (after - before)
            for beside in (before - 1, after + 1):
                is_open = 0 <= beside < len(meant) and not meant[beside]
                if is_open and letter in _guesses(characters[beside]):
                    meant[beside] = letter


def _fill_places(meant: _Meant, characters: Sequence[Character], letters: list[str]) -> None:
    """Ink that stands where a letter was due, which is written nowhere else, was a try at it."""
    owed = Counter(letters) - Counter(filter(None, meant))
    written, typed = ([_ANY_SIGN if is_punctuation(e) else e for e in x] for x in (meant, letters))
    for _, start, stop, first, last in SequenceMatcher(None, written, typed, False).get_opcodes():
        unknown = [index for index in range(start, stop) if not meant[index]]
        signs = [each for each in letters[first:last] if is_punctuation(each)]
        due = [each for each in letters[first:last] if each not in signs]
        due = [*(Counter(due) & owed).elements()]
        counts = {index: len(characters[index].strokes) for index in unknown}
        slight = [each for each in unknown if counts[each] <= _MOST_STROKES_OF_A_SIGN]
        slight.sort(key=counts.__getitem__)
        for index, sign in zip(slight[: max(len(unknown) - len(due), 0)], signs, strict=False):
            meant[index] = sign
        for index, letter in zip([each for each in unknown if not meant[each]], due, strict=False):
            meant[index] = letter
            owed[letter] -= 1


def _guesses(character: Character) -> list[str]:
    return [character.char or "", *(each.char for each in character.candidates)]
