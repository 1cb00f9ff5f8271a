"""Seeded imitations of handwriting, made from standard forms.

Every step works on a whole batch of characters at once, since fitting the model takes millions.
Points are complex numbers, x + iy, and lengths are in cells.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.ink import Stroke
from inktrace.recognition._batch import Batch

_Amount: TypeAlias = float | NDArray[np.float64]

SPACING = 0.04
"""Between the points of a distorted stroke."""
_CENTRE = 0.5 + 0.5j


@dataclass(frozen=True)
class Style:
    """How someone writes. Each field is one number, or one for each character of a batch.

    The strokes keep their number, order and direction as long as all the chances are zero.
    """

    mess: _Amount = 0.35
    """How far strokes and parts stray: 0 not at all, 0.35 a careful hand, 1 a hurried one."""
    rounding: _Amount = 0.2
    """How much corners are cut and hooks dropped, from 0 to 1."""
    join: _Amount = 0.0
    """The chance that the pen stays down between two strokes; short hops join more readily."""
    reorder: _Amount = 0.0
    """The chance that a stroke is written out of turn."""
    reverse: _Amount = 0.0
    """The chance that a stroke is written backwards."""
    split: _Amount = 0.0
    """The chance that the pen lifts at a corner; it seldom does elsewhere."""
    omit: _Amount = 0.0
    """The chance that a short stroke of a crowded character is left out."""
    retouch: _Amount = 0.0
    """The chance that a stroke is gone over again, or gets a stray tick at its end."""


CAREFUL = Style()
ADULT = Style(mess=0.8, rounding=0.7, join=0.45, reorder=0.03, omit=0.03)


def distort(strokes: Sequence[Stroke], rng: Generator, style: Style = CAREFUL) -> list[Stroke]:
    """One character, given in a unit cell, as someone might write it there."""
    return distort_batch(Batch.of([strokes]), rng, style).strokes(0)


def distort_batch(batch: Batch, rng: Generator, style: Style) -> Batch:
    """Each character of the batch as someone might write it."""
    mess, rounding, join, reorder, reverse, split, omit, retouch = (
        np.broadcast_to(amount, len(batch)) for amount in vars(style).values()
    )
    batch = _trim(batch, rng, rounding)
    batch = _stretch_ends(batch, rng, mess)
    batch = _move_strokes(batch, rng, mess)
    batch = _move_parts(batch, rng, mess, 0.5)
    batch = _move_parts(batch, rng, 0.6 * mess, 2.5)
    batch = _warp(batch, rng, mess)
    batch = _split(batch, rng, split)
    batch = _retouch(batch, rng, retouch)
    batch = _rearrange(batch, rng, reorder, reverse, omit)
    batch = _join(batch, rng, join)
    return _round(batch.resampled(SPACING), rounding)


def _scatter(rng: Generator, spread: NDArray) -> NDArray[np.complex128]:
    return spread * (rng.normal(size=len(spread)) + 1j * rng.normal(size=len(spread)))


def _trim(batch: Batch, rng: Generator, rounding: NDArray) -> Batch:
    """Lose the brush's entry marks and hooks, which a pen often leaves out."""
    cuts = rng.random((2, len(batch.lengths))) * np.sqrt(rounding[batch.owner])
    cuts *= rng.random(cuts.shape) < 0.6
    head, tail = cuts * np.minimum([[0.07], [0.14]], 0.25 * batch.lengths)
    return batch.resampled(SPACING, head, tail)


def _stretch_ends(batch: Batch, rng: Generator, mess: NDArray) -> Batch:
    """Let each end of a stroke stop short or run on, so that hooks and tails vary in length."""
    head, tail = np.expm1(rng.normal(size=(2, len(batch.owner))) * mess[batch.owner] * 0.3)
    each, along = batch.spread, batch.progress() * 2 - 1
    gain = np.where(along < 0, each(head), each(1.3 * tail)) * along**2
    drift = np.cumsum(np.diff(batch.points, prepend=0) * np.maximum(gain, -0.9))
    middles = (batch.first_point[:-1] + batch.first_point[1:]) // 2
    return replace(batch, points=batch.points + drift - each(drift[middles]))


def _move_strokes(batch: Batch, rng: Generator, mess: NDArray) -> Batch:
    """Shift, turn, stretch and bend each stroke, less where many must share the cell."""
    room = (mess * np.clip(8 / batch.stroke_counts, 0.4, 2.2) ** 0.5)[batch.owner]
    short = 1 / (1 + (batch.lengths / 0.22) ** 2)
    centres = batch.centres()
    shift = _scatter(rng, 0.019 * room)
    stretch = rng.normal(size=len(room)) * room * (0.09 + 0.2 * short)
    # The sources follow the brush, whose long strokes are longer than a pen's.
    evening = (mess * rng.uniform(-0.05, 0.3, len(mess)))[batch.owner]
    span = np.abs(batch.points[batch.first_point[1:] - 1] - batch.points[batch.first_point[:-1]])
    stretch -= evening * np.log(np.clip(span, 0.25, 1) / 0.35) * span / (batch.lengths + 1e-9)
    turn = rng.normal(size=len(room)) * room * (0.045 + 0.3 * short)
    squash = _scatter(rng, 0.04 * room)
    bow, wave = _scatter(rng, 0.035 * room * batch.lengths), _scatter(rng, 0.008 * room)
    each, along = batch.spread, batch.progress() * 2 - 1
    offset = batch.points - each(centres)
    points = each(centres + shift) + each(np.exp(stretch + 1j * turn)) * offset
    points += each(squash) * offset.conj() + each(bow) * (along**2 - 0.4)
    return replace(batch, points=points + each(wave) * along * (4 * along**2 - 3))


