"""Ink that its size or its pattern shows to be no writing. Lengths are in character sizes."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from inktrace.arranging._boxes import Floats, Mask, around, boxes_of, gaps, middles, sides
from inktrace.arranging._shapes import SCRIBBLE, arrow, chord, corners, is_closed, is_line, legs
from inktrace.ink import Stroke, arc_lengths

_RULE = 1.8  # a straight stretch that is longer, or a curve that is wider, is in no character
_MEETS = 0.2  # between lines of a table
_RING = 1.35  # across, both ways
_DOT, _ALONE = 0.2, 1.1  # a smaller stroke, so far from all other ink, is a slip
_CELL = 1.2  # that one character may fill
_WINDOW, _PER_WINDOW = 5, 1.8  # strokes, and how many times their size a character has
_HATCHES, _HATCH_STEP = 7, 0.3  # parallel lines in a row, so close for their length, are shading
_ZIGZAG = 9  # so are as many legs of one stroke
_CLEAR = 0.08  # around a short arrow
_ARROW, _UPWARD = 0.7, 1.5  # the shortest arrow, and the shortest that cannot be 个


class Ink:
    """Strokes in writing order, with their measurements."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        self.strokes = strokes
        self.boxes = boxes_of([each] for each in strokes)
        self.sides = sides(self.boxes).max(axis=1)

    def __len__(self) -> int:
        return len(self.strokes)

    def boxes_around(self, groups: Iterable[Sequence[int]]) -> Floats:
        """One for each group of its strokes."""
        return np.array([around(self.boxes[list(each)]) for each in groups]).reshape(-1, 2, 2)

    @cached_property
    def lines(self) -> Mask:
        """Which are about straight."""
        return np.array([*map(is_line, self.strokes)])

    @cached_property
    def legs(self) -> Floats:
        """How often each goes to and fro."""
        pairs = zip(self.strokes, self.lines, strict=True)
        return np.array([1 if straight else legs(each) for each, straight in pairs])

    def rough_size(self) -> float:
        """Of a character, from the places where a few strokes lie close. Zero with too few."""
        if len(self) <= _WINDOW:
            return 0.0
        boxes = sliding_window_view(self.boxes, _WINDOW, axis=0)
        thickness = (boxes[:, 1].max(axis=2) - boxes[:, 0].min(axis=2)).min(axis=1)
        sizes = np.maximum(thickness, np.median(sliding_window_view(self.sides, _WINDOW), axis=1))
        return _PER_WINDOW * float(np.percentile(sizes, 25))

    def oversize(self, size: float) -> Mask:
        """Rules, the lines of a table and the outlines of a sketch. A joined-up word is neither."""
        found = self.sides > _RULE * size
        for index in np.flatnonzero(found & ~self.lines).tolist():
            points = corners(self.strokes[index], 0.08 * size)
            _, _, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
            longest = np.diff(arc_lengths(points)).max()
            found[index] = max(longest, np.ptp(points @ axes[-1])) > _RULE * size
        return found

    def walls(self, rules: Mask, size: float) -> Mask:
        """The short lines of a table, which run from one of its `rules` to another."""
        found, boxes = np.zeros(len(self), np.bool_), self.boxes[rules & self.lines]
        if len(boxes) > 1:
            for index in np.flatnonzero(self.lines & ~rules & (self.sides > size)).tolist():
                ends = self.strokes[index][[0, -1], :2]
                first, last = (gaps(boxes, np.array((e, e))) < _MEETS * size for e in ends)
                found[index] = (first & ~last).any() and (last & ~first).any()
        return found

    def rings(self, size: float) -> Mask:
        """Closed curves that have room for a character."""
        found = sides(self.boxes).min(axis=1) > _RING * size
        for index in np.flatnonzero(found).tolist():
            found[index] = is_closed(self.strokes[index]) and self.legs[index] < SCRIBBLE
        return found

    def shading(self) -> Mask:
        """Many lines side by side, or one that goes to and fro as closely."""
        lengths = np.array([arc_lengths(each)[-1] for each in self.strokes])
        found = (self.legs >= _ZIGZAG) & (self.sides < _HATCH_STEP * lengths)
        chords = np.array([chord(each) for each in self.strokes]) @ (1, 1j)
        steps = np.diff(middles(self.boxes) @ (1, 1j))
        with np.errstate(divide="ignore", invalid="ignore"):
            turns = chords[1:] / chords[:-1]
            alike = (abs(turns.imag) < 0.25 * abs(turns.real)) & (abs(np.log(abs(turns))) < 0.5)
        follows = self.lines[1:] & self.lines[:-1] & alike
        follows &= abs(steps) < _HATCH_STEP * abs(chords[1:])
        for start, stop in spans(follows):
            found[start : stop + 1] |= stop - start + 1 >= _HATCHES
        return found

    def stray_dots(self, size: float, others: Floats) -> Mask:
        """Touches of a palm or a pen that are near no ink, nor the boxes of `others`."""
        is_dot = self.sides < _DOT * size
        solid, found = np.concatenate((self.boxes[~is_dot], others)), is_dot.copy()
        for start, stop in spans(is_dot):  # the dots of … lead away from the writing
            for index in range(start, stop):
                near = solid
                if index > start and not found[index - 1]:
                    near = np.concatenate((solid, self.boxes[index - 1 : index]))
                found[index] = gaps(near, self.boxes[index]).min(initial=np.inf) > _ALONE * size
        return found

    def last_cell(self, size: float) -> int:
        """The stroke from which all the rest fit into one character. The last one always does."""
        lows, highs = self.boxes[::-1, 0], self.boxes[::-1, 1]
        spans = (np.maximum.accumulate(highs) - np.minimum.accumulate(lows)).max(axis=1)
        return len(self) - max(int(np.count_nonzero(spans < _CELL * size)), 1)

    def arrows(self, size: float) -> Mask:
        """Those that stand clear of other ink. Inside a character, 丨 and ∧ are no arrow."""
        found = np.zeros(len(self), np.bool_)
        for start in np.flatnonzero(self.sides > _ARROW * size).tolist():
            for stop in (start + 2, start + 3) if self.lines[start] else (start + 1,):
                if self.sides[start + 1 : stop].max(initial=0) > 0.8 * self.sides[start]:
                    break
                box = around(self.boxes[start:stop])
                is_long = self.sides[start] > _UPWARD * size
                if (
                    not is_long
                    and np.count_nonzero(gaps(self.boxes, box) < _CLEAR * size) > stop - start
                ):
                    continue
                if (way := arrow(self.strokes[start:stop])) is not None:
                    found[start:stop] |= is_long or way[1] > -abs(way[0])
        return found


def spans(flags: Mask) -> Iterator[tuple[int, int]]:
    """The start and stop of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)
