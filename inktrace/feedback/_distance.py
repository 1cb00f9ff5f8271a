"""How unlike two pen paths are. Points are complex numbers, x + iy, in character sizes."""

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel

Paths = NDArray[np.complex128]

POINTS = 16
"""In every path."""
SHAPE_WEIGHT = 1.0
"""Of the distance between points once the paths are centred on each other."""
HEADING_WEIGHT = 0.12
"""The distance that a right angle between the pen's directions is worth."""
FAR = 0.6
"""Paths this far apart pay double for each further step, so that of two parallel bars the upper
one always takes the upper place."""

_HUGE = 1e9


def spaced(paths: Paths) -> Paths:
    """Paths of shape (paths, any number), each as `POINTS` points evenly along it."""
    along = np.cumsum(np.abs(np.diff(paths, prepend=paths[:, :1])), axis=1)
    wanted = along[:, -1:] * np.linspace(0.0, 1.0, POINTS)
    starts = np.arange(len(paths))[:, None] * (along.max() + 1)  # one interpolation serves all
    return np.interp(wanted + starts, (along + starts).ravel(), paths.ravel())


def lengths(paths: Paths) -> NDArray[np.float64]:
    """Of paths of shape (..., points)."""
    return np.abs(np.diff(paths)).sum(axis=-1)


def distances(first: Paths, second: Paths, limit: float = _HUGE) -> NDArray[np.float64]:
    """Shape (2, first, second): each pair's distance with `first` forwards, and backwards.

    A distance past `limit` is only known to be past it.
    """
    apart = np.abs(first.mean(axis=1)[:, None] - second.mean(axis=1))
    result = np.stack([apart * (1 + apart / (2 * FAR))] * 2)
    others = _describe(second)
    _add_warping(*_describe(first), *others, limit, result[0])
    _add_warping(*_describe(first[:, ::-1]), *others, limit, result[1])
    return result


def _describe(paths: Paths) -> tuple[Paths, Paths]:
    steps = np.gradient(paths, axis=1)
    headings = steps / np.maximum(np.abs(steps), 1e-9) * (HEADING_WEIGHT / np.sqrt(2))
    centred = SHAPE_WEIGHT * (paths - paths.mean(axis=1, keepdims=True))
    return np.ascontiguousarray(centred), np.ascontiguousarray(headings)


@kernel
def _add_warping(
    first: Paths,
    first_headings: Paths,
    second: Paths,
    second_headings: Paths,
    limit: float,
    out: NDArray,
) -> None:
    """Symmetric dynamic time warping of every pair: the mean cost along the best path."""
    row = np.empty(POINTS + 1)
    for a in range(len(first)):
        for b in range(len(second)):
            if out[a, b] > limit:
                continue
            for j in range(POINTS + 1):
                row[j] = _HUGE
            for i in range(POINTS):
                diagonal = 0.0 if i == 0 else _HUGE
                for j in range(POINTS):
                    gap = first[a, i] - second[b, j]
                    turn = first_headings[a, i] - second_headings[b, j]
                    cost = np.sqrt(gap.real * gap.real + gap.imag * gap.imag)
                    cost += np.sqrt(turn.real * turn.real + turn.imag * turn.imag)
                    best = min(diagonal + cost, min(row[j], row[j + 1])) + cost
                    diagonal = row[j + 1]
                    row[j + 1] = best
            out[a, b] += row[POINTS] / (2 * POINTS)
