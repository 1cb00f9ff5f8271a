"""Which character the learner meant by each one that was written."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from unicodedata import name, normalize

from inktrace._choices import Lang
from inktrace.feedback._judge import check_character
from inktrace.ink import Character

MAX_TURNED_MISFIT = 0.6
"""Another turn wins if it leaves this share of the misfit, or less. Lower trusts the reader."""
_TURN_SAMPLE = 6


def pair_with_text(characters: Sequence[Character], text: str) -> tuple[list[str | None], str]:
    """The letter meant by each character, or None; and the letters that nothing was written for.

    One letter stands for every character, as on a practice sheet. If the numbers differ otherwise,
    what the characters were read as shows which were left out or added.
    """
    letters = letters_of(text)
    if len(letters) == 1 and characters:
        letters *= len(characters)
    if len(letters) == len(characters):
        return list(letters), ""
    read = [_reading(character, letters) for character in characters]
    meant: list[str | None] = []
    unwritten = ""
    for _, start, stop, first, last in SequenceMatcher(None, read, letters, False).get_opcodes():
        paired = min(stop - start, last - first)
        meant += [*letters[first : first + paired], *[None] * (stop - start - paired)]
        unwritten += "".join(letters[first + paired : last])
    return meant, unwritten


def best_turn(characters: Sequence[Character], text: str, lang: Lang) -> int:
    """The turn at which the characters look most like the text.

    Wrong order and direction can mislead a reader that has to guess the text as well.
    """
    meant, _ = pair_with_text(characters, text)
    pairs = [pair for pair in zip(characters, meant, strict=True) if pair[1]][:_TURN_SAMPLE]
    current = characters[0].rotation
    if all(character.char == letter for character, letter in pairs):
        return current

    def misfit(turn: int) -> float:
        verdicts = (
            check_character(replace(character, rotation=turn), letter, lang=lang)
            for character, letter in pairs
        )
        return sum(each.misfit for each in verdicts) * (MAX_TURNED_MISFIT if turn == current else 1)

    return min((0, 90, 180, 270), key=misfit)


def letters_of(text: str) -> list[str]:
    """The text without white space and variation selectors; が is one letter however typed."""
    kept = (each for each in "".join(text.split()) if "VARIATION SELECTOR" not in name(each, ""))
    return list(normalize("NFC", "".join(kept)))


def _reading(character: Character, letters: Sequence[str]) -> str | None:
    guesses = (character.char, *(each.char for each in character.candidates))
    return next((guess for guess in guesses if guess in letters), None)
