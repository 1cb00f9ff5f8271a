"""What a pen leaves on the sheet."""

from collections.abc import Sequence

import numba
import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, line, log_uniform, noise
from training.tracing.figures import Line
from training.tracing.motion import STEP, Motion
from training.tracing.sheets import Kit


def pages_at(
    rng: Generator, kit: Kit, motion: Motion, blank: Layer, times: Sequence[float]
) -> Layer:
    """The sheet as it is at each of these times."""
    side = len(blank)
    nib = np.exp(2j * np.pi * rng.random()) * rng.uniform(0.3, 0.9) * (rng.random() < 0.25)
    # A pointed pen spreads as it is pulled one way, and leaves a hairline on the way back.
    pull = np.exp(2j * np.pi * rng.random()) * rng.uniform(0.4, 0.8) * (rng.random() < 0.12)
    uneven, through = rng.random() < 0.25, rng.uniform(0, 0.7) * (rng.random() < 0.4)
    radii, strengths = np.zeros(len(motion.times)), np.ones(len(motion.times))
    for number in range(motion.strokes.max() + 1):
        own = motion.strokes == number
        radii[own] = _radii_along(motion.places[own], kit, nib, pull * (not nib), rng)
        if uneven:
            strengths[own] = _pressures(int(own.sum()), rng)
    if rng.random() < 0.2:  # the faster the pen, the less ink it leaves
        speeds = motion.speeds + 0.1
        usual = np.percentile(speeds[motion.strokes >= 0], rng.uniform(15, 60))
        strengths *= np.minimum(usual / speeds, 1).clip(0.15) ** rng.uniform(0.4, 1.3)
    if nib and rng.random() < 0.4:  # a chisel's broad side is starved of ink
        strengths *= np.minimum(kit.width / 2 / (radii + 1e-3), 1) ** rng.uniform(0.5, 2)
    points = np.column_stack((motion.places.real, motion.places.imag))
    way = points, motion.strokes, np.searchsorted(motion.times, times), side
    covers = _covers(*way, radii, strengths, through)
    grainy = kit.kind in ("pencil", "chalk")
    mottle = np.abs(noise(rng, side, log_uniform(rng, 1, 12)))
    covers *= 1 - mottle * rng.uniform(0, 0.12 + 0.2 * grainy)
    if rng.random() < 0.14:  # the pen skips, or a fine line is lost in the glare
        flow = noise(rng, side, log_uniform(rng, 6, 25)) * rng.uniform(0.5, 1.2)
        covers *= np.exp(flow).clip(0.05, 1)
    if rng.random() < 0.17:  # wet or metallic ink glints, most along its middle
        pace = log_uniform(rng, 0.03, 1)
        phases = np.cumsum(rng.normal(pace, pace * rng.random(), (len(covers), 1, 1)), axis=0)
        glints = np.sin(2 * noise(rng, side, rng.uniform(4, 20)) + phases) + rng.uniform(-0.3, 0.8)
        glints = (glints * rng.uniform(0.3, 1.5)).clip(0, rng.uniform(0.8, 2.2))
        glints[-1] = glints[-1].clip(0, rng.uniform(0.2, 0.8))  # the finished page is of many views
        cores = _covers(*way, radii * rng.uniform(0.5, 1), strengths, 0.0)
        covers -= cores * glints.astype(np.float32)
    return (blank + (kit.ink - blank) * covers).clip(0.02)


def _radii_along(stroke: Line, kit: Kit, nib: complex, pull: complex, rng: Generator) -> Line:
    """Half the line's width at each point. A broad `nib` gives hairlines along its own edge."""
    along = np.arange(len(stroke)) * STEP
    knots = np.linspace(0, along[-1] + 1e-6, int(along[-1] / 14) + 2)
    swell = np.exp(rng.normal(0, 0.3 if kit.kind == "brush" else 0.1, len(knots)))
    radii = kit.width / 2 * np.interp(along, knots, swell)
    if kit.kind == "brush":
        radii *= log_uniform(rng, 0.55, 1.8)
    if rng.random() < (0.5 if kit.kind == "brush" else 0.2):
        radii *= np.minimum(0.25 + along[::-1] / rng.uniform(3, 20), 1)
    if kit.kind == "brush" and rng.random() < 0.5:
        radii *= np.minimum(0.35 + along / rng.uniform(2, 6), 1)
    index = np.arange(len(stroke))
    ahead, behind = stroke[np.minimum(index + 4, index[-1])], stroke[np.maximum(index - 4, 0)]
    heading = np.exp(1j * np.angle(ahead - behind))
    radii *= 1 - abs(pull) + 2.5 * (heading * np.conj(pull)).real.clip(0)
    breadth = rng.uniform(1.2, np.clip(13 / kit.width, 2, 4))
    return radii * (1 - abs(nib) + breadth * np.abs((heading * np.conj(nib)).imag))


def _pressures(count: int, rng: Generator) -> Line:
    """How dark a stroke is at each of its points, from a hand that barely touches at times."""
    knots = np.linspace(0, count, count // 25 + 2)
    logs = rng.normal(0.1, 0.45, len(knots)) - rng.uniform(0, 1.4) * (rng.random() < 0.4)
    return np.exp(np.interp(np.arange(count), knots, logs)).clip(0.16, 1)


@numba.njit(cache=True, fastmath=True)
def _covers(
    points: Layer,
    strokes: Layer,
    stops: Layer,
    side: int,
    radii: Layer,
    strengths: Layer,
    through: float,
) -> Layer:
    """Of the points before each of the `stops`. A stroke lets so much of an older one `through`."""
    covers = np.zeros((len(stops), side, side), np.float32)
    old, new = np.zeros_like(covers[0]), np.zeros_like(covers[0])
    at = 1
    for frame, stop in enumerate(stops):
        while at < stop:
            if strokes[at] == strokes[at - 1] >= 0:
                line(new, points[at - 1 : at + 1], radii[at - 1 : at + 1], strengths[at])
            elif strokes[at - 1] >= 0:
                old[:] = np.maximum(old, new) + through * np.minimum(old, new)
                new[:] = 0
            at += 1
        covers[frame] = np.maximum(old, new) + through * np.minimum(old, new)
    return covers