def _move_parts(batch: Batch, rng: Generator, mess: NDArray, fineness: float) -> Batch:
    """Resize and shift runs of strokes. A long hop of the pen tends to start a new component."""
    cuts = rng.random(len(batch.owner)) < fineness * (1.6 * batch.hops()) ** 3
    starts = batch.opens_character | cuts
    part, first = np.cumsum(starts) - 1, np.flatnonzero(starts)
    amount = mess[batch.owner[first]]
    centres = np.add.reduceat(batch.centres(), first) / np.bincount(part)
    wide, tall = np.exp(rng.normal(size=(2, len(first))) * 0.17 * amount)
    turn, shear = 0.025j * amount * rng.normal(size=(2, len(first)))
    scale, squash = (wide + tall) / 2 + turn, (wide - tall) / 2 + shear
    # Parts drift apart more readily than into each other.
    shift = _scatter(rng, 0.03 * amount) + (centres - _CENTRE) * amount * rng.random(len(first)) / 6
    each = batch.spread
    offset = batch.points - each(centres[part])
    points = each((centres + shift)[part]) + each(scale[part]) * offset
    return replace(batch, points=points + each(squash[part]) * offset.conj())


def _warp(batch: Batch, rng: Generator, mess: NDArray) -> Batch:
    """Slant the whole character, change its proportions and bend its cell."""

    def draw(spread: float, mean: float = 0.0) -> NDArray[np.float32]:
        values = (mess * rng.normal(mean, spread, len(mess))).astype(np.float32)
        return batch.spread(values[batch.owner])

    offset = (batch.points - _CENTRE).astype(np.complex64)
    x, y = offset.real, offset.imag
    x, y = x + draw(0.016) * np.sin(9 * x + draw(9)), y + draw(0.016) * np.sin(9 * y + draw(9))
    bulge_x, bulge_y = np.maximum(0.25 - x * x, -0.1), np.maximum(0.25 - y * y, -0.1)
    x, y = (
        x + bulge_x * (draw(0.2) + draw(0.4) * x + draw(0.3) * y) + draw(0.16) * x * y,
        y + bulge_y * (draw(0.2) + draw(0.4) * y + draw(0.3) * x) + draw(0.16) * x * y,
    )
    x, y = x + draw(0.09, -0.02) * y, y + draw(0.08) * x
    wide = np.exp(draw(0.13, -0.03))
    return replace(batch, points=x * wide + 1j * y / wide + _CENTRE)


def _split(batch: Batch, rng: Generator, chance: NDArray) -> Batch:
    points = batch.points
    ahead, behind = np.roll(points, -1) - points, points - np.roll(points, 1)
    corner = (ahead * behind.conj()).real < 0.6 * np.abs(ahead * behind)
    odds = batch.spread(chance[batch.owner]) * np.where(corner, 1, 0.01)
    inside = np.abs(batch.progress() - 0.5) < 0.35
    cuts = np.flatnonzero(inside & (rng.random(len(points)) < odds))
    first_point = np.union1d(batch.first_point, cuts[np.diff(cuts, prepend=-9) > 2])
    first_stroke = np.searchsorted(first_point, batch.first_point[batch.first_stroke])
    return Batch(points, first_point, first_stroke)


def _retouch(batch: Batch, rng: Generator, chance: NDArray) -> Batch:
    doubled = rng.random(len(batch.owner)) < chance[batch.owner]
    strokes = np.repeat(np.arange(len(doubled)), 1 + doubled)
    copies = np.diff(strokes, prepend=-1) == 0
    batch = batch.rearranged(strokes, copies & (rng.random(len(strokes)) < 0.5))
    size = np.where(copies, rng.random(len(strokes)) ** 4 + 0.02, 1)
    turn = np.exp(1j * rng.normal(size=len(strokes)) * (1 - size) ** 4)
    starts = batch.spread(batch.points[batch.first_point[:-1]])
    return replace(batch, points=starts + batch.spread(size * turn) * (batch.points - starts))


def _rearrange(
    batch: Batch, rng: Generator, reorder: NDArray, reverse: NDArray, omit: NDArray
) -> Batch:
    owner = batch.owner
    strays, backwards, omitted = rng.random((3, len(owner))) < (
        reorder[owner], reverse[owner], omit[owner],
    )  # fmt: skip
    omitted &= (batch.lengths < 0.3) & (batch.stroke_counts[owner] > 7) & ~batch.opens_character
    turn = np.arange(len(owner)) + strays * rng.normal(0, 2 + 6 * reorder[owner])
    order = np.lexsort((turn, owner))
    order = order[~omitted[order]]
    return batch.rearranged(order, backwards[order])


def _join(batch: Batch, rng: Generator, chance: NDArray) -> Batch:
    odds = chance[batch.owner] ** (0.4 + 1.8 * batch.hops())
    lifts = batch.opens_character | (rng.random(len(odds)) >= odds)
    kept = np.flatnonzero(np.append(lifts, True))
    return Batch(batch.points, batch.first_point[kept], np.searchsorted(kept, batch.first_stroke))


def _round(batch: Batch, rounding: NDArray) -> Batch:
    """Pull each point toward its neighbours, which cuts corners and flattens zigzags."""
    pull = 0.3 * batch.spread(rounding[batch.owner] ** 2).astype(np.float32)
    pull[batch.first_point[:-1]] = pull[batch.first_point[1:] - 1] = 0
    points = batch.points.astype(np.complex64)
    for _ in range(6):
        points[1:-1] += pull[1:-1] * (points[:-2] + points[2:] - 2 * points[1:-1])
    return replace(batch, points=points)
