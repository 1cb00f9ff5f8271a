"""A crowd of writers: `distort_batch`, and what a pen in a hurry adds to it."""

from dataclasses import replace

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import lfilter

from inktrace.recognition import Batch, Style, distort_batch

HANDS = (0.27, 0.2, 0.24, 0.14, 0.15)
"""The shares of those who print, who join strokes by straight lines (as a tracer does that misses
a lift), who let them flow into each other, who copy shapes in any order, and who hardly lift the
pen, so that most strokes have a hook at each end."""

_STEP = 0.04
_CENTRE = 0.5 + 0.5j


def write(batch: Batch, rng: Generator, latin: NDArray[np.bool_]) -> Batch:
    """Each character, which should about fill its cell, as another writer might make it."""
    count = len(batch)
    hand = rng.choice(len(HANDS), count, p=HANDS)
    # Most ways to join a letter are forms of their own, and the others are other letters.
    hand[latin & (hand < 3) & (rng.random(count) < 0.6)] = 0
    joining, flowing, copying, dragging = hand == 1, hand == 2, hand == 3, hand == 4
    running = joining | flowing | dragging
    simple = np.clip(4 / batch.stroke_counts, 0.3, 1)

    def between(low: float | NDArray, high: float | NDArray) -> NDArray[np.float64]:
        return rng.uniform(low, high, count)

    style = Style(
        mess=between(0.3, np.where(latin, 1.1, 1.45)),
        rounding=between(0.2 * joining, np.where(joining, 1.0, 0.6)),
        join=between(0.15 * joining, np.choose(hand, (0.08, 0.9, 0, 0.1, 0))),
        reorder=between(0, np.where(copying, 1.5, 0.15)),
        reverse=between(0, np.where(copying, 0.55, 0.04)),
        split=between(0, np.where(copying, 0.7, 0.1)),
        omit=between(0, np.where(running, 0.2, 0.06)),
        retouch=between(0, np.where(copying, 0.35, 0.02)),
    )
    batch = _stray(batch, rng, between(0, 1) * (rng.random(count) < 0.4) * ~latin)
    batch = distort_batch(batch, rng, style)
    # Small writing is only a few pixels across.
    grain = batch.spread(np.where(rng.random(count) < 0.08, between(0.02, 0.06), 1e-4)[batch.owner])
    points = np.round(batch.points / grain) * grain
    batch = Batch(
        *_flow(
            points.astype(np.complex64), batch.first_point, batch.first_stroke, rng,
            between(0, 0.26 * simple), between(0, 0.9 * flowing + 0.3 * dragging * ~latin),
            np.where(dragging, between(0.6, 1.4), between(0, 1) ** 2 * (0.3 + 0.6 * flowing)),
            between(0, 1) ** 2 * (flowing | dragging), between(0.05, 0.2) * dragging,
        )
    )  # fmt: skip
    batch = _thinned(batch, np.where(rng.random(count) < 0.1, rng.integers(2, 5, count), 1))
    slant = rng.normal(-0.06 * latin, np.where(latin, 0.16, 0.06))
    rise = rng.normal(-0.06 * running, 0.06)  # a quick hand's bars climb to the right
    wide = np.exp(rng.normal(-0.04 * flowing, np.where(latin, 0.16, 0.1)))
    slant, rise, wide = (batch.spread(each[batch.owner]) for each in (slant, rise, wide))
    x, y = (batch.points - _CENTRE).real, (batch.points - _CENTRE).imag
    points = wide * (x + slant * y) + 1j * (y + rise * x) + _CENTRE
    return replace(batch, points=points.astype(np.complex64))


def _stray(batch: Batch, rng: Generator, haste: NDArray) -> Batch:
    """Place each stroke by the one before, so that errors add up, and let it fall short."""
    slips = rng.normal(0, 0.022, (len(batch.owner), 2)) @ np.array([1, 1j])
    shift = lfilter([1], [1, -0.8], slips) * haste[batch.owner]
    loss = (haste * rng.uniform(-0.1, 0.4, len(batch)))[batch.owner] * rng.random(len(shift))
    from_start = batch.points - batch.spread(batch.points[batch.first_point[:-1]])
    points = batch.points + batch.spread(shift) - batch.spread(loss) * from_start
    return replace(batch, points=points)


def _thinned(batch: Batch, every: NDArray[np.int64]) -> Batch:
    """The ends of each stroke and every so many points between, as a slow tablet records them."""
    kept = np.arange(len(batch.points)) % batch.spread(every[batch.owner]) == 0
    kept[batch.first_point[:-1]] = kept[batch.first_point[1:] - 1] = True
    first_point = np.append(0, np.cumsum(kept))[batch.first_point]
    return Batch(batch.points[kept], first_point, batch.first_stroke)


