"""A pen in a hand, and the shadows that go with it, laid over frames."""

from dataclasses import replace

import numba
import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, log_uniform, noise
from training.tracing.figures import Line
from training.tracing.motion import Motion
from training.tracing.sheets import SPRITE, TIP, Kit


def hold_pen(
    rng: Generator, kit: Kit, motion: Motion, frames: Layer, ahead: float = 0.0
) -> tuple[Line, Layer]:
    """Lay the pen and its shadow over each frame, smeared over the time that the shutter is open.

    Its tip is drawn so many pixels `ahead` of where the motion has it. Returns, for each
    frame, points along the first pixels of the pen, from its tip; and what it covers.
    """
    shutter = rng.uniform(0, 1) ** 2
    times = np.arange(len(frames))[:, None] + shutter * np.linspace(
        -0.4, 0.4, 1 + 2 * int(3 * shutter)
    )
    times += shutter * 0.4 * (times.shape[1] == 1)
    places, heights = motion.at(times)
    axis = np.exp(2j * np.pi * rng.random())
    if rng.random() < 0.25:  # it hides its own line, or the place where that will be
        heading = np.diff(motion.at(rng.uniform(0, len(frames)) + np.array([-2, 2]))[0])[0]
        axis = np.exp(1j * (np.angle(heading) + rng.normal(0, 0.15))) * rng.choice((-1, -1, 1))
    # Seen from above a lift shows hardly at all, and from the side it leads up the pen.
    rise = (
        axis * np.exp(1j * rng.normal(0, 0.9)) * log_uniform(rng, 0.7, 24) * (rng.random() < 0.85)
    )
    fall = np.exp(2j * np.pi * rng.random()) * log_uniform(rng, 1, 18)
    aside = rng.normal(0, 0.12 * kit.width + 0.15, 2) @ (1, 1j) - axis * ahead
    if rng.random() < 0.25:  # a blunt nib writes with its side, and its point lies past that
        aside -= axis * rng.uniform(0, 0.6 * kit.width + 1)
    # The fingers turn the pen a little as they move it.
    swing = ((places - places.mean()) / axis).imag * rng.uniform(0, 0.005)
    swing += np.cumsum(rng.normal(0, 0.03 * rng.random() ** 2, (len(frames), 1)), axis=0)
    axes = (
        axis
        * np.exp(-1j * swing)
        * log_uniform(rng, 0.85, 1.2)
        * (1 + rng.uniform(0, 0.06) * heights)
    )
    # A brush's hair trails behind its handle.
    lag = places - motion.at(times - rng.uniform(1, 4))[0]
    trail = rng.uniform(0, 3) * kit.width * (kit.kind == "brush")
    bends = lag / (np.abs(lag) + 3) * trail * (1 - 4 * heights).clip(0)
    tremor = rng.normal(0, rng.uniform(0, 0.3), (len(frames), 1, 2)) @ (1, 1j)
    tips, feet = places + rise * heights + aside + tremor, places + fall * heights + aside
    shade = rng.uniform(0, rng.choice((0.5, 0.6, 0.85))) * (rng.random() < 0.85)
    covers = np.zeros_like(frames)
    _lay_over(frames, covers, kit.sprite, tips, feet, axes, bends, 14 * kit.scale, shade)
    if rng.random() < 0.3:
        _shine(rng, frames, covers, tips.mean(axis=1), rng.uniform(2, 8) * kit.scale + 2)
    return tips.mean(axis=1, keepdims=True) + axes[:, :1] * np.arange(14), covers


def _shine(rng: Generator, frames: Layer, covers: Layer, tips: Line, length: float) -> None:
    """A metal or a wet nib mirrors the lamp and the hand, so it is now bright and now dark."""
    side, reach = frames.shape[1], rng.uniform(0.3, 1)
    y, x = np.indices((side, side), np.float32)
    nib = (rng.uniform(1, 4) * (1 - np.abs(x + 1j * y - tips[:, None, None]) / length)).clip(0, 1)
    phases = np.cumsum(rng.normal(0, log_uniform(rng, 0.1, 1.2), (len(frames), 1, 1)), axis=0)
    glints = np.sin(noise(rng, side, rng.uniform(3, 20)) * rng.uniform(0.3, 2) + phases)
    frames += (0.65 + 0.55 * glints - frames) * (reach * nib * covers)


def pass_corner(rng: Generator, kit: Kit, motion: Motion, frames: Layer) -> Layer:
    """The corner of a shadow or of a machine goes the pen's way, earlier, later or beside it.

    Returns what it covers.
    """
    is_solid = rng.random() < 0.3
    y, x = np.indices((SPRITE, SPRITE), np.float32)
    half, soft = (
        rng.uniform(0.7 if is_solid else 0.15, 1.3),
        log_uniform(rng, 0.7, 3 if is_solid else 8),
    )
    depth = (x - TIP.real) * np.sin(half) - np.hypot(y - TIP.imag, rng.uniform(0, 5)) * np.cos(half)
    wedge = (depth / soft + 1).clip(0, 1).astype(np.float32)
    sprite = np.stack((wedge * is_solid * rng.random(), wedge * is_solid, wedge))
    if rng.random() < 0.6:
        motion = replace(motion, times=motion.times + rng.choice((-1, 1)) * rng.uniform(3, 14))
    else:
        beside = np.exp(2j * np.pi * rng.random()) * rng.uniform(8, 30)
        motion = replace(motion, places=motion.places + beside)
    return hold_pen(rng, replace(kit, sprite=sprite), motion, frames)[1]


@numba.njit(cache=True, fastmath=True)
def _lay_over(
    frames: Layer,
    covers: Layer,
    sprite: Layer,
    tips: Line,
    feet: Line,
    axes: Line,
    bends: Line,
    tuft: float,
    shade: float,
) -> None:
    moments = tips.shape[1]
    for t, y, x in np.ndindex(frames.shape):
        total, here = 0.0, complex(x, y)
        for k in range(moments):
            back, away = (
                np.conj(axes[t, k]) / (axes[t, k].real ** 2 + axes[t, k].imag ** 2),
                here - tips[t, k],
            )
            bend = bends[t, k] * min(max((away * back).real / tuft, 0.0), 1.0) ** 0.5
            own, cast = (away - bend) * back + TIP, (here - feet[t, k] - bend) * back + TIP
            under = frames[t, y, x] * (1 - shade * _sample(sprite, 2, cast))
            cover = _sample(sprite, 1, own)
            total += _sample(sprite, 0, own) + (1 - cover) * under
            covers[t, y, x] += cover / moments
        frames[t, y, x] = total / moments


@numba.njit(cache=True, fastmath=True, inline="always")
def _sample(planes: Layer, n: int, at: complex) -> float:
    last = planes.shape[1] - 1.001
    x, y = min(max(at.real, 0.0), last), min(max(at.imag, 0.0), last)
    j, i = int(x), int(y)
    upper = planes[n, i, j] + (planes[n, i, j + 1] - planes[n, i, j]) * (x - j)
    lower = planes[n, i + 1, j] + (planes[n, i + 1, j + 1] - planes[n, i + 1, j]) * (x - j)
    return upper + (lower - upper) * (y - i)
