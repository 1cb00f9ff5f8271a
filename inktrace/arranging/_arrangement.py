"""From characters in writing order to their page: what is deleted, and what stands where."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from inktrace.arranging._boxes import Mask, boxes_of, gaps, overlaps, sides
from inktrace.arranging._drawings import parts_of_sketches
from inktrace.arranging._lines import Lines
from inktrace.arranging._order import reading_order
from inktrace.arranging._rows import Rows
from inktrace.arranging._shapes import crossings, is_scribble
from inktrace.arranging._strikes import could_strike, struck
from inktrace.ink import Character, Kind, Stroke, on_sheet, precedences

_CROSSINGS = 3  # that a scribble makes with what it strikes out, at the least
_FRAME = 2.5  # times the size of a character in it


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


def arrange(
    characters: Sequence[Character], *, edits: bool = True, spared: Container[Character] = ()
) -> tuple[Character, ...]:
    """Characters fresh from the transcriber, in the same order, each with its `Placement`.

    Without `edits`, nothing is deleted or taken for a drawing. Nor are the `spared` ones.
    """
    sheets = groupby(characters, lambda each: each.page)
    places = [each for _, sheet in sheets for each in _place_sheet(list(sheet), edits, spared)]
    return tuple(map(Placement.apply, places, characters))


def _place_sheet(
    characters: Sequence[Character], edits: bool, spared: Container[Character]
) -> list[Placement]:
    kinds: list[Kind] = ["deleted" if edits and each.erased else each.kind for each in characters]
    written = np.array([each.is_text or bool(each.candidates) for each in characters])
    if not written.any():
        return [Placement(each) for each in kinds]
    is_open = np.array([edits and each not in spared for each in characters])

    def take_for_drawings(indices: Iterable[int]) -> None:
        for index in filter(is_open.__getitem__, indices):
            kinds[index], written[index] = "drawing", False

    strokes = on_sheet(characters)
    take_for_drawings(_frames(strokes, written))
    rows = Rows(characters, strokes, written.copy())
    victims, marks = _strikes(rows, written & [not each.erased for each in characters], is_open)
    gone = victims | marks | [each == "deleted" for each in kinds]
    written &= ~marks
    others = np.flatnonzero(is_open & ~gone).tolist()
    carets = {index: tip for index in others if (tip := rows.caret(index)) is not None}
    take_for_drawings([*carets, *filter(rows.is_underline, others)])
    take_for_drawings(_parts_of_sketches(rows, written & ~gone, gone))
    lines = Lines(rows, gone, carets, is_open)
    lines.add(np.flatnonzero(written).tolist())
    placed = [Placement("deleted" if lines.gone[at] else each) for at, each in enumerate(kinds)]
    text = list(reading_order(rows, lines))
    follows = next((each.starts_line for each in characters if each.is_text), False)
    precedes = precedences([index for index, _ in text])
    for number, (index, gap) in enumerate(text):
        starts_line = gap == "\n" and (number > 0 or follows)
        placed[index] = Placement(kinds[index], precedes[index], starts_line, gap == " ")
    return placed


def _frames(strokes: Sequence[Sequence[Stroke]], written: Mask) -> list[int]:
    """Tables and boxes that were read as 田 or 口 before anything was written in them."""
    boxes = boxes_of(strokes)
    longer, is_full = sides(boxes).max(axis=1), written & [len(each) > 2 for each in strokes]
    least = longer[is_full].min(initial=np.inf)
    return [
        index
        for index in np.flatnonzero(written & (longer > _FRAME * least)).tolist()
        if (
            is_full
            & (longer < longer[index] / _FRAME)
            & (overlaps(boxes, boxes[index]) >= sides(boxes)).all(axis=1)
        )[index:].any()
    ]


def _parts_of_sketches(rows: Rows, is_text: Mask, gone: Mask) -> list[int]:
    """In a video, the sketch may have been settled before they were drawn."""
    drawings = [rows.strokes[index] for index in np.flatnonzero(rows.drawings & ~gone)]
    (text,) = np.nonzero(is_text)
    if not drawings or not len(text):
        return []
    chars, is_poor = (
        [rows.characters[index].char or "" for index in text.tolist()],
        np.zeros(len(text), np.bool_),
    )
    return text[parts_of_sketches(chars, rows.boxes[text], is_poor, drawings, 1)].tolist()


def _strikes(rows: Rows, is_text: Mask, is_open: Mask) -> tuple[Mask, Mask]:
    """The writing that later marks strike out, and those marks. One may have been read as 一."""
    victims, marks = np.zeros((2, len(is_text)), np.bool_)
    for index in np.flatnonzero(is_open).tolist():
        strokes = rows.strokes[index]
        (near,) = np.nonzero(is_text[:index] & ~marks[:index])
        away = gaps(rows.boxes[near], rows.boxes[index])
        if away.min(initial=np.inf) <= 0 and could_strike(strokes, 1, 0):
            near = near[away < 1]
            hit = near[struck(strokes, rows.boxes[near], 1)]
            under = [stroke for each in hit for stroke in rows.strokes[each]]
            if under and not _is_flourish(strokes, under):
                victims[hit], marks[index] = True, True
    return victims & is_open, marks


def _is_flourish(mark: Sequence[Stroke], under: Sequence[Stroke]) -> bool:
    """Whether it loops through the box of the writing, but hardly touches its ink."""
    return any(map(is_scribble, mark)) and crossings(mark, under) < min(len(under), _CROSSINGS)
