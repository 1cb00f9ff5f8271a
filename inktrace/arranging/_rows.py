"""A sheet's ink, turned so that its lines are level rows: x runs along one, and y to the next.

Lengths are in character sizes.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, boxes_of, gaps, middles, sides, writing_size
from inktrace.arranging._carets import points_into
from inktrace.arranging._shapes import corners, is_line, wedge
from inktrace.ink import Character, Stroke, extent
from inktrace.text import glyph_of

LEVEL = 0.55
"""Between the middles of neighbours in one line, at most."""
RULE = 1.3
"""The shortest line of a table."""
_BESIDE = 1.5  # between the middles of a character and the next of its line
_FLAT, _UNDER = 0.35, 0.45  # an underline's height, and its distance from the writing


def heading(boxes: Floats) -> int:
    """For characters that follow each other: positive in a column, and negative in a row."""
    x, y = np.diff(middles(boxes), axis=0).T
    return int(np.sum(y > abs(x)) - np.sum(x > abs(y)))


class Rows:
    """Characters are given by their places in writing order. The `written` are text, or were."""

    def __init__(
        self, characters: Sequence[Character], strokes: Sequence[Sequence[Stroke]], written: Mask
    ) -> None:
        self.characters = characters
        boxes = boxes_of(strokes)
        lines: list[list[int]] = [[]]
        for index in np.flatnonzero(written).tolist():
            lines += [[]] * bool(lines[-1] and characters[index].starts_line)
            lines[-1].append(index)
        chars = [characters[index].char for line in lines for index in line]
        size = writing_size(boxes[written], chars) or 1.0
        headings = [heading(boxes[each]) for each in lines]
        self.are_columns = sum(headings) > 0
        against = np.multiply(headings, -1 if self.are_columns else 1) > 1
        self.across = {index for at in np.flatnonzero(against) for index in lines[at]}
        """Those whose line runs the other way, as a heading over columns does."""
        way, places = 1j if self.are_columns else 1, middles(boxes) @ (1, 1j)
        travels = [(places[each[-1]] - places[each[0]]) / way for each in lines if len(each) > 4]
        slopes = [np.angle(each) for each in travels if each.real > 2 * abs(each.imag)]
        turn = way * np.exp(1j * np.median(slopes or [0])) / size
        matrix = np.array([(turn.real, -turn.imag), (turn.imag, turn.real)])
        self.strokes = [[each[:, :2] @ matrix for each in own] for own in strokes]
        self.boxes = boxes_of(self.strokes)
        self.x, self.y = middles(self.boxes).T
        self._written = written

    def middle(self, members: Sequence[int]) -> float:
        """The y of a stretch of a line. A comma says little."""
        weights = sides(self.boxes[members]).max(axis=1).clip(1e-3, 1) ** 2
        return float(np.average(self.y[members], weights=weights))

    def size(self, members: Sequence[int]) -> float:
        """Of some writing, in a measure by which a kana is as large as the same hand's kanji."""
        chars = [self.characters[each].char or "" for each in members]
        usual = np.exp([glyph_of(each).size for each in chars])
        return writing_size(self.boxes[members] / usual[:, None, None], chars)

    def caret(self, index: int) -> Floats | None:
        """Its tip, if it is one. It may have been read as 人, which has company in its line."""
        strokes = self.strokes[index]
        shape = wedge(strokes) if len(strokes) <= 2 else None
        if not shape or abs(shape[1][1]) < abs(shape[1][0]) or self._has_company(index):
            return None
        hosts = self.boxes[:index][self._written[:index]]
        return shape[0] if points_into(*shape, self.boxes[index], hosts, 1) else None

    def is_underline(self, index: int) -> bool:
        """Whether it is one, too short to be told from 一 but by its place."""
        box = self.boxes[index]
        if sides(box)[1] > _FLAT or sides(box)[0] < 2 * _FLAT or self._has_company(index):
            return False
        is_close = (gaps(self.boxes, box) < _UNDER) & (np.abs(self.x - self.x[index]) < LEVEL)
        is_over = np.abs(self.y - self.y[index]) if self.are_columns else self.y[index] - self.y
        hosts = (is_close & (is_over > _FLAT) & self._written)[:index]
        return bool(hosts.any()) and all(map(is_line, self.strokes[index]))

    def _has_company(self, index: int) -> bool:
        return any(
            self._written[each]
            and abs(self.y[each] - self.y[index]) < LEVEL / 2
            and LEVEL / 2 < abs(self.x[each] - self.x[index]) < _BESIDE
            for each in (index - 1, index + 1)
            if 0 <= each < len(self.characters)
        )

    @cached_property
    def drawings(self) -> Mask:
        """Those that were read as such."""
        return ~self._written & [each.kind == "drawing" for each in self.characters]

    @cached_property
    def rules(self) -> tuple[Floats, Floats]:
        """The two x, and the two y, of the ends of each long, straight stretch of a drawing."""
        drawn = (each for index in np.flatnonzero(self.drawings) for each in self.strokes[index])
        bent = (corners(each, 0.06) for each in drawn if extent([each]) > RULE)
        ends = np.array([pair for each in bent for pair in pairwise(each)]).reshape(-1, 2, 2)
        ends = np.sort(ends[np.abs(sides(ends)).max(axis=1) > RULE], axis=1)
        return ends[..., 0], ends[..., 1]
