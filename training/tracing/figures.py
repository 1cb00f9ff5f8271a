"""What is written in a clip: characters by many hands, joined-up script, and doodles.

Points are complex numbers, x + iy. A figure is about one unit high.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from inktrace.recognition import Batch, Style, distort_batch, load_pack
from training.pen.painting import log_uniform
from training.recognition.hands import write

Line: TypeAlias = NDArray[Any]
Figure: TypeAlias = list[Line]

_AT_ONCE = 500


def figures(rng: Generator) -> Iterator[Figure]:
    """For ever. Each is turned and perhaps mirrored, so that shape tells no order or direction."""
    for character in characters(rng):
        kind = rng.random()
        figure = _script(rng) if kind < 0.17 else doodle(rng) if kind < 0.35 else character
        if rng.random() < 0.12:
            figure = [figure[i][:: rng.choice((-1, 1))] for i in rng.permutation(len(figure))]
        if rng.random() < 0.12:
            figure = [_with_return(s, rng) if rng.random() < 0.5 else s for s in figure]
        for _ in range(rng.integers(1, 4) * (rng.random() < 0.15)):
            figure.insert(rng.integers(len(figure) + 1), _dot(rng))
        squeeze = rng.uniform(0.5, 1) if rng.random() < 0.25 else 1
        before, after = np.exp(2j * np.pi * rng.random(2))
        flip = squeeze * rng.choice((-1, 1))
        yield [((s * before).real + 1j * flip * (s * before).imag) * after for s in figure]


def evenly(line: Line, step: float) -> Line:
    """The same line with its points about so far apart, and at least two."""
    along = np.append(0, np.cumsum(np.abs(np.diff(line))))
    return np.interp(np.linspace(0, along[-1], int(along[-1] / step + 2)), along, line)


def recut(figure: Figure, rng: Generator) -> Figure:
    """The same lines, in pixels, with some lifts at corners and some near ends joined."""
    strokes: Figure = []
    for stroke in (evenly(each, 1.5) for each in figure):
        if strokes and abs(strokes[-1][-1] - stroke[0]) < 8 and rng.random() < 0.4:
            stroke = np.append(strokes.pop(), stroke)
        elif len(stroke) > 12 and rng.random() < 0.6:
            ways = stroke[3:] - stroke[:-3]
            bends = np.abs(np.angle(ways[3:] * ways[:-3].conj() + 1e-9))
            at = int(np.argmax(bends + 0.5 * rng.random(len(bends))))
            if bends[at] > 0.7 or rng.random() < 0.12:
                strokes.append(stroke[: at + 4])
                stroke = stroke[at + 3 :] + rng.normal(0, 2 * rng.random(), 2) @ (1, 1j)
        strokes.append(stroke)
    return strokes


def _dot(rng: Generator) -> Line:
    way = log_uniform(rng, 0.008, 0.09) * np.exp(2j * np.pi * rng.random())
    return rng.uniform(-0.55, 0.55, 2) @ (1, 1j) + np.array([0, way])


def _with_return(stroke: Line, rng: Generator) -> Line:
    """Going some way back over itself at one end, as a brush does, or a pen to begin a letter."""
    way = rng.choice((-1, 1))
    line = evenly(stroke, 0.02)[::way]
    back = line[::-1][: rng.integers(3, 16)]
    aside = np.linspace(0, 1, len(back)) * (rng.normal(0, 0.015, 2) @ (1, 1j))
    return np.append(line, back + aside)[::way]


def characters(rng: Generator) -> Iterator[Figure]:
    """For ever, upright."""
    pack = load_pack()
    counts = np.diff(pack.first_stroke)
    # Simple characters are few, and much used.
    chances = np.exp(-np.maximum(counts - 3, 0) / 4.5)
    while True:
        forms = rng.choice(len(counts), (2, _AT_ONCE), p=chances / chances.sum())
        mess, rounding = rng.random((2, _AT_ONCE))
        neat = distort_batch(Batch.of_forms(pack, forms[0]), rng, Style(mess, 0.7 * rounding))
        quick = write(Batch.of_forms(pack, forms[1]), rng, np.zeros(_AT_ONCE, np.bool_))
        for index in range(_AT_ONCE):
            batch = neat if rng.random() < 0.5 else quick
            yield [1.2 * (stroke @ (1, 1j) - 0.5 - 0.5j) for stroke in batch.strokes(index)]


def _script(rng: Generator) -> Figure:
    """Hollerbach's oscillators: loops, arches and cusps that go back over themselves."""
    knots = np.arange(12)
    phase = np.linspace(0, knots[-1], 300)

    def wander(low: float, high: float) -> Line:
        return make_interp_spline(knots, rng.uniform(low, high, len(knots)), 2)(phase)

    heights = rng.choice((0.15, 0.2, 0.25, 0.5), len(knots))
    x = rng.uniform(0.07, 0.16) * phase + wander(0.02, 0.14) * np.sin(np.pi * phase + wander(-2, 2))
    y = np.interp(phase, knots, heights) * np.cos(np.pi * phase)
    line = x - x.mean() + y * (1j - rng.uniform(0, 0.5))
    pieces = np.split(line, np.sort(rng.choice(np.arange(20, 280, 20), rng.integers(4), False)))
    if rng.random() < 0.3:  # lettering, in which the pen is lifted before each stem
        pieces = np.split(line, np.searchsorted(phase, knots[2:-1:2]))
    return [each[rng.integers(10) :] for each in pieces]


def doodle(rng: Generator) -> Figure:
    """Curves, boxes, zigzags, rings and arrows, often end to end."""
    figure: Figure = []
    for _ in range(rng.integers(2, 7)):
        kind, size = rng.random(), rng.uniform(0.15, 0.6) * np.exp(2j * np.pi * rng.random())
        if kind < 0.33:
            knots = np.cumsum(rng.normal(0, 0.6, (rng.integers(3, 8), 2)) @ (1, 1j))
            at = np.arange(len(knots))
            line = make_interp_spline(at, knots, 2)(np.linspace(0, at[-1], 15 * len(at)))
        elif kind < 0.52:
            corners = np.array([0, 1, 1 + 1j, 1j, 0])[: rng.integers(2, 6)]
            line = corners + rng.normal(0, 0.06, (len(corners), 2)) @ (1, 1j)
        elif kind < 0.73:
            turns = np.arange(rng.integers(3, 9))
            line = rng.uniform(0.1, 0.4) * turns + 1j * (turns % 2) * rng.uniform(
                0.6, 1.4, len(turns)
            )
        elif kind < 0.87:
            turn = np.linspace(0, rng.uniform(3, 10), 60)
            line = np.exp(1j * turn + rng.normal(0, 0.08) * turn) * 0.6
        else:
            line = np.array([0, 2, 1.6 + 0.3j, 2, 1.6 - 0.3j][: rng.integers(3, 6)])
        start = rng.uniform(-0.4, 0.4, 2) @ (1, 1j)
        if figure and rng.random() < 0.4:
            start = evenly(figure[-1], 0.05)[rng.choice((0, -1, 1))] + 0.1 * start
        figure.append(start + (line - line[0]) * size)
    return figure
