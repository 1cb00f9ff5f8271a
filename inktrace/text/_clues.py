"""All that a reading shows of whether one of its rows is text at all, as numbers for the judge."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import log, log1p

import numpy as np

from inktrace.ink import Stroke, arc_lengths
from inktrace.picture import Floats, Guess
from inktrace.recognition import Shape
from inktrace.text._context import Context
from inktrace.text._glyphs import aspect_of, is_hanzi
from inktrace.text._lattice import Lattice
from inktrace.text._layout import SPACE
from inktrace.text._search import Path
from inktrace.text._sight import Sight, sureness
from inktrace.text._witness import Testimony
from inktrace.text.language import is_english

_PLAIN, _SEEN = -2.0, 0.8  # the misfit and the picture's chance of a character that is beyond doubt
_MOST_COMPANY = 4
_MOST_ODDS = 15.0  # beyond which log odds say no more
_LEAST_CHANCE = 1e-3
_WORD = re.compile("[A-Za-z]{3,}")


@dataclass(frozen=True)
class Clues:
    """Of the best path through a lattice, whose first `old` strokes were known already.

    After a change to what is measured here, fit the judge again: see `training/README.md`.
    """

    strokes: Sequence[Stroke]
    old: int
    lattice: Lattice
    path: Path
    shapes: Mapping[tuple[int, int], Shape]
    testimony: Testimony
    context: Context

    def rows(self) -> Iterator[tuple[list[int], Floats]]:
        """The arcs of each row's new characters, and a table with a line of clues for each.

        The first clue is the chance that the picture reader gives the character.
        """
        steps, arcs = np.array(self.path.arcs), self.lattice.arcs
        steps = steps[~arcs["unfinished"][steps]]
        starts, is_read = arcs["start"][steps], ~arcs["drawing"][steps]
        is_new = starts >= self.old
        lengths = self._lengths[arcs["stop"][steps]] - self._lengths[starts] + 1e-9
        is_plain = np.array([self._is_plain(each) for each in steps.tolist()], np.bool_)
        for sight in self.testimony.sights:
            own = is_new & (sight.strokes.start <= starts) & (starts < sight.strokes.stop)
            if not (read := steps[own & is_read].tolist()):
                continue
            shared = (
                min(np.count_nonzero(~own & (is_plain | ~is_new)), _MOST_COMPANY),
                np.average(~is_read[own], weights=lengths[own]),
                np.average(~is_read[is_new], weights=lengths[is_new]),
                *self._of_picture(sight, starts[own][0], arcs["stop"][steps[own][-1]]),
                *self._of_text(read),
            )
            yield read, np.array([(*self._of_arc(each), *shared) for each in read])

    @cached_property
    def _lengths(self) -> Floats:
        """Of all the ink before each stroke."""
        return np.cumsum([0, *(arc_lengths(each[:, :2])[-1] for each in self.strokes)])

    @cached_property
    def _spaced(self) -> set[int]:
        steps = zip(self.path.arcs, self.path.joints, strict=True)
        return {index for index, joint in steps if joint == SPACE}

    def _span(self, index: int) -> tuple[int, int]:
        return int(self.lattice.starts[index]), int(self.lattice.arcs["stop"][index])

    def _is_plain(self, index: int) -> bool:
        span, char = self._span(index), self.lattice.chars[index]
        fits = len(char) > 2 or (span in self.shapes and self.shapes[span].misfit < _PLAIN)
        return bool(char) and fits and self.testimony.chance(*span, char) > _SEEN

    def _of_arc(self, index: int) -> tuple[float, ...]:
        """What it was read as, and what its box and each witness say of that."""
        arc, char = self.lattice.arcs[index], self.lattice.chars[index]
        (start, stop), near = self._span(index), self.lattice.reaching(index)
        shape, seen = self.shapes.get((start, stop)), self.testimony.chance(start, stop, char)
        fit = (0.0, 0.0, 0.0, 0.0)
        if shape and char in shape.chars:
            fit = 1.0, shape.misfit, shape.junk, float(shape.odds[shape.chars.index(char)])
        over_drawing = self.path.regrets[near[self.lattice.arcs["drawing"][near]]].min()
        over_others = self.path.regrets[near[near != index]].min()
        sides, length = arc["high"] - arc["low"], self._lengths[stop] - self._lengths[start]
        return (
            seen,
            is_hanzi(char[0]),
            char.isalpha() and char.isascii(),
            char.isdigit(),
            not char.isalnum(),
            log(len(char)),
            log((stop - start) / len(char)),
            log1p(length / sides.max()),
            min(abs(aspect_of(*sides) - arc["aspect"]), 1),
            arc["prior"],
            log(seen + _LEAST_CHANCE),
            log(max(1 - seen, 0) + _LEAST_CHANCE),
            *(max(min(e, _MOST_ODDS), -_MOST_ODDS) for e in (*fit, over_drawing, over_others)),
        )

    def _of_picture(self, sight: Sight, start: int, stop: int) -> tuple[float, ...]:
        """What the picture reader makes of those strokes, whatever they were read as."""
        guesses = list(compress(sight.guesses, sight.shares(start, stop) > 0.5))
        firm = [each for each in guesses if each.is_firm]
        return (
            sight.is_drawn,
            sight.left_out(start, stop),
            log1p(len(firm)),
            sureness(firm),
            min((each.sure for each in firm), default=0.0),
            sum(map(self._strangeness, firm)) / max(len(firm), 1),
            sum(min(each.blank, 1 - each.blank) for each in guesses) / max(len(firm), 1),
        )

    def _strangeness(self, guess: Guess) -> float:
        """The chance that it gives to signs that inktrace does not read, such as Greek letters."""
        return sum(p for char, p in guess.chances.items() if not self.testimony.knows(char))

    def _of_text(self, read: Sequence[int]) -> tuple[float, ...]:
        """How much there is, how even its size is, and how like a language it is."""
        arcs, chars = self.lattice.arcs[read], [self.lattice.chars[each] for each in read]
        text = "".join(" " * (each in self._spaced) + self.lattice.chars[each] for each in read)
        sizes = np.log((arcs["high"] - arcs["low"]).max(axis=1)) - arcs["size"]
        return (
            log(min(len(text), _MOST_ODDS)),
            min(float(sizes.std()), 1),
            len(set(chars)) / len(chars),
            sum(each.isascii() for each in text) / len(text),
            log1p(sum(len(each) - 2 for each in _WORD.findall(text) if is_english(each))),
            *self.context.fluency(text.strip()),
        )
