"""How a pen moves over a figure. Lengths are in pixels, and times in frames."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from training.pen.painting import log_uniform
from training.tracing.figures import Figure, Line, evenly

STEP = 0.7
"""Between the points of a stroke."""


@dataclass(frozen=True)
class Motion:
    """One row for each point of the pen's way, on the paper and in the air."""

    times: Line
    places: Line
    heights: Line
    """About 1 in an ordinary flight."""
    strokes: Line
    """The number of the stroke that the point belongs to, or -1 in the air."""

    @property
    def dwells(self) -> Line:
        """For each point on the paper, the frames until the pen is well on, lifted or not."""
        down = np.flatnonzero(self.strokes >= 0)
        later, dwells = down[np.minimum(np.arange(len(down)) + 5, len(down) - 1)], self.times * 0
        near = np.abs(self.places[later] - self.places[down]) < 8
        dwells[down] = (self.times[later] - self.times[down]) * near
        return dwells

    @property
    def speeds(self) -> Line:
        """Over the few points around each."""
        steps = np.abs(np.gradient(self.places)), np.gradient(self.times)
        lengths, times = (np.convolve(np.pad(e, 3, "edge"), np.ones(7), "valid") for e in steps)
        return lengths / (times + 1e-3)

    def at(self, times: Line) -> tuple[Line, Line]:
        """The place and the height."""
        return np.interp(times, self.times, self.places), np.interp(times, self.times, self.heights)


def perform(figure: Figure, rng: Generator, even: bool, rests: bool = True) -> Motion:
    """A machine and an animation keep an `even` pace. People slow down for bends, and dart.

    The pen `rests` on the paper at the ends of strokes, if there is one to be seen.
    """
    pace = log_uniform(rng, 1.2, 8) if even else log_uniform(rng, 2.2, 24)
    flight, rest = (
        log_uniform(rng, 0.8, 7),
        log_uniform(rng, 0.2, 9) * (rng.random() < 0.65) * rests,
    )
    at_corners = log_uniform(rng, 0.2, 7 if rests else 2) * (rng.random() < 0.45)
    braking, haste = rng.uniform(0, 1) * (not even), rng.uniform(0, 0.7) * (not even)
    upright = even or rng.random() < 0.15
    rows, now, last = [], 0.0, np.zeros(0)
    place = figure[0][0] + rng.normal(0, 30, 2) @ (1, 1j)
    for number, stroke in enumerate(figure):
        line = evenly(stroke, STEP)
        took = flight * log_uniform(rng, 0.6, 1.7) * (0.6 + abs(line[0] - place) / 50)
        took *= rng.uniform(2, 4) if rng.random() < 0.08 or not number else 1
        # It may fly back along its last line, or come to the next along that.
        back, coming = (e[: rng.integers(50) * (rng.random() < 0.1)] for e in (last[::-1], line))
        route = evenly(np.hstack((place, back, coming[::-1], line[0])), 2)
        took *= 1 + (len(back) + len(coming)) / 25
        share, way, heights = _flight(route, rng, upright, took)
        rows.append((now + took * share, way, heights, np.full(len(way), -1)))
        landed, now = now + took, now + took + rest * rng.exponential(0.7)
        speed = pace * log_uniform(rng, 0.75, 1.3) * (len(line) * STEP / 30) ** haste
        times = now + _timing(line, speed, braking, at_corners, rng)
        now, place, last = times[-1] + rest * rng.exponential(0.5), line[-1], line
        times, line = np.hstack((landed, landed, times, now)), np.pad(line, (2, 1), "edge")
        rows.append((times, line, np.zeros(len(line)), np.full(len(line), number)))
    away = place + np.array([0, rng.normal(0, 60, 2) @ (1, 1j)])
    share, way, heights = _flight(away, rng, upright, 9)
    rows.append((now + 4 * flight * share[:8], way[:8], heights[:8], np.full(8, -1)))
    return Motion(*map(np.concatenate, zip(*rows, strict=True)))


def _flight(route: Line, rng: Generator, upright: bool, took: float) -> tuple[Line, Line, Line]:
    """Shares of its time, with the place and the height at each."""
    share = np.linspace(0, 1, 14)
    # The pen often gets there early, and hovers.
    moved = ((share - 0.2 * upright) / (rng.uniform(0.6, 1) - 0.35 * upright)).clip(0, 1)
    moved = moved**2 * (3 - 2 * moved)
    arch = np.sin(np.pi * share)
    sway = (
        rng.normal(0, 1, (2, 2))
        @ (1, 1j)
        * (0.08 * abs(route[-1] - route[0]) + 0.25 * min(took, 12))
    )
    way = np.interp(moved, np.linspace(0, 1, len(route)), route)
    way += (not upright) * (sway[0] * arch + 0.5 * sway[1] * np.sin(2 * np.pi * share))
    heights = np.minimum(1.8 * arch, 1) if upright else arch ** rng.uniform(0.6, 1.5)
    return share, way, heights * log_uniform(rng, 0.5, 1.5) * min(0.4 + took / 5, 1.5)


def _timing(line: Line, speed: float, braking: float, at_corners: float, rng: Generator) -> Line:
    index = np.arange(len(line))
    before = line - line[np.maximum(index - 3, 0)]
    after = line[np.minimum(index + 3, index[-1])] - line
    bends = np.abs(np.angle(after * before.conj() + 1e-9))
    from_ends = np.minimum(index + 0.5, (index[::-1] + 0.5) * log_uniform(rng, 1, 4))
    ease = np.minimum(from_ends / (0.3 * len(line)), 1) ** (0.6 * braking)
    steps = STEP / speed * (1 + 6 * braking * bends) ** 0.6 / ease
    corners = (bends > 0.65) & (bends >= np.roll(bends, 1)) & (bends > np.roll(bends, -1))
    steps += corners * at_corners * rng.exponential(1, len(line))
    if rng.random() < 0.3:  # it sets off slowly
        steps[1:3] += speed**0.5 * rng.exponential(0.4) * braking
    if rng.random() < 0.06:
        steps[rng.integers(len(line))] += rng.exponential(3)
    return np.cumsum(steps) - steps[0]
