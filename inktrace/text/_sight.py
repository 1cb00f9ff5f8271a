"""What the picture reader sees in one row, and where that is among the row's strokes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Stroke
from inktrace.picture import HEIGHT, Band, Floats, Guess, read_strip
from inktrace.text._glyphs import is_hanzi
from inktrace.text._rows import Row
from inktrace.text._words import is_latin

if TYPE_CHECKING:  # it loads OpenCV, which tablet ink does without
    from inktrace.picture import Photo

_Strip: TypeAlias = Callable[[Band, range], NDArray[np.uint8]]

_SLIP = 3.0  # pixels of a strip: the spread of a guess about the middle of its character
_OVERHANG = 0.2 * HEIGHT  # beyond the ink at the ends of a row
_BESIDE = 0.4 * HEIGHT  # from the middle of a character to a guess at any part of it
_LONGEST = 12  # heights that one stroke may run along a row
_PLAIN = 2.2  # ink that is less than so many times as long as its box is wide holds no word
_SURE = 0.93  # the mean chance of the guesses, above which no other band is tried
_STRETCHES = 2.0, 1.3, 2.8  # of such bands; the network drops letters that are crowded
_HAIRLINES = 0.55  # their gamma: letters are told apart by joins that a nib draws finely
_PITCH, _WIDEST = 0.85, 1.6  # heights that a character should have, and the most stretching for it
_CELL_MARGIN = 4
_SQUARE = 0.9  # heights; a wider character of a column would be seen as its two halves
_UNTRACED = 0.1  # heights from any stroke


@dataclass(frozen=True, eq=False)
class Sight:
    """Places are pixels along the strip."""

    strokes: range
    guesses: Sequence[Guess]
    cuts: Floats
    """Before each stroke, and after the last: where earlier ink gives way to later."""
    overlaps: Floats
    """At each cut, how many heights of line lie on its wrong side."""
    middles: Floats
    """Of each stroke."""
    is_drawn: bool
    """Whether the strip was drawn from the strokes, for want of a photo."""
    untraced: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    """Shape (2, points): where the ink of a photo is, and 1 for what is far from every stroke."""

    @cached_property
    def sure(self) -> float:
        """The mean chance of its guesses."""
        return sureness(self.guesses)

    @cached_property
    def has_hanzi(self) -> bool:
        """Whether more than one is seen beyond doubt, so that the script is a known one."""
        return sum(e.sure > _SURE and is_hanzi(next(iter(e.chances))) for e in self.guesses) > 1

    def by_words(self) -> list[int]:
        """Its strokes word by word, as a writer may cross a t only when the line is done."""
        firm = [each for each in self.guesses if each.is_firm]
        spaces = [
            (last.x + guess.x) / 2
            for last, guess in pairwise(firm)
            if guess.spaced > 0.5 and is_latin(last) and is_latin(guess)
        ]
        order = np.argsort(np.searchsorted(spaces, self.middles), kind="stable")
        return (self.strokes.start + order).tolist()

    def has_skipped(self, start: int, stop: int) -> bool:
        """Whether it saw nothing near these strokes, in a row that it could otherwise read."""
        middle = self._ends(start, stop).mean()
        near = (each for each in self.guesses if abs(each.x - middle) < _BESIDE)
        return self.has_hanzi and not any(each.is_firm for each in near)

    def left_out(self, start: int, stop: int) -> float:
        """The share of the ink at the place of these strokes that was not traced."""
        left, right = self._ends(start, stop)
        places, is_far = self.untraced
        there = is_far[(left <= places) & (places < right)]
        return float(there.mean()) if len(there) else 0.0

    def shares(self, start: int, stop: int) -> Floats:
        """For each guess, the chance that it is of these strokes."""
        ends = self._ends(start, stop)[:, None]
        left, right = np.tanh(0.85 * (ends - [each.x for each in self.guesses]) / _SLIP)
        return (right - left) / 2

    def _ends(self, start: int, stop: int) -> Floats:
        return self.cuts.take(np.subtract((start, stop), self.strokes.start), mode="clip")


def look_at(
    row: Row,
    strokes: Sequence[Stroke],
    ink: Sequence[Floats],
    photo: Photo | None,
    known: int,
    worth: Callable[[Sequence[Guess]], float],
    quick: bool = False,
) -> Sight | None:
    """None if the row is a mere rule of tablet ink. `ink` has even points along each stroke.

    The first `known` strokes are no longer on the `photo`, and are drawn. A row that reads badly is
    tried in more than one way, and the guesses of most `worth` count. A `quick` look tries only the
    likeliest.
    """

    def strip(band: Band, own: range) -> NDArray[np.uint8]:
        drawn = band.draw([strokes[index] for index in own if not photo or index < known])
        if not photo or own.stop <= known:
            return drawn
        return np.maximum(drawn, photo.strip(band, np.vstack(ink[own.start : own.stop])))

    points = row.points(ink)
    if row.column:
        return _upright_cells(row, ink, strip, not photo)
    width = np.ptp(points, axis=0).max()
    length = sum(_length(ink[index]) for index in row.strokes)
    if not width or not (photo or length > _PLAIN * width or _has_letters(row, ink)):
        return None
    least = max(row.least_height(ink), width / _LONGEST / len(row.strokes))
    marks, away = photo.ink_of(points) if photo else (points[:0], np.zeros(0))
    whole = np.vstack((points, marks))
    band = Band.around(whole, least)
    # The network skips characters that are crowded. Those of few strokes may well be narrow.
    cells = sum(min(each.stop - each.start, 3) / 3 for each in row.parts if each.reads_well)
    stretch = _PITCH * cells * band.height / max(np.ptp(band.knots), band.height)
    band = replace(band, stretch=float(np.clip(stretch, 1, _WIDEST)))
    guesses = () if quick else read_strip(strip(band, row.strokes))
    if not row.reads_well and sureness(guesses) < _SURE and (quick or _has_latin(guesses)):
        core, most = band.core(marks if len(marks) > len(points) else whole), worth(guesses)
        for stretch in _STRETCHES[: 1 if quick else None]:
            other = replace(core, stretch=stretch, gamma=_HAIRLINES)
            seen = read_strip(strip(other, row.strokes))
            if (value := worth(seen)) > most:
                band, guesses, most = other, seen, value
            if not most or sureness(guesses) > _SURE:
                break
    places = [band.to_strip(ink[index])[:, 0] for index in row.strokes]
    ends = band.margin - _OVERHANG, band.width - band.margin + _OVERHANG
    cuts, overlaps = _cuts(places, ends)
    overlaps *= length / sum(map(len, places)) / band.height
    untraced = np.array([band.to_strip(marks)[:, 0], away > _UNTRACED * band.height])
    return Sight(row.strokes, guesses, cuts, overlaps, _middles(places), not photo, untraced)


def _has_latin(guesses: Sequence[Guess]) -> bool:
    """Whether there are letters among them, or none at all."""
    return not guesses or any(map(is_latin, guesses))


def _upright_cells(row: Row, ink: Sequence[Floats], strip: _Strip, is_drawn: bool) -> Sight:
    """A column's characters are set side by side, as the network reads rows far better."""
    cells = [np.vstack(ink[part.start : part.stop]) for part in row.parts]
    size = np.percentile([np.ptp(each, axis=0).max() for each in cells], 75)
    strips, places, edge = [], list[Floats](), 0
    for part, points in zip(row.parts, cells, strict=True):
        band = Band.around(points, size)
        narrower = _SQUARE * band.height / max(np.ptp(band.knots), _SQUARE * band.height)
        band = replace(band, stretch=float(narrower), margin=_CELL_MARGIN)
        strips.append(strip(band, range(part.start, part.stop)))
        places += (edge + band.to_strip(each)[:, 0] for each in ink[part.start : part.stop])
        edge += band.width
    guesses = read_strip(np.pad(np.hstack(strips), ((0, 0), (0, HEIGHT // 2))))
    cuts, overlaps = _cuts(places, (-_OVERHANG, edge + _OVERHANG))
    return Sight(
        row.strokes, guesses, cuts, np.where(overlaps > 0, np.inf, 0), _middles(places), is_drawn
    )


def _cuts(places: Sequence[Floats], ends: tuple[float, float]) -> tuple[Floats, Floats]:
    """Each has as many points to its left as were written before it, so a late dot moves none far.

    With them come the numbers of points that are on the wrong side.
    """
    every, counts = (
        np.concatenate(places),
        np.cumsum([len(each) for each in places[:-1]], dtype=int),
    )
    order = np.argsort(every, kind="stable")
    cuts = (every[order[counts - 1]] + every[order[counts]]) / 2
    wrong = [np.count_nonzero(order[:count] >= count) for count in counts]
    return np.array([ends[0], *cuts, ends[1]]), np.array([0, *wrong, 0], float)


def _middles(places: Sequence[Floats]) -> Floats:
    return np.array([each.mean() for each in places])


def _has_letters(row: Row, ink: Sequence[Floats]) -> bool:
    """Whether any part is a character, or has the ups and downs of a word."""
    rises = np.abs(np.concatenate([np.diff(ink[index][:, 1]) for index in row.strokes])).sum()
    tall = np.ptp(row.points(ink)[:, 1])
    return any(each.is_character for each in row.parts) or bool(rises > _PLAIN * tall)


def sureness(guesses: Sequence[Guess]) -> float:
    """The mean chance of the firm ones."""
    chances = [each.sure for each in guesses if each.is_firm]
    return float(np.mean(chances)) if chances else 0.0


def _length(points: Floats) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())
