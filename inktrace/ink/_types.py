"""Strokes, characters and readings: what every part of inktrace hands to the next."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.ink._geometry import bounds, turn_upright

Stroke: TypeAlias = NDArray[np.float64]
"""Shape (points, 2) or (points, 3): x, y and perhaps seconds, y down, in the pen's direction."""

Kind: TypeAlias = Literal["text", "word", "drawing", "deleted"]


@dataclass(frozen=True)
class Candidate:
    """One guess at a character."""

    char: str
    score: float
    """From 0 to 1: roughly the chance of being right."""
    matches: tuple[tuple[int, ...], ...] = field(default=(), repr=False)
    """For each written stroke, the standard strokes it matched, counted from 0: none for an
    extra stroke, several for a joined one. Empty if the engine does not match strokes."""


@dataclass(frozen=True)
class Snapshot:
    """The camera's picture of a finished character or sheet."""

    jpeg: bytes = field(repr=False)
    box: tuple[float, float, float, float]
    """Left, top, width and height of what the picture shows, in the strokes' coordinates."""


@dataclass(frozen=True, eq=False)
class Character:
    """The strokes of one character in writing order, and what is known about them."""

    strokes: tuple[Stroke, ...] = field(repr=False)
    char: str | None = None
    candidates: tuple[Candidate, ...] = ()
    writer: str | None = None
    rotation: int = 0
    """The clockwise turn, in degrees, that makes the strokes upright."""
    mirror: bool = False
    """Whether the strokes must be flipped left to right before that turn."""
    starts_line: bool = False
    """Whether a line break comes before this character."""
    certainty: tuple[float, ...] = field(default=(), repr=False)
    """For each traced stroke, from 0 to 1, how sure its order and direction are."""
    snapshot: Snapshot | None = field(default=None, repr=False)
    """The camera's picture of it, if the reader was asked for `snapshots`."""
    rectification: tuple[float, ...] = field(default=(), repr=False)
    """A 2×2 matrix, row by row, that undoes the camera's slant and roll; empty if there is none.
    It is applied about the middle of the strokes, before `mirror` and `rotation`."""
    kind: Kind = field(default="text", repr=False)
    """A word is joined-up Latin writing, all of which is its `char`. A drawing is ink that is no
    text. Deleted ink was struck out, scribbled over or erased, or is the mark that did it. The
    `char` of those two is empty."""
    starts_word: bool = field(default=False, repr=False)
    """Whether a space comes before this character."""
    page: int = field(default=1, repr=False)
    """The sheet that it was written on, counted from 1."""
    on_page: tuple[float, ...] = field(default=(), repr=False)
    """A 3×3 matrix, row by row, from `strokes` to the coordinates that all characters of the page
    share; empty if neither the camera nor the sheet moved."""
    precedes: int = field(default=0, repr=False)
    """How many characters of the text were written before it, and stand after it on the page."""
    erased: bool = field(default=False, repr=False)
    """Whether its ink has gone from the page: rubbed out or whited out."""
    flights: tuple[Stroke, ...] = field(default=(), repr=False)
    """For each stroke, the tip's way through the air before it, as far as it was seen: shape
    (points, 3), perhaps with no points, in the coordinates of `strokes`. Empty if unknown."""

    def __post_init__(self) -> None:
        # `replace` with more or fewer strokes must not leave a flight before the wrong one.
        if len(self.flights) != len(self.strokes):
            object.__setattr__(self, "flights", ())

    @property
    def is_text(self) -> bool:
        """Whether it is part of the text: a character or a word."""
        return self.kind in ("text", "word")

    def upright(self) -> list[Stroke]:
        """The strokes as the writer saw them."""
        return self.stand_up(self.strokes)

    def stand_up(self, lines: Sequence[Stroke]) -> list[Stroke]:
        """Any lines in the coordinates of `strokes`, turned as `upright` turns those."""
        if self.rectification:
            middle = np.mean(bounds(self.strokes), axis=0)
            matrix = np.reshape(self.rectification, (2, 2))
            lines = [
                np.column_stack(((each[:, :2] - middle) @ matrix.T + middle, each[:, 2:]))
                for each in lines
            ]
        return [turn_upright(each, self.rotation, self.mirror) for each in lines]


@dataclass(frozen=True, eq=False)
class Reading:
    """All that was written in one video or ink file."""

    source: str
    characters: tuple[Character, ...]
    rotation: int = 0
    notes: Sequence[str] = ()
    """What was wrong with the picture or the file, and what to change."""
    pictures: Mapping[int, Snapshot] = field(default_factory=dict, repr=False)
    """The camera's picture of each sheet, in the coordinates that its characters share."""

    @property
    def text(self) -> str:
        """The characters in the order of the page, with its line breaks."""
        return text_of(self.characters)


def text_of(characters: Iterable[Character]) -> str:
    """The characters as text. One that could not be read is U+FFFD, and other ink is nothing."""
    ordered = [each for each in in_page_order(characters) if each.is_text]
    pairs = zip(gaps_before(ordered), ordered, strict=True)
    return "".join(gap + (each.char or "\ufffd") for gap, each in pairs).lstrip("\n ")


def gaps_before(ordered: Iterable[Character]) -> Iterator[str]:
    """For characters in the order of the page: a form feed, a line feed, a space or nothing."""
    sheet = None
    for each in ordered:
        if not each.is_text:
            yield ""
            continue
        gap = "\n" if each.starts_line else " " * each.starts_word
        yield gap if sheet in (None, each.page) or gap == " " else "\f"
        sheet = each.page


def in_page_order(characters: Iterable[Character]) -> list[Character]:
    """Characters in writing order, as they are read. Other ink follows the text before it."""
    written = list(characters)
    return [written[index] for index in page_order(written)]


def page_order(characters: Sequence[Character]) -> list[int]:
    """The same, as their places in writing order."""
    last: list[int] = []
    groups = [last]
    for index, each in enumerate(characters):
        if each.is_text:
            groups.insert(max(len(groups) - each.precedes, 1), last := [])
        last.append(index)
    return [index for group in groups for index in group]


def precedences(order: Sequence[int]) -> dict[int, int]:
    """The `precedes` of each character of a text, given by its place in writing order."""
    later: list[int] = []
    found = {}
    for index in reversed(order):
        found[index] = bisect(later, index)
        later.insert(found[index], index)
    return found