@njit(fastmath=True)
def _waver(stroke: NDArray, rng: Generator, amount: float) -> None:
    """Vary the pen's speed and heading slowly, in place, which resizes loops and opens them."""
    count = len(stroke)
    if count <= 3 and abs(stroke[-1] - stroke[0]) < _STEP:  # a dot may point anywhere
        stroke[:] = stroke[0] + (stroke - stroke[0]) * complex(rng.normal(), rng.normal())
        return
    size = amount * complex(1.5 * rng.normal(), 0.7 * rng.normal())
    pace, phase = rng.uniform(0.08, 0.4), rng.uniform(0, 6.3)
    drift = np.zeros(count, np.complex64)
    for i in range(1, count):
        drift[i] = drift[i - 1] + (stroke[i] - stroke[i - 1]) * size * np.sin(pace * i + phase)
    aim, mean = 0.6 * drift[-1], drift.mean()  # the eye corrects most of the error
    for i in range(count):
        stroke[i] += drift[i] - mean - aim * (i / count - 0.5)


@njit(fastmath=True)
def _heading(step: complex) -> complex:
    return step / (abs(step) + 1e-9)


@njit(fastmath=True)
def _hook(end: complex, onward: complex, way: complex, rng: Generator) -> NDArray:
    """From a stroke's end, where the pen heads `onward`, round to about that `way`."""
    way *= complex(rng.uniform(0.3, 1), rng.normal(0, 0.5))
    along = np.arange(1, 5) / 4
    return end + along * (1 - along) * abs(way) * _heading(onward) + along**2 * way


@njit(fastmath=True)
def _flow(
    points: NDArray, first_point: NDArray, first_stroke: NDArray, rng: Generator,
    waver: NDArray, join: NDArray, trail: NDArray, rounding: NDArray, hooks: NDArray,
) -> tuple[NDArray, NDArray, NDArray]:  # fmt: skip
    """Carry the pen from each stroke to the next in a curve, and ink all of that or its ends."""
    most = 24  # points on one such curve
    out = np.empty(len(points) + (most + 8) * len(first_point), np.complex64)
    starts, firsts = np.zeros(len(first_point), np.int64), np.zeros(len(first_stroke), np.int64)
    n = strokes = 0
    for char in range(len(first_stroke) - 1):
        momentum = rng.uniform(0, 0.5)
        for number in range(first_stroke[char], first_stroke[char + 1]):
            stroke = points[first_point[number] : first_point[number + 1]]
            _waver(stroke, rng, waver[char])
            if number == first_stroke[char]:
                starts[strokes], strokes = n, strokes + 1
                if hooks[char] and len(stroke) > 3 and rng.random() < 0.6:  # from the last one
                    way = hooks[char] * complex(-0.7, 0.7)
                    out[n : n + 4], n = (
                        _hook(stroke[0], stroke[0] - stroke[1], way, rng)[::-1],
                        n + 4,
                    )
                elif len(stroke) > 6 and rng.random() < 0.4 * trail[char]:  # the pen lands early
                    out[n], n = stroke[0] + 0.04 * complex(rng.normal() - 0.5, rng.normal()), n + 1
            else:
                a, d = out[n - 1], stroke[0]
                hop = abs(d - a)
                reach = momentum * min(hop, 0.35)
                b = a + reach * _heading(a - out[n - 2])
                c = d - reach * _heading(stroke[min(1, len(stroke) - 1)] - d)
                joined = rng.random() < join[char] ** (0.4 + 1.8 * hop)
                tail = rng.uniform(0, 0.45) * (rng.random() < trail[char])
                head = 1 - rng.uniform(0, 0.3) * (rng.random() < 0.6 * trail[char])
                steps = min(int(hop / _STEP) + 2, most)
                for i in range(1, steps + 1):
                    t, u = i / steps, 1 - i / steps
                    if not joined and t >= head:
                        starts[strokes], strokes, joined = n, strokes + 1, True
                    if i < steps and (joined or t < tail):
                        out[n], n = u**3 * a + 3 * u * t * (u * b + t * c) + t**3 * d, n + 1
            out[n : n + len(stroke)], n = stroke, n + len(stroke)
        if hooks[char] and len(stroke) > 3 and rng.random() < 0.4:
            way = hooks[char] * complex(0.7, -0.5)
            out[n : n + 4], n = _hook(stroke[-1], stroke[-1] - stroke[-2], way, rng), n + 4
        elif len(stroke) > 6 and rng.random() < 0.4 * trail[char]:  # and leaves late
            out[n], n = out[n - 1] + 0.04 * complex(rng.normal(), rng.normal() - 0.5), n + 1
        starts[strokes], firsts[char + 1] = n, strokes
        for number in range(firsts[char], strokes):
            for _ in range(int(8 * rounding[char] + 0.5)):
                for i in range(starts[number] + 1, starts[number + 1] - 1):
                    out[i] += 0.2 * (out[i - 1] + out[i + 1] - 2 * out[i])
    return out[:n], starts[: strokes + 1], firsts
