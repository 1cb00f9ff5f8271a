"""Which character the learner meant by each one that was written."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from inktrace._choices import Lang
from inktrace.feedback._judge import check_character
from inktrace.feedback._letters import is_punctuation, letters_of
from inktrace.ink import Character

MAX_TURNED_MISFIT = 0.6
"""Another turn wins if it leaves this share of the misfit, or less. Lower trusts the reader."""
_TURN_SAMPLE = 6
# Prices in the pairing. A wrong letter costs as much as one that is left out.
_UNPAIRED, _MISREAD_SIGN, _SIGN_UNTYPED, _SIGN_UNWRITTEN = 100, 90, 30, 10
_LATER_GUESS, _REPEATED = 5, 1
_REPEATS_OF_A_ROW = 2
"""Tries beyond those typed, one after another, that make a row of practice."""
_MOST_STROKES_OF_A_SIGN = 3


def pair_with_text(characters: Sequence[Character], text: str) -> tuple[list[str | None], str]:
    """The letter meant by each character, or None; and the letters that nothing was written for.

    One letter stands for every character, as on a practice sheet. Otherwise what the characters
    were read as shows which were left out, added, or written several times in a row, as on a
    worksheet. Punctuation need not be both typed and written.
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
    read = [each.char for each in characters]
    if letters == read:
        return list(letters), ""
    meant = [each if is_punctuation(each) else None for each in read]
    unwritten = ""
    for index, place in _edits(characters, letters):
        if min(index, place) >= 0:
            meant[index] = letters[place]
        elif index < 0 and not is_punctuation(letters[place]):
            unwritten += letters[place]
    return _with_rows_filled(meant), unwritten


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

    def misfit(turn: int) -> float:
        verdicts = (
            check_character(replace(character, rotation=turn), letter, lang=lang)
            for character, letter in pairs
        )
        return sum(each.misfit for each in verdicts) * (MAX_TURNED_MISFIT if turn == current else 1)

    return min((0, 90, 180, 270), key=misfit)


def _with_rows_filled(meant: Sequence[str | None]) -> list[str | None]:
    """What lies between two tries at a letter was a try at it too, however badly it went."""
    filled = list(meant)
    named = [index for index, letter in enumerate(meant) if letter]
    for before, after in pairwise(named):
        if meant[before] == meant[after] and not is_punctuation(meant[before]):
            filled[before:after] = [meant[before]] * (after - before)
    return filled


def _in_rows(characters: Sequence[Character], letters: Sequence[str]) -> Iterator[bool]:
    """Whether each is in a row of practice, and so no bad try at a letter that was left out."""
    for char, run in groupby(each.char or "" for each in characters):
        length, typed = len(list(run)), letters.count(char)
        yield from [0 < typed <= length - _REPEATS_OF_A_ROW] * length


def _edits(characters: Sequence[Character], letters: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The cheapest pairing in order: indices of a character and a letter, or -1 for neither."""
    signs = np.array([is_punctuation(each) for each in letters], bool)
    unwritten = np.where(signs, _SIGN_UNWRITTEN, _UNPAIRED)
    remaining = np.append(unwritten[::-1].cumsum()[::-1], 0)
    typed = np.array(letters, str)
    # From the end, so that of equal pairings the one that pairs the earliest is walked.
    costs, moves = remaining, []
    in_rows = [*_in_rows(characters, letters)]
    for character, in_row in zip(characters[::-1], in_rows[::-1], strict=True):
        sign = is_punctuation(character.char)
        slight = len(character.strokes) <= _MOST_STROKES_OF_A_SIGN
        unlike = np.where(
            signs,
            _SIGN_UNWRITTEN if sign else _MISREAD_SIGN if slight else 2 * _UNPAIRED,
            _UNPAIRED + sign * _SIGN_UNWRITTEN,
        )
        guessed = np.isin(typed, _guesses(character))
        price = np.where(guessed, _LATER_GUESS * (typed != character.char), unlike)
        if in_row:
            price = 2 * _UNPAIRED * (typed != character.char)
        paired = costs[1:] + price
        # Where it takes no letter of its own, it may be the letter before once more.
        again = np.append(False, guessed & ~signs)
        alone = _SIGN_UNTYPED if sign else _UNPAIRED
        unpaired = costs + np.where(again, np.append(0, price) + _REPEATED, alone)
        costs = np.minimum(np.append(paired, unpaired[-1]), unpaired) - remaining
        costs = np.minimum.accumulate(costs[::-1])[::-1] + remaining
        moves.append((np.append(paired == costs[:-1], False), unpaired == costs, again))
    place = 0
    for index, (pairs, skips, again) in enumerate(reversed(moves)):
        while not (pairs[place] or skips[place]):
            yield -1, place
            place += 1
        yield index, place if pairs[place] else place - 1 if again[place] else -1
        place += int(pairs[place])
    yield from ((-1, rest) for rest in range(place, len(letters)))


def _guesses(character: Character) -> list[str]:
    return [character.char or "", *(each.char for each in character.candidates)]
