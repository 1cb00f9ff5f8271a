"""Laying a standard form over ink. Points are complex numbers, x + iy."""

from collections.abc import Sequence

import numpy as np

from inktrace.feedback._distance import POINTS, Paths, lengths
from inktrace.ink import Stroke, bounds, resample

MAX_STRETCH = 1.6
"""How much wider or narrower than the standard the ink is allowed to be. Higher is lenient."""
BEND_REACH = 0.3
"""Parts of a character this near each other move together. Lower is lenient."""
BEND_STIFFNESS = 2.0
"""How little the form gives way to the ink. Lower is lenient."""

_SPREAD = 0.37  # the RMS radius of a square character whose side is 1
_DOT_MASS = 0.1


def normalise(written: Sequence[Stroke], standard: Sequence[Stroke]) -> tuple[Paths, Paths]:
    """Both as evenly spaced paths, with the same centre and spread, about 1 across."""
    ink, model = _centred(written), _centred(standard)
    # The floor keeps the thickness of 一 from being taken for a proportion.
    ratios = np.hypot(_spreads(model), 0.1) / np.hypot(_spreads(ink), 0.1)
    stretch = np.sqrt(np.clip(ratios[0] / ratios[1], 1 / MAX_STRETCH, MAX_STRETCH))
    return _to_size(ink.real * stretch + 1j * ink.imag / stretch), model


def bend(model: Paths, sources: Paths, targets: Paths) -> Paths:
    """`model` under a smooth warp that takes `sources` toward `targets`.

    The warp is the mean of a Gaussian process: a linear part for slant and size, and a local one
    for components that sit off their place.
    """
    anchors, shifts = sources[:, ::5].ravel(), (targets - sources)[:, ::5].ravel()

    def covariance(points: Paths) -> np.ndarray:
        local = np.exp(-(np.abs(points[..., None] - anchors) ** 2) / (2 * BEND_REACH**2))
        return local + 1 + 4 * (points[..., None] * anchors.conj()).real

    weights = np.linalg.solve(covariance(anchors) + BEND_STIFFNESS * np.eye(len(anchors)), shifts)
    return model + covariance(model) @ weights


def _centred(strokes: Sequence[Stroke]) -> Paths:
    low, high = bounds(strokes)
    size = (high - low).max() or 1.0
    paths: Paths = np.array(
        [resample((each[:, :2] - low) / size, POINTS) @ [1, 1j] for each in strokes]
    )
    return _to_size(paths - np.average(paths.mean(axis=1), weights=_masses(paths)))


def _to_size(paths: Paths) -> Paths:
    return paths * (_SPREAD / max(float(np.hypot(*_spreads(paths))), 1e-9))


def _masses(paths: Paths) -> np.ndarray:
    return lengths(paths) + _DOT_MASS


def _spreads(paths: Paths) -> np.ndarray:
    squares = np.stack((paths.real, paths.imag)) ** 2
    return np.sqrt(np.average(squares.mean(axis=2), axis=1, weights=_masses(paths)))
