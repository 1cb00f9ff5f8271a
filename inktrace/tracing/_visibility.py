"""In which frames each station is really seen, as bare paper or as ink.

A station is compared with the paper just beside its stroke. A shadow dims both alike; the hand or
the pen makes the paper beside it uneven, or leaves a contrast that fits neither state.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import PAPER, Floats, Image, Mask, closing, dilate, erode, halve
from inktrace.tracing._reference import Reference

_DIRECTIONS = 10
_WIDEST_PEN = 4  # cells each way
_CLOSE = 6  # cells
_LEAST_LIGHT = 0.25  # of lit paper; darker surroundings are the hand or the pen


class Lookouts:
    """Where to look for each station, and what to expect there."""

    def __init__(self, reference: Reference, points: Floats) -> None:
        size = np.array(reference.blank.shape[::-1])
        self._cell = reference.cell
        self._halvings = reference.cell.bit_length() - 1
        finished = halve(reference.finished, self._halvings)
        self._plain = cv2.convertScaleAbs(erode(finished, 1), alpha=0.88), int(1.1 * PAPER)
        self._centres = (
            np.rint(points).astype(np.int64).clip(reference.slack, size - 1 - reference.slack)
        )
        x, y = self._centres.T
        self._cells = y // self._cell, x // self._cell

        # Walk outwards in each direction to the first paper that is clear of ink and print.
        clear = (
            erode(np.minimum(reference.finished, reference.blank), reference.slack) > 0.8 * PAPER
        )
        angles = np.exp(2j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
        radii = np.linspace(0.5 * reference.width + 1, 1.5 * reference.width + 5, 8)
        rays = (points @ (1, 1j))[:, None, None] + angles[:, None] * radii
        along = (
            np.rint(np.stack((rays.real, rays.imag), axis=-1)).astype(np.int64).clip(0, size - 1)
        )
        free = clear[along[..., 1], along[..., 0]]
        first = free.argmax(axis=2)[..., None, None]
        self._sides = np.take_along_axis(along, first, axis=2)[:, :, 0].copy()
        self._sides[~free.any(axis=2)] = -1
        beside = reference.finished[self._sides[..., 1], self._sides[..., 0]]
        self._paper = np.maximum(beside, 1).astype(np.float32)
        # The darkest of nine pixels, here and in each frame, forgives a small shift.
        self._slack = reference.slack
        nine = (np.indices((3, 3)).reshape(2, 9, 1) - 1) * self._slack
        self._inked = reference.finished[y + nine[0], x + nine[1]].min(axis=0).astype(np.float32)
        self._bare = np.maximum(
            reference.blank[y + nine[0], x + nine[1]].min(axis=0), self._inked + 12
        )

    def observe(self, frame: Image, solid: Mask) -> Floats:
        """Shape (4, stations), from 0 to 1: seen bare, seen as ink, with nothing touching it,
        and with something close enough to be the pen's tip."""
        seen = np.zeros((4, len(self._centres)), np.float32)
        # A white pen is as pale as paper, but lies between its own shaded edges.
        cells = halve(frame, self._halvings)
        enclosed = closing((cells < self._plain[0]) | (cells > self._plain[1]), _WIDEST_PEN)
        _observe(
            frame, dilate(solid, 1), enclosed, self._cell, self._slack, self._centres, self._sides,
            self._paper, self._inked, self._bare, seen,
        )  # fmt: skip
        seen[3] = dilate(enclosed, _CLOSE)[self._cells]
        return seen


@kernel
def _ramp(value: float, zero: float, one: float) -> float:
    return min(max((value - zero) / (one - zero), 0.0), 1.0)


@kernel
def _observe(
    frame: Image,
    solid: Mask,
    enclosed: Mask,
    cell: int,
    slack: int,
    centres: Image,
    sides: Image,
    paper: Floats,
    inked: Floats,
    bare: Floats,
    seen: Floats,
) -> None:
    for station in range(len(centres)):
        count, total, least, next_least, most = 0, 0.0, 9.0, 9.0, 0.0
        for side in range(sides.shape[1]):
            u, v = sides[station, side, 0], sides[station, side, 1]
            if u >= 0:
                ratio = frame[v, u] / paper[station, side]
                count, total = count + 1, total + ratio
                next_least = min(next_least, max(least, ratio))
                least, most = min(least, ratio), max(most, ratio)
        if count >= 6:  # one dark spot may be the edge of the ink itself
            count, total, least = count - 1, total - least, next_least
        light = total / count if count else 1.0
        if light < _LEAST_LIGHT:
            continue
        x, y = centres[station, 0], centres[station, 1]
        darkest = 255
        for v in range(y - slack, y + slack + 1, slack):
            for u in range(x - slack, x + slack + 1, slack):
                darkest = min(darkest, frame[v, u])
        # 0 is bare paper in this light, and 1 is the finished stroke.
        inkiness = (bare[station] - darkest / light) / (bare[station] - inked[station])
        even = _ramp((most - least) / light, 0.32, 0.14) if count else 0.5
        lit = _ramp(light, 0.72, 0.9) * _ramp(light, 1.16, 1.08)
        if not solid[y // cell, x // cell]:
            # Plain grey is a shadow on bare paper, or the side of a grey pen over anything.
            sure = 0.0 if enclosed[y // cell, x // cell] else lit
            seen[0, station] = even * (0.08 + 0.92 * sure) * _ramp(abs(inkiness), 0.4, 0.2)
        seen[1, station] = even * (0.5 + 0.5 * lit) * _ramp(abs(inkiness - 1), 0.45, 0.25)
        seen[2, station] = even * lit


def bound_costs(bare: Floats, inked: Floats) -> Floats:
    """How much speaks against each frame being the first in which each station is written.

    `bare` and `inked` have shape (stations, frames). The result has one more column, for
    "never". It is zero between the last sight of paper and the first sight of ink.
    """
    costs = np.zeros((len(bare), bare.shape[1] + 1), np.float32)
    costs[:, 1:] = np.cumsum(inked - bare, axis=1)
    return costs - costs.min(axis=1, keepdims=True)
