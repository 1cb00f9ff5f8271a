"""The things on the desk for one clip: a pen, its ink, and paper. Greys run from 0 to 1."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.pen.painting import Layer, lettering, line, log_uniform, noise
from training.pen.pens import Pen, cast_shadow, draw_pen
from training.tracing.figures import Figure, Line

SPRITE = 144
TIP = 48 + 72j
"""Where a sprite's tip is. The pen lies to the right of it."""

# For each kind: how often, the width of its line in pixels, and the same in millimetres.
_KINDS = {
    "pen": (0.5, (0.9, 4.2), (0.28, 0.8)),
    "pencil": (0.1, (0.9, 3.6), (0.35, 0.8)),
    "marker": (0.2, (1.6, 5.5), (0.9, 3.5)),
    "brush": (0.15, (2.8, 6.5), (2.0, 9.0)),
    "chalk": (0.05, (1.8, 4.5), (2.0, 4.0)),
}


@dataclass(frozen=True)
class Kit:
    """A pen, and what must agree with it."""

    kind: str
    width: float
    scale: float
    """Pixels to a millimetre."""
    paper: float
    ink: float
    sprite: Layer
    """Planes of premultiplied grey, of alpha, and of the shadow."""

    @property
    def is_light(self) -> bool:
        """Whether the ink is lighter than the paper."""
        return self.ink > self.paper


def kits(rng: Generator) -> Iterator[Kit]:
    """For ever. Painting one is slow, so each serves a few clips."""
    pool = [_kit(rng)]
    while True:
        if len(pool) < 50 or rng.random() < 0.2:
            pool = [*pool[-300:], _kit(rng)]
        yield pool[rng.integers(len(pool))]


def _kit(rng: Generator) -> Kit:
    kind = str(rng.choice(list(_KINDS), p=[each[0] for each in _KINDS.values()]))
    width, millimetres = (log_uniform(rng, *each) for each in _KINDS[kind][1:])
    scale, paper = float(np.clip(width / millimetres, 0.6, 8)), rng.uniform(0.5, 1)
    contrast = {"pencil": (0.18, 0.6), "brush": (0.6, 0.97)}.get(kind, (0.25, 0.97))
    ink = paper * (1 - rng.uniform(*contrast))
    if kind == "chalk" or rng.random() < 0.03:
        paper, ink = rng.uniform(0.08, 0.4), rng.uniform(0.6, 1)
    pen, tip = Pen(kind, np.full(3, ink), width / 2 / scale, scale, 0), np.array([48.0, 72.0])
    layer = draw_pen(rng, SPRITE, pen, tip, rng.random() < 0.5, np.full(3, paper))
    grey = layer[..., :3] @ rng.dirichlet((1, 3, 2)).astype(np.float32)
    alpha = layer[..., 3].copy()
    shadow = cast_shadow(rng, alpha, tip, tip, scale)
    if rng.random() < 0.3:  # a second lamp
        shadow = 0.6 * shadow + cast_shadow(rng, alpha, tip, tip, scale) * rng.uniform(0.2, 0.6)
    if rng.random() < 0.25:  # the hand's own
        shadow += (1 - shadow) * (noise(rng, SPRITE, rng.uniform(20, 70)) * 0.7).clip(0, 0.8)
    if rng.random() < 0.2:  # the pen is out of focus
        deviation = rng.uniform(0.5, 1.6)
        grey, alpha = blurred(grey, deviation), blurred(alpha, deviation)
    return Kit(kind, width, scale, paper, ink, np.stack((grey, alpha, shadow)))


def draw(cover: Layer, stroke: Line, radii: Line | float) -> None:
    """Add a stroke to a cover."""
    points = np.column_stack((stroke.real, stroke.imag))
    line(cover, points, np.broadcast_to(radii, len(stroke)).astype(float))


def blank_sheet(rng: Generator, side: int, kit: Kit, figure: Figure, earlier: Figure) -> Layer:
    """Paper, perhaps with ruling, print, `earlier` writing, or a model of the figure."""
    sheet = kit.paper * (1 + noise(rng, side, log_uniform(rng, 1, 20)) * rng.uniform(0, 0.025))
    if rng.random() < 0.1:  # coarse paper, or a board that was badly wiped
        sheet *= 1 + noise(rng, side, log_uniform(rng, 1.5, 12), log_uniform(rng, 1, 8)) * 0.04
    covers = np.zeros((4, side, side), np.float32)
    if rng.random() < 0.35:
        turn, pitch = np.exp(2j * np.pi * rng.random()), log_uniform(rng, 14, 90)
        radius = rng.uniform(0.2, 0.9)
        for way in (turn, turn * 1j)[: rng.integers(1, 3)]:
            for at in np.arange(-side + rng.uniform(0, pitch), side, pitch):
                draw(
                    covers[0],
                    side * (0.5 + 0.5j) + way * (np.array([-side, side]) + 1j * at),
                    radius,
                )
    if rng.random() < 0.1:
        slip, radius = rng.normal(0, 1.5, 2) @ (1, 1j) * rng.random(), log_uniform(rng, 0.4, 1.2)
        for stroke in figure:
            draw(covers[1], stroke + slip, radius * kit.width)
    for stroke in earlier:
        draw(covers[2], stroke, kit.width / 2)
    if rng.random() < 0.05:
        covers[3] = lettering(rng, side, rng.uniform(6, 25), rng.uniform(0, side, 2), rng.random())
    strengths = rng.uniform(0.08, 0.6), rng.uniform(0.12, 0.45), 1, rng.uniform(0.1, 1)
    for cover, strength in zip(covers, strengths, strict=True):
        sheet += (kit.ink - sheet) * cover * strength
    return sheet.astype(np.float32)


def blurred(picture: Layer, deviation: float) -> Layer:
    """As through a lens."""
    return cv2.GaussianBlur(picture, (0, 0), deviation)
