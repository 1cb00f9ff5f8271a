"""Ink that is no single upright character, as a wrong guess at splitting a line gives it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.recognition import Batch

Ink: TypeAlias = list[NDArray[np.complexfloating]]
Source: TypeAlias = Callable[[], Ink]


def _fragment(rng: Generator, source: Source) -> Ink:
    while len(ink := source()) < 2:
        pass
    count = rng.integers(1, len(ink))
    start = (0, len(ink) - count, rng.integers(len(ink) - count + 1))[rng.integers(3)]
    return ink[start : start + count]


def _neighbours(rng: Generator, source: Source) -> Ink:
    """Two or three in a row or a column, of which the first and the last may be incomplete."""
    inks = [source() for _ in range(2 + (rng.random() < 0.12))]
    way, edge = (1 + 0j if rng.random() < 0.75 else 1j), 0.0
    for number, ink in enumerate(inks):
        scale = np.exp(rng.normal(0, 0.12))
        along = scale * (np.concatenate(ink) / way).real
        shift = way * (edge - along.min() + 1j * rng.normal(0, 0.05))
        inks[number] = [scale * stroke + shift for stroke in ink]
        edge += np.ptp(along) + rng.uniform(-0.06, 0.25)
    if rng.random() < 0.5:
        inks[0] = inks[0][rng.integers(len(inks[0])) :]
    if rng.random() < 0.5:
        inks[-1] = inks[-1][: rng.integers(len(inks[-1])) + 1]
    return [stroke for ink in inks for stroke in ink]


def _turned(rng: Generator, source: Source) -> Ink:
    turn = 1j ** int(rng.integers(1, 4))
    return [stroke * turn for stroke in source()]


def _scribble(rng: Generator, _: Source) -> Ink:
    """Curls, zigzags and outlines, as in sketches and in scripts that inktrace does not know."""
    ink, curl = [], rng.uniform(0.05, 0.6)
    for _stroke in range(rng.geometric(0.3)):
        runs = rng.integers(2, 9)
        bends = np.repeat(rng.normal(0, curl, runs), rng.integers(4, 14, runs))
        bends += (rng.random(len(bends)) < 0.06) * rng.normal(0, 2, len(bends))
        line = np.cumsum(0.04 * np.exp(1j * (rng.uniform(0, 6.3) + np.cumsum(bends))))
        ink.append(line - line.mean() + complex(*rng.normal(0, 0.25, 2)))
    return ink


KINDS = {_fragment: 0.33, _neighbours: 0.47, _turned: 0.1, _scribble: 0.1}
"""With the share of each."""


def junk(characters: Batch, rng: Generator, count: int) -> Batch:
    """Made from written characters, which must have their true size in a unit cell."""
    cuts, first = characters.first_point.tolist(), characters.first_stroke.tolist()

    def source() -> Ink:
        number = rng.integers(len(characters))
        strokes = range(first[number], first[number + 1])
        return [characters.points[cuts[each] : cuts[each + 1]] for each in strokes]

    makers = list(KINDS)
    inks = [makers[k](rng, source) for k in rng.choice(len(KINDS), count, p=list(KINDS.values()))]
    strokes = [stroke for ink in inks for stroke in ink]
    return Batch(
        np.concatenate(strokes).astype(np.complex64),
        np.cumsum([0, *map(len, strokes)]),
        np.cumsum([0, *map(len, inks)]),
    )
