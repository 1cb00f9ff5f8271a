"""The lattice: an arc for each character that each likely run of strokes may be."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from math import exp, log1p
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace.recognition import Shape
from inktrace.text._glyphs import Glyph
from inktrace.text._layout import NEW_LINE, SPACE, Records
from inktrace.text._prices import Prices
from inktrace.text._runs import MOST_STROKES, Geometry, Run
from inktrace.text._witness import Testimony
from inktrace.text._words import glyph_or_word, is_word

ARC = np.dtype(
    [
        ("start", "i8"),
        ("stop", "i8"),
        ("code", "i8"),  # what the language model is told
        ("cost", "f8"),  # of all that does not depend on the neighbours
        ("prior", "f8"),  # as in a `Shape`
        ("drawing", "?"),
        ("unfinished", "?"),  # the start of any character, which the pen may still be writing
        ("upright", "?"),  # ー or a bracket, turned as it is in a column alone
        ("word", "?"),
        ("spacing", "f8"),  # the picture reader's log odds of a space before it
        ("joint", "i8"),  # the break that it saw before a word
        ("low", "f8", 2),
        ("high", "f8", 2),
        *((name, "f8") for name in Glyph._fields),
    ]
)

_Row: TypeAlias = tuple[
    int, int, str, float, float, bool
]  # start, stop, char, cost, prior, upright
_UNFINISHED = "\0"  # in place of a character; a drawing is ""
_CLEAR = -2.0  # the misfit at which the odds between characters have their plain weight
_FADING = 2.0  # units of misfit over which its cost fades out
_USUAL_STROKES = 7
# The first n strokes of 99% of common templates are less sparse than this, plus this over n.
_SPARSE, _SPARSE_AT_FIRST, _SPARSE_SPREAD = 0.85, 2.0, 0.15
_DOTS = {".": 0.0, "・": 0.0, "、": 1.0, "，": 2.0, ",": 2.0, "'": 2.0}  # and what more each costs
_DOT_PRIOR = -2.0
_COLUMN_DASH, _BARS = "ー", "丨|l1"


@dataclass(frozen=True)
class Lattice:
    """Arcs in the order of their starts. A path leads from the first stroke to the last."""

    arcs: Records
    chars: list[str]
    """Of each arc."""
    starts: NDArray[np.int64]

    def reaching(self, index: int) -> NDArray[np.intp]:
        """The arcs that hold the first stroke of this one. Every path has exactly one of them."""
        stroke = self.starts[index]
        near = np.arange(*np.searchsorted(self.starts, (stroke - MOST_STROKES, stroke + 1)))
        return near[self.arcs["stop"][near] > stroke]


def build_lattice(
    geometry: Geometry,
    known: Sequence[tuple[int, str]],
    shapes: Mapping[Run, Shape],
    prices: Prices,
    finished: bool,
    testimony: Testimony | None = None,
) -> Lattice:
    """The first strokes may be `known`: so many for each character.

    Any other stroke may be part of a drawing, and unless the writing is `finished`, the last ones
    may be the start of a character.
    """
    rows, first, count = [], 0, len(geometry)
    for strokes, char in known:
        rows.append((first, first + strokes, char, 0.0, 0.0, False))
        first += strokes
    read = []
    for run, shape in shapes.items():
        for char, cost, prior, upright in _readings(run, shape, geometry, prices):
            cost += testimony.of_shape(run.start, run.stop, char, shape.misfit) if testimony else 0
            read.append((run.start, run.stop, char, cost, prior, upright))
    rows += _with_testimony(read, testimony, prices) if testimony else read
    for start in range(first, count):
        rows.append((start, start + 1, "", prices.drawn_stroke, 0.0, False))
        if not finished and count - start <= MOST_STROKES:
            cost = _opening(start, geometry, prices)
            cost += testimony.best_cost(start, count) if testimony else 0
            rows.append((start, count, _UNFINISHED, cost, 0.0, False))
    rows.sort(key=lambda row: row[0])
    arcs = np.zeros(len(rows), ARC)
    starts, stops, chars, arcs["cost"], arcs["prior"], arcs["upright"] = zip(*rows, strict=True)
    arcs["start"], arcs["stop"] = starts, stops
    arcs["code"] = [ord(char[0]) if char else 1 for char in chars]
    arcs["unfinished"], arcs["drawing"] = arcs["code"] == 0, arcs["code"] == 1
    arcs["low"], arcs["high"] = geometry.boxes(arcs["start"], arcs["stop"])
    arcs["word"] = [len(char) > 1 and is_word(char) for char in chars]
    if testimony:
        latin = np.flatnonzero((arcs["code"] > 1) & (arcs["code"] < 128))
        arcs["spacing"][latin] = [testimony.spacing(starts[at], stops[at]) for at in latin]
        words = np.flatnonzero(arcs["word"])
        rows_begin = [testimony.starts_row(starts[at]) for at in words]
        arcs["joint"][words] = np.where(rows_begin, NEW_LINE, SPACE * (arcs["spacing"][words] > 0))
    glyphs = np.fromiter(chain.from_iterable(map(glyph_or_word, chars)), float)
    for name, column in zip(Glyph._fields, glyphs.reshape(len(rows), -1).T, strict=True):
        arcs[name] = column
    arcs["aspect"][arcs["upright"]] *= -1
    return Lattice(arcs, list(chars), np.array(starts))


def run_cost(run: Run, misfit: float, junk: float, geometry: Geometry, prices: Prices) -> float:
    """Of being a character at all."""
    doubt = prices.misfit * _hinge(misfit - prices.plain_fit)
    doubt += prices.junk * _hinge(junk - prices.plain_junk)
    placing = prices.intrusion * run.intrusion + prices.pause * geometry.hurry[run.start]
    return float(doubt * ((run.stop - run.start) / _USUAL_STROKES) ** prices.growth + placing)


def _with_testimony(read: Iterable[_Row], testimony: Testimony, prices: Prices) -> list[_Row]:
    """What the strokes were read as, and what was only seen, each at the lower of its costs."""
    costs, priors = {}, {}
    for start, stop, char, cost, prior, upright in read:
        key = start, stop, char, upright
        costs[key], priors[key] = cost, prior
    for start, stop, char, cost in chain(testimony.characters(), testimony.words()):
        key = start, stop, char, False
        costs[key] = min(costs.get(key, np.inf), cost)
    return [
        (*key[:3], cost, priors[key] if key in priors else testimony.prior(key[2]), key[3])
        for key, cost in costs.items()
    ]


def _opening(start: int, geometry: Geometry, prices: Prices) -> float:
    """The cost of taking all from this stroke on for the start of one character.

    Before a line has a size, only their own strokes tell a block of characters from one.
    """
    count = len(geometry) - start
    sparse = max(geometry.sparseness(start) - _SPARSE - _SPARSE_AT_FIRST / count, 0)
    cost = prices.unfinished + prices.unfinished_stroke * count + (sparse / _SPARSE_SPREAD) ** 2 / 2
    return float(cost + prices.pause * geometry.hurry[start])


def _hinge(excess: float) -> float:
    return max(excess, 0) + _FADING * log1p(exp(-abs(excess) / _FADING))


def _readings(
    run: Run, shape: Shape, geometry: Geometry, prices: Prices
) -> Iterable[tuple[str, float, float, bool]]:
    """Each character with its cost and its prior, and whether it is upright."""
    weight = prices.likeness * min(max(1 + prices.clarity * (_CLEAR - shape.misfit), 0.5), 2)
    base = prices.character + run_cost(run, shape.misfit, shape.junk, geometry, prices)
    base += prices.tangle * (run.stop - run.start - 1) * max(shape.misfit - prices.hopeless, 0)
    costs = dict(zip(shape.chars, (base - weight * shape.odds).tolist(), strict=True))
    priors = dict(zip(shape.chars, shape.priors.tolist(), strict=True))
    single = run.stop - run.start == 1
    if single and geometry.touches[run.start]:
        touch = prices.character + prices.dot + run_cost(run, -np.inf, -np.inf, geometry, prices)
        costs |= {char: min(costs.get(char, np.inf), touch + more) for char, more in _DOTS.items()}
    if single and (bars := [costs[char] for char in _BARS if char in costs]):
        yield _COLUMN_DASH, min(bars), _DOT_PRIOR, True
    for char, cost in geometry.sideways(run):
        placing = run_cost(run, -np.inf, -np.inf, geometry, prices)
        yield char, prices.character + cost + placing, _DOT_PRIOR, True
    yield from ((char, cost, priors.get(char, _DOT_PRIOR), False) for char, cost in costs.items())
