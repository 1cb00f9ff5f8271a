"""From characters in writing order to their page: what is deleted, and what stands where."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from inktrace.arranging._boxes import Mask, gaps
from inktrace.arranging._lines import Lines
from inktrace.arranging._order import reading_order
from inktrace.arranging._rows import Rows
from inktrace.arranging._strikes import could_strike, struck
from inktrace.ink import Character, Kind, on_sheet, precedences


class Placement(NamedTuple):
    """What the page makes of a character. The fields are those of `Character`."""

    kind: Kind
    precedes: int = 0
    starts_line: bool = False
    starts_word: bool = False

    @classmethod
    def of(cls, character: Character) -> "Placement":
        """As the character has it now."""
        return cls(*(getattr(character, name) for name in cls._fields))

    def apply(self, character: Character) -> Character:
        """The same object, if nothing changes."""
        if self == self.of(character):
            return character
        is_text = self.kind in ("text", "word")
        return replace(character, char=character.char if is_text else "", **self._asdict())


def as_deleted(character: Character) -> Character:
    """It keeps its strokes and its candidates."""
    return Placement("deleted").apply(character)


def arrange(characters: Sequence[Character], *, edits: bool = True) -> tuple[Character, ...]:
    """Characters fresh from the transcriber, in the same order, each with its `Placement`.

    Without `edits`, nothing is deleted or taken for a caret.
    """
    sheets = groupby(characters, lambda each: each.page)
    places = [each for _, sheet in sheets for each in _place_sheet(list(sheet), edits)]
    return tuple(map(Placement.apply, places, characters))


def _place_sheet(characters: Sequence[Character], edits: bool) -> list[Placement]:
    kinds: list[Kind] = ["deleted" if edits and each.erased else each.kind for each in characters]
    written = np.array([each.is_text or bool(each.candidates) for each in characters])
    if not written.any():
        return [Placement(each) for each in kinds]
    rows = Rows(characters, on_sheet(characters), written)
    gone, carets = np.array([each == "deleted" for each in kinds]), {}
    if edits:
        victims, marks = _strikes(rows, written & [not each.erased for each in characters])
        gone, written = gone | victims | marks, written & ~marks
        for index in np.flatnonzero(~gone).tolist():
            if (tip := rows.caret(index)) is not None:
                carets[index] = tip
            if index in carets or rows.is_underline(index):
                kinds[index], written[index] = "drawing", False
    lines = Lines(rows, gone, carets, edits)
    lines.add(np.flatnonzero(written).tolist())
    placed = [Placement("deleted" if lines.gone[at] else each) for at, each in enumerate(kinds)]
    text = list(reading_order(rows, lines))
    follows = next((each.starts_line for each in characters if each.is_text), False)
    precedes = precedences([index for index, _ in text])
    for number, (index, gap) in enumerate(text):
        starts_line = gap == "\n" and (number > 0 or follows)
        placed[index] = Placement(kinds[index], precedes[index], starts_line, gap == " ")
    return placed


def _strikes(rows: Rows, is_text: Mask) -> tuple[Mask, Mask]:
    """The writing that later marks strike out, and those marks. One may have been read as 一."""
    victims, marks = np.zeros((2, len(is_text)), np.bool_)
    for index, strokes in enumerate(rows.strokes):
        (near,) = np.nonzero(is_text[:index] & ~marks[:index])
        away = gaps(rows.boxes[near], rows.boxes[index])
        if away.min(initial=np.inf) <= 0 and could_strike(strokes, 1, 0):
            near = near[away < 1]
            hit = near[struck(strokes, rows.boxes[near], 1)]
            victims[hit], marks[index] = True, len(hit) > 0
    return victims, marks
