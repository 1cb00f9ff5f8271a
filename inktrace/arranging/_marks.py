"""Marks of editing among the strokes of a first reading, which may have taken them for writing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from inktrace.arranging._boxes import Floats, Mask, around, boxes_of, gaps, middles, padded, sides
from inktrace.arranging._carets import points_into
from inktrace.arranging._figures import Ink
from inktrace.arranging._rows import heading
from inktrace.arranging._shapes import SCRIBBLE, crossings, overshoot, wedge
from inktrace.arranging._strikes import SHORTEST, runs_along, struck
from inktrace.ink import Stroke, bounds
from inktrace.recognition import standard_forms
from inktrace.text import Piece

Read = Callable[[Sequence[Stroke]], list[Piece]]

# Character sizes.
_LONG = 1.45  # a longer line is no stroke of the character that it crosses
_SHORT = 0.8  # and a shorter one strikes out nothing
_HOP = 0.3  # that the pen travels to a caret and from it, if that was read as a part
# Of a line's length, by which it passes the writing at both ends.
_NEARLY = -0.12  # is enough if the character that was read has no use for it; otherwise none
_FURTHER = 0.1  # than a stroke that stays within the standard form, as those in 目 do
# Misfits.
_LEGIBLE = 0.0  # below which what lies under a mark is a character
_BETTER, _ANY_BETTER = 6.0, 1.0  # without the mark, if it is like a standard stroke, and if not
_LOOSE, _DENSE = 5, 16  # crossings of a scribble; and if the whole reads as a quick character
_ZIGZAG = 6  # legs, with which the former is enough if the writing reads better without it
_FEWEST = 3  # strokes that one line may strike out at once: t, 7 and ø have their bars
_LATE = 3  # strokes written elsewhere, after which the pen has come back


class Marks:
    """`pieces` are the first reading of the `ink`, and `known` the boxes of what came before it."""

    def __init__(self, ink: Ink, pieces: Sequence[Piece], known: Floats, size: float) -> None:
        self._ink, self._known, self._size = ink, known, size
        self._owners = {index: each for each in pieces for index in each.strokes}
        text = [each for each in pieces if each.char]
        self._firsts = np.array([-1] * len(known) + [each.strokes[0] for each in text])
        self._boxes = np.concatenate((known, boxes_of(self._of(each.strokes) for each in text)))

    def strikes(self, read: Read) -> Mask:
        """Lines, crosses and scribbles over earlier writing. `read` is for a look under them."""
        found = np.zeros(len(self._ink), np.bool_)
        for group in self._groups():
            # The last strokes of a character may be like the mark that follows them.
            for start in group[:4]:
                if self._strikes(range(start, group.stop), found, read):
                    found[start : group.stop] = True
                    break
        return found

    def carets(self) -> Mask:
        """Wedges that point into earlier writing from beside its line."""
        ink, found = self._ink, np.zeros(len(self._ink), np.bool_)
        hops = np.array([gaps(*ink.boxes[at : at + 2]) for at in range(len(ink) - 1)])
        hops = np.concatenate(([np.inf], hops / self._size, [np.inf]))
        for start, owner in self._owners.items():
            is_used = start in _used(owner)
            for stop in range(start + 1, min(start + 2, len(ink)) + 1):
                least = _HOP if is_used and len(owner.strokes) > stop - start else 0
                is_apart = min(hops[start], hops[stop]) > least or (owner.char and not is_used)
                if is_apart and (shape := wedge(ink.strokes[start:stop])):
                    box, hosts = around(ink.boxes[start:stop]), self._boxes[self._firsts < start]
                    found[start:stop] |= points_into(*shape, box, hosts, self._size)
        return found

    def _of(self, indices: Sequence[int]) -> list[Stroke]:
        return [self._ink.strokes[index] for index in indices]

    def _groups(self) -> Iterator[range]:
        """Runs of lines and scribbles that lie over the same place."""
        ink, start = self._ink, None
        along = int(heading(self._boxes) > 0)
        fits = ink.sides > SHORTEST * self._size
        fits[fits] = [
            ink.legs[e] >= SCRIBBLE or runs_along(ink.strokes[e], along)
            for e in np.flatnonzero(fits).tolist()
        ]
        for index, is_fit in enumerate([*fits, False]):
            if start is not None and not (is_fit and self._goes_with_last(index)):
                yield range(start, index)
                start = None
            if is_fit and start is None:
                start = index

    def _goes_with_last(self, index: int) -> bool:
        boxes = self._ink.boxes[index - 1 : index + 1]
        along = sides(around(boxes)).argmax()
        apart = np.abs(np.diff(middles(boxes), axis=0))[0]
        same_span = sides(boxes)[:, along].min() > 0.6 * sides(around(boxes))[along]
        return bool(same_span and apart[1 - along] < self._size / 2)

    def _strikes(self, group: range, taken: Mask, read: Read) -> bool:
        ink, size, mark = self._ink, self._size, self._of(group)
        box, are_lines = around(ink.boxes[group]), ink.lines[group].all()
        if are_lines and sides(box).max() < _SHORT * size:
            return False
        if self._begins_in_a_character(group):
            return False
        if struck(mark, self._known, size).any():
            return True
        cell, earlier = padded(box, 1.05 * size), middles(ink.boxes[: group.start])
        is_under = ((cell[0] <= earlier) & (earlier <= cell[1])).all(axis=1)
        under = np.flatnonzero(is_under & (~taken & (ink.sides < 4 * size))[: group.start]).tolist()
        if not under or not struck(mark, around(ink.boxes[under])[None], size).any():
            return False
        owner = self._owners.get(group[-1])  # none while its character is being written
        if not are_lines:
            return self._is_scribbled(group, under, owner, read)
        if len(under) > 2 and sides(box).max() > _LONG * size:
            return True
        if not owner:
            return False
        if (len(under) > 2 or len(group) > 1) and set(under).isdisjoint(owner.strokes):
            return min(overshoot(each, self._of(under)) for each in mark) > 2 * _NEARLY
        if not owner.char:  # it may have been lost in a drawing, and read well by itself
            whole = [*under, *group]
            if len(alone := read(self._of(whole))) == 1:
                owner = replace(alone[0], strokes=tuple(whole))
        own = {index for index in owner.strokes if index < group.start and owner.char}
        return self._is_no_part(group, sorted(own.union(under)), owner, read)

    def _begins_in_a_character(self, group: range) -> bool:
        """Whether its first line is the end of one that reads well, and its last is not."""
        first = self._owners.get(group.start)
        if not first or first.misfit >= _LEGIBLE or group.start not in _used(first):
            return False
        return first.strokes[0] < group.start and group[-1] not in first.strokes

    def _is_scribbled(
        self, group: range, under: list[int], owner: Piece | None, read: Read
    ) -> bool:
        """Whether a zigzag lies over writing, or is a quick hand's way to finish a character."""
        count = crossings(self._of(group), self._of(under))
        if not owner or not _LOOSE <= count < _DENSE:
            return count >= _DENSE
        if owner.misfit >= _LEGIBLE or len(owner.strokes) == len(group):
            return True
        is_last = owner.strokes[-1] == group[-1] and self._ink.legs[group].max() >= _ZIGZAG
        return bool(is_last) and _reads_below(read(self._of(under)), owner.misfit)

    def _is_no_part(self, group: range, under: list[int], owner: Piece, read: Read) -> bool:
        """Whether lines as short as a character lie on one, or are its last strokes, as in 母."""
        goes_on, beneath = group.stop in owner.strokes, self._of(under)
        is_late = group.start - under[-1] > _LATE
        is_bar = len(group) == 1 and len(under) < _FEWEST and not is_late
        if is_bar or (goes_on and owner.misfit < _LEGIBLE):
            return False
        is_spare = _used(owner).isdisjoint(group)
        passing = min(overshoot(each, beneath) for each in self._of(group))
        if passing < _NEARLY * (is_spare or is_late):
            return False
        usual = _usual_overshoot(owner.char, len(group))
        if is_late:  # a stroke that was forgotten makes its character read far better
            bar = owner.misfit + _ANY_BETTER
        elif goes_on or (not is_spare and usual > min(passing - _FURTHER, 0)):
            bar = owner.misfit - _BETTER
        else:
            bar = owner.misfit - _ANY_BETTER if passing < _FURTHER / 2 else _LEGIBLE
        return _reads_below(read(beneath), bar)


def _reads_below(pieces: Sequence[Piece], misfit: float) -> bool:
    return all(each.char and each.misfit < min(misfit, _LEGIBLE) for each in pieces)


def _used(piece: Piece) -> set[int]:
    """The strokes that the character it was read as has a use for."""
    matches = piece.candidates[0].matches if piece.candidates else ()
    spare = {index for index, each in zip(piece.strokes, matches, strict=False) if not each}
    return set(piece.strokes) - spare if piece.char else set()


@cache
def _usual_overshoot(char: str, count: int) -> float:
    """How far so many strokes of its standard forms run through the others, at most."""

    def of(strokes: Sequence[Stroke]) -> float:
        found = [-np.inf] * count
        for at, each in enumerate(strokes):
            rest = [*strokes[:at], *strokes[at + 1 :]]
            if rest and gaps(np.array(bounds(rest)), np.array([each.mean(axis=0)] * 2)) <= 0:
                found.append(overshoot(each, rest))
        return sorted(found)[-count]

    return max((of(form.strokes) for form in standard_forms(char)), default=-np.inf)
