"""Shapes painted onto layers of floats: blue, green, red and alpha, premultiplied."""

from typing import Any, TypeAlias

import cv2
import numba
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Layer: TypeAlias = NDArray[Any]


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """A number whose order of magnitude is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def noise(rng: Generator, side: int, grain: float, stretch: float = 1.0) -> Layer:
    """Smooth noise of deviation about 1, with features `grain` pixels wide."""
    shape = int(side / grain) + 2, int(side / grain / stretch) + 2
    coarse = rng.standard_normal(shape, np.float32)
    return cv2.resize(coarse, (side, side), interpolation=cv2.INTER_CUBIC)


def any_colour(rng: Generator) -> Layer:
    """Black, white and grey as often as all the rest, as with pens and desks."""
    kind = rng.random()
    if kind < 0.5:
        return rng.uniform(0.02, 0.95, 3)
    level = rng.uniform(0.02, 0.2) if kind < 0.68 else rng.uniform(0.3, 1.0)
    return level * rng.uniform(0.95, 1.05, 3)


def over(picture: Layer, cover: Layer, colour: Layer) -> None:
    """Paint a colour, or another picture, where `cover` is 1."""
    _mix(picture, cover, np.broadcast_to(np.asarray(colour, np.float32), picture.shape))


@numba.njit(cache=True, fastmath=True)
def _mix(picture: Layer, cover: Layer, other: Layer) -> None:
    for y, x in np.ndindex(cover.shape):
        for channel in range(picture.shape[2] if cover[y, x] else 0):
            picture[y, x, channel] += (other[y, x, channel] - picture[y, x, channel]) * cover[y, x]


def polygon(side: int, corners: Layer) -> Layer:
    """The cover of a filled polygon."""
    mask = np.zeros((side, side), np.uint8)
    cv2.fillPoly(mask, [np.rint(corners * 16).astype(np.int32)], 255, cv2.LINE_AA, 4)
    return mask.astype(np.float32) / 255


def lettering(rng: Generator, side: int, height: float, at: Layer, turn: float) -> Layer:
    """The cover of a line of random print."""
    mask = np.zeros((side, side), np.uint8)
    text = "".join(map(chr, rng.integers(40, 123, 14)))
    place = int(at[0]), int(at[1])
    weight = max(1, round(height * rng.uniform(0.05, 0.15)))
    cv2.putText(mask, text, place, int(rng.integers(4)), height / 24, 255, weight, cv2.LINE_AA)
    matrix = cv2.getRotationMatrix2D(place, -np.degrees(turn), 1)
    return cv2.warpAffine(mask, matrix, (side, side)).astype(np.float32) / 255


@numba.njit(cache=True, fastmath=True)
def line(cover: Layer, points: Layer, radii: Layer, strength: float = 1.0) -> None:
    """Add a polyline of varying radius to a cover."""
    for i in range(len(points) - 1):
        (x0, y0), (x1, y1), radius = points[i], points[i + 1], radii[i]
        dx, dy, reach = x1 - x0, y1 - y0, radius + 2
        for y in range(max(int(min(y0, y1) - reach), 0), min(int(max(y0, y1) + reach), len(cover))):
            left, right = int(min(x0, x1) - reach), int(max(x0, x1) + reach)
            for x in range(max(left, 0), min(right, len(cover))):
                along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy + 1e-9)
                along = min(max(along, 0.0), 1.0)
                away = np.sqrt((x - x0 - along * dx) ** 2 + (y - y0 - along * dy) ** 2)
                inside = min(max(radius, 0.5) + 0.5 - away, 1.0) * min(2 * radius, 1.0)
                cover[y, x] = max(cover[y, x], inside * strength)


@numba.njit(cache=True, fastmath=True)
def rod(layer: Layer, ends: Layer, colour: Layer, gloss: float, lamp: Layer, cut: bool) -> None:
    """A shaded, tapered rod. `ends` holds x, y and radius twice; they are round unless `cut`.

    `lamp` is the unit vector toward the light, then the share of the light that has no direction.
    """
    (x0, y0, r0), (x1, y1, r1) = ends[0], ends[1]
    dx, dy, reach = x1 - x0, y1 - y0, max(r0, r1) + 2
    length = np.sqrt(dx * dx + dy * dy) + 1e-6
    for y in range(max(int(min(y0, y1) - reach), 0), min(int(max(y0, y1) + reach), len(layer))):
        for x in range(max(int(min(x0, x1) - reach), 0), min(int(max(x0, x1) + reach), len(layer))):
            free = ((x - x0) * dx + (y - y0) * dy) / (length * length)
            along = min(max(free, 0.0), 1.0)
            u, v, radius = x - x0 - along * dx, y - y0 - along * dy, r0 + along * (r1 - r0)
            alpha = min(radius + 0.5 - np.sqrt(u * u + v * v), 1.0, 2 * radius)
            if cut:
                alpha = min(alpha, 1 - abs(free - along) * length)
            if alpha <= 0:
                continue
            u, v = u / (radius + 0.5), v / (radius + 0.5)
            facing = u * lamp[0] + v * lamp[1] + np.sqrt(max(1 - u * u - v * v, 0.0)) * lamp[2]
            facing = max(facing, 0.0)
            matte, shine = lamp[3] + (1 - lamp[3]) * facing, gloss * facing**24
            for channel in range(3):
                value = colour[channel] * matte + shine
                layer[y, x, channel] += alpha * (value - layer[y, x, channel])
            layer[y, x, 3] += alpha * (1 - layer[y, x, 3])
