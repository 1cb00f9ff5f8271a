"""The text so far and the characters that may yet change, as the user has corrected them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace._choices import Lang
from inktrace.feedback import Feedback, check_character, is_punctuation, letters_of
from inktrace.ink import Annotated, Character, bounds, extent

_RESTED = 1.5
"""Seconds after its last stroke from which a character in progress is checked. Until then the
strokes to come would be called missing. Higher is lenient."""
_SAME_PLACE = 0.2
"""In character sizes, how far two tracings of the same ink may differ. Higher is lenient."""


@dataclass(frozen=True)
class Entry:
    """A character as it is shown and saved."""

    character: Character
    verdict: Feedback | None = None
    at: float | None = None
    """The stream's time when it was settled; None while it is in progress, or if from a file."""


@dataclass(frozen=True)
class _Wish:
    """A correction made before the reader had settled the character."""

    character: Character
    seconds: float
    char: str | None
    """None to delete it."""

    def is_about(self, character: Character) -> bool:
        """Whether this is the same ink, traced again, with no stroke added since."""
        shift = np.subtract(bounds(self.character.strokes), bounds(character.strokes))
        in_place = np.abs(shift).max() <= _SAME_PLACE * extent(character.strokes)
        return bool(in_place and character.strokes[-1][0, 2] <= self.seconds)


class Transcript:
    """With `check`, each character is held against its standard form in that language: the form of
    the next letter of `expect`, which starts again when it runs out, or else of what was read."""

    def __init__(self, check: Lang | None = None, expect: str | None = None) -> None:
        self.settled: list[Entry] = []
        self.unsettled: list[Entry] = []
        """They are read afresh as more is written, and the last may be unfinished."""
        self.corrections = 0
        """How often a character was changed or deleted after it had been settled."""
        letters = letters_of(expect or "")
        # Punctuation need not be both typed and written, so it takes no turn.
        self.check, self._expected = check, [e for e in letters if not is_punctuation(e)] or letters
        self._cursor: int | None = None
        self._wishes: list[_Wish] = []
        self._glimpsed_at = 0.0
        self._owes_line = False

    @property
    def entries(self) -> list[Entry]:
        """The settled characters, and then the others."""
        return self.settled + self.unsettled

    @property
    def selected(self) -> int:
        """The index in `entries` that corrections apply to: the last, unless the user moved."""
        last = len(self.settled) + len(self.unsettled) - 1
        return last if self._cursor is None else min(self._cursor, last)

    def settle(self, character: Character, at: float) -> Entry | None:
        """Add a finished character. None if the user has deleted it already."""
        ended = character.strokes[-1][-1, 2]
        self.unsettled = [e for e in self.unsettled if e.character.strokes[-1][0, 2] > ended]
        wanted = self._as_wanted(character, self.settled)
        began = character.strokes[0][0, 2]
        self._wishes = [wish for wish in self._wishes if wish.seconds > began]
        if wanted is None:
            self._owes_line |= character.starts_line
            return None
        starts_line, self._owes_line = wanted.starts_line or self._owes_line, False
        self.settled.append(self._entry(replace(wanted, starts_line=starts_line), at))
        return self.settled[-1]

    def glimpse(self, characters: Sequence[Character], seconds: float) -> None:
        """Replace the unsettled characters by those seen at this time."""
        self._glimpsed_at, self.unsettled = seconds, []
        for character in characters:
            if wanted := self._as_wanted(character, self.entries):
                self.unsettled.append(self._entry(wanted, None))

    def select(self, index: int) -> None:
        """Select one of `entries`. On the last, the selection follows the pen."""
        self._cursor = index if index < len(self.entries) - 1 else None

    def move(self, step: int) -> None:
        """Select an earlier or a later character."""
        self.select(max(self.selected + step, 0))

    def choose(self, rank: int) -> None:
        """Read the selected character as its candidate of this rank, counted from 0."""
        candidates = self.entries[self.selected].character.candidates if self.entries else ()
        if rank < len(candidates):
            self.relabel(candidates[rank].char)

    def relabel(self, char: str) -> None:
        """Read the selected character, or drawing, as `char`."""
        old = self.entries[self.selected]
        new = self._entry(replace(old.character, char=char, kind="text"), old.at)
        if self.selected >= len(self.settled):
            self._wishes.append(_Wish(old.character, self._glimpsed_at, char))
            self.unsettled[self.selected - len(self.settled)] = new
        elif char != old.character.char:
            self.settled[self.selected] = new
            self.corrections += 1

    def delete(self) -> None:
        """Remove the selected character. A line that it began stays a line."""
        index = self.selected
        if index >= len(self.settled):
            deleted = self.unsettled.pop(index - len(self.settled))
            self._wishes.append(_Wish(deleted.character, self._glimpsed_at, None))
        elif index >= 0:
            self.corrections += 1
            began_line = self.settled.pop(index).character.starts_line
            if index == len(self.settled):
                self._owes_line |= began_line
            elif began_line:
                heir = self.settled[index]
                self.settled[index] = replace(
                    heir, character=replace(heir.character, starts_line=True)
                )
        self._cursor = None

    def _as_wanted(self, character: Character, before: Sequence[Entry]) -> Character | None:
        for wish in reversed(self._wishes):
            if wish.is_about(character):
                return replace(character, char=wish.char, kind="text") if wish.char else None
        if not self._expected:
            return character
        chars = (each.character.char for each in before)
        place = sum(char in self._expected or not is_punctuation(char) for char in chars)
        letter = self._expected[place % len(self._expected)]
        guesses = [each.char for each in character.candidates]
        is_sign = is_punctuation(character.char) and not is_punctuation(letter)
        return character if is_sign and letter not in guesses else replace(character, char=letter)

    def _entry(self, character: Character, at: float | None) -> Entry:
        verdict = None
        if self.check and (
            at is not None or self._glimpsed_at - character.strokes[-1][-1, 2] > _RESTED
        ):
            verdict = check_character(character, lang=self.check)
        if at is not None:
            extras = {"at": round(at, 3)} | (verdict.json_fields() if verdict else {})
            character = replace(Annotated(**vars(character)), extras=extras)
        return Entry(character, verdict, at)
