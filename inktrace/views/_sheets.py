"""The sheets of a reading as they were left, for documents. Lengths are in hundredths of a cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import (
    Character,
    Reading,
    Snapshot,
    Stroke,
    bounds,
    in_page_order,
    page_order,
    text_of,
)
from inktrace.views._layout import CELL
from inktrace.views._page_layout import as_on_page, in_rows

_COLUMNS, _ROWS = 12, 17  # of characters that share no page

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Sheet:
    """Its characters in writing order, without those that were erased."""

    characters: Sequence[Character]
    strokes: Sequence[Sequence[Stroke]]
    """Of each, upright."""
    picture: Snapshot | None = None
    """What the camera saw of it."""
    wraps: bool = False
    """Whether the characters had no places, and are set in rows."""

    @cached_property
    def boxes(self) -> _Floats:
        """Of each character: its top-left and bottom-right corners."""
        return np.array([bounds(each) for each in self.strokes])

    @cached_property
    def box(self) -> _Floats:
        """Of them all."""
        return np.array((self.boxes[:, 0].min(axis=0), self.boxes[:, 1].max(axis=0)))

    @cached_property
    def lines(self) -> list[list[int]]:
        """The characters of each line of its text."""
        lines: list[list[int]] = []
        for index in page_order(self.characters):
            if (each := self.characters[index]).is_text:
                wraps = (
                    lines
                    and self.wraps
                    and self.boxes[index, 1, 0] < self.boxes[lines[-1][-1], 0, 0]
                )
                lines += [[]] * bool(not lines or each.starts_line or wraps)
                lines[-1].append(index)
        return lines

    def words(self, line: Sequence[int]) -> list[str]:
        """The text of each character of a line, after any space that parts it from the last."""
        own = [self.characters[index] for index in line]
        return [" " * (e.starts_word and e is not own[0]) + text_of([e]) for e in own]

    def is_column(self, line: Sequence[int]) -> bool:
        """Whether a line runs down the sheet."""
        x, y = self.boxes[line[-1]].mean(axis=0) - self.boxes[line[0]].mean(axis=0)
        return bool(y > max(abs(x), CELL / 2))


def sheets_of(reading: Reading) -> Iterator[Sheet]:
    """One on which nothing is left is none."""
    left = (each for each in reading.characters if not (each.erased and each.kind == "deleted"))
    for page, group in groupby(left, lambda each: each.page):
        characters = list(group)
        if layout := as_on_page(characters):
            is_whole = len(layout.starts) == 1
            for start, stop in pairwise([*layout.starts, len(characters)]):
                picture = reading.pictures.get(page) if is_whole else None
                yield Sheet(characters[start:stop], layout.characters[start:stop], picture)
        else:
            picture = reading.pictures.get(page)
            yield from _in_rows(
                [replace(e, precedes=0) for e in in_page_order(characters)], picture
            )


def _in_rows(characters: Sequence[Character], picture: Snapshot | None) -> Iterator[Sheet]:
    placed = in_rows([Reading("", tuple(characters))], _COLUMNS).characters
    numbers = [int(np.mean(bounds(each), axis=0)[1] // (_ROWS * CELL)) for each in placed]
    for _, group in groupby(range(len(placed)), numbers.__getitem__):
        own = list(group)
        part = slice(own[0], own[-1] + 1)
        yield Sheet(
            characters[part], placed[part], picture if not numbers[-1] else None, wraps=True
        )
