"""Pens of every build, in a hand or a machine. Lengths are in millimetres from the tip."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.random import Generator

from training.pen.painting import (
    Layer,
    any_colour,
    lettering,
    log_uniform,
    noise,
    over,
    polygon,
    rod,
)


@dataclass(frozen=True)
class Pen:
    """What the ink and the pen must agree on."""

    kind: str
    """One of pen, pencil, marker, brush and chalk."""
    ink: Layer
    radius: float
    """Of its line."""
    scale: float
    """Pixels to a millimetre."""
    turn: float
    """The direction from the tip to the hand, in radians."""


def draw_pen(rng: Generator, side: int, pen: Pen, tip: Layer, down: bool, paper: Layer) -> Layer:
    """The pen and its holder, pointing at `tip`."""
    holder = _Holder(rng, side, pen, tip)
    by_hand = rng.random() < 0.65
    grip = rng.uniform(16, 36) + (rng.uniform(20, 80) if pen.kind == "brush" else 0)
    skin, pale = _skin(rng), rng.random() < 0.25
    if by_hand:
        holder.fingers(grip + rng.uniform(-8, 8), skin * rng.uniform(0.7, 1), under=True)
    body = paper * rng.uniform(0.9, 1.15) if pale else any_colour(rng)
    if pale and rng.random() < 0.6:  # the paper lights it from below, and it shows no shading
        holder.lamp[3] = rng.uniform(0.85, 1)
    if pen.kind == "brush":
        start, radius = holder.tuft(down)
    elif pen.kind == "marker" and rng.random() < 0.5:
        start, radius = holder.felt(body)
    else:
        start, radius = holder.nib(body)
    holder.barrel(start, radius, body)
    holder.lamp[3] = rng.uniform(0.25, 0.95)
    if by_hand:
        holder.fingers(grip, skin, under=False)
    elif rng.random() < 0.8:
        holder.machine(start * rng.uniform(0.7, 1) + log_uniform(rng, 0.5, 50), paper)
    texture = noise(rng, side, log_uniform(rng, 1.5, 14)) * rng.uniform(0, 0.07)
    holder.layer[..., :3] *= 1 + texture[..., None]
    return holder.layer


def draw_bare_hand(rng: Generator, side: int, pen: Pen, at: Layer) -> Layer:
    """The other hand, which holds the sheet down. Its fingers point at a place, but have no tip."""
    holder = _Holder(rng, side, replace(pen, turn=rng.uniform(0, 7)), at)
    holder.spread_fingers(_skin(rng))
    holder.layer[..., :3] *= 1 + noise(rng, side, log_uniform(rng, 1.5, 14))[..., None] * 0.03
    return holder.layer


def _skin(rng: Generator) -> Layer:
    skin = np.array([rng.uniform(0.35, 0.85), rng.uniform(0.52, 0.86), 1.0])
    skin[:2] = np.sort(skin[:2])
    return skin * rng.uniform(0.25, 1.0) if rng.random() < 0.93 else any_colour(rng)


def cast_shadow(rng: Generator, outline: Layer, foot: Layer, tip: Layer, scale: float) -> Layer:
    """The shadow of an outline, meeting the paper at `foot`, and softer further from it."""
    side, turn = len(outline), rng.normal(0, 0.7) if rng.random() < 0.7 else rng.uniform(-3, 3)
    matrix = cv2.getRotationMatrix2D(tuple(tip), np.degrees(turn), rng.uniform(0.8, 1.4))
    matrix[:, 2] += foot - tip
    shadow = cv2.warpAffine(outline, matrix, (side, side), borderMode=cv2.BORDER_REPLICATE)
    blur = min(log_uniform(rng, 0.2, 5) * scale, 12)
    near = cv2.GaussianBlur(shadow, (0, 0), 0.4 + blur * rng.uniform(0.1, 0.8))
    far = cv2.blur(near, (2 * int(blur) + 1,) * 2)
    y, x = np.ogrid[:side, :side]
    height = np.minimum(np.hypot(x - foot[0], y - foot[1]) / (20 * scale), 1).astype(np.float32)
    return near + (far - near) * height


class _Holder:
    def __init__(self, rng: Generator, side: int, pen: Pen, tip: Layer) -> None:
        self.layer = np.zeros((side, side, 4), np.float32)
        self._rng, self._pen, self._tip = rng, pen, tip
        self._turn = pen.turn
        along = np.array([np.cos(self._turn), np.sin(self._turn)])
        across = np.array([-along[1], along[0]]) * rng.choice((-1, 1))
        self._axes = np.array([along * rng.uniform(0.55, 1.05), across]) * pen.scale
        lamp = np.array([*rng.normal(0, 0.45, 2), 1])
        self.lamp = np.append(lamp / np.linalg.norm(lamp), rng.uniform(0.25, 0.95))

    def _rod(self, ends: list, colour: Layer, gloss: float = 0.0, cut: bool = False) -> None:
        joints = np.array(ends, float)
        joints[:, :2] = self._tip + joints[:, :2] @ self._axes
        joints[:, 2] *= self._pen.scale
        for i in range(len(joints) - 1):
            rod(self.layer, joints[i : i + 2], np.asarray(colour, float), gloss, self.lamp, cut)

    def nib(self, body: Layer) -> tuple[float, float]:
        """Returns where the barrel starts, and its radius."""
        rng, pen = self._rng, self._pen
        steel = np.full(3, rng.uniform(0.25, 0.9)) * rng.uniform(0.92, 1.08, 3)
        point, radius, gloss = max(pen.radius, 0.15), rng.uniform(3, 6), rng.uniform(0, 0.8)
        length, neck = rng.uniform(1, 5), point + rng.uniform(0.1, 0.9)
        colour, cone = (steel if rng.random() < 0.75 else any_colour(rng)), body
        if pen.kind == "chalk":
            colour, cone, neck, radius = pen.ink, pen.ink, rng.uniform(2, 4), rng.uniform(4, 5)
        elif pen.kind == "marker":
            colour, neck, radius = pen.ink, point + rng.uniform(0.1, 2), rng.uniform(3.5, 9)
            cone = body if rng.random() < 0.6 else pen.ink * rng.uniform(0.5, 1.5)
        elif pen.kind == "pencil":
            colour, cone = pen.ink * 0.6, np.array([0.55, 0.72, 0.88]) * rng.uniform(0.7, 1.1)
        elif rng.random() < 0.4:
            cone = steel if rng.random() < 0.6 else any_colour(rng)
        stop = length + rng.uniform(3.5, 16)
        middle, swell = rng.uniform(0.3, 0.7), rng.uniform(0.9, 1.35)
        base = neck + (rng.uniform(0, 1.8) if rng.random() < 0.4 else 0)
        waist = (length + (stop - length) * middle, 0, base + (radius - base) * middle * swell)
        self._rod([(point * rng.uniform(0, 0.7), 0, point), (length, 0, neck)], colour, gloss)
        cut = rng.random() < 0.6
        self._rod([(length + base * (not cut), 0, base), waist], cone, gloss, cut)
        self._rod([waist, (stop, 0, radius)], cone if rng.random() < 0.6 else body, gloss, cut)
        return stop, radius

    def felt(self, body: Layer) -> tuple[float, float]:
        """A blunt block in a stepped holder. Wet felt is much darker than the line it leaves."""
        rng, pen = self._rng, self._pen
        half, length = (
            max(pen.radius * rng.uniform(0.8, 2), rng.uniform(0.8, 2.4)),
            rng.uniform(3, 7),
        )
        colour = pen.ink * log_uniform(rng, 0.15, 1) + rng.uniform(0, 0.15)
        # It is cut square or as a chisel, and writes with the whole end or with one corner.
        chisel, aside = rng.uniform(0, 1.2) * half, rng.uniform(0, max(half - pen.radius, 0))
        block = np.array([(0, -half), (chisel, half), (length + 2, half), (length + 2, -half)])
        block += rng.normal((-pen.radius / 2, aside), 0.1 * half, (4, 2))
        cover = polygon(len(self.layer), self._tip + block @ self._axes)
        over(self.layer, cover, np.append(colour, 1))
        self._tip = self._tip + aside * self._axes[1]
        neck, stop = half + rng.uniform(0.2, 1.5), length + rng.uniform(5, 18)
        wide = neck * rng.uniform(1, 1.5)
        self._rod([(length, 0, neck), (stop, 0, wide)], body, rng.uniform(0, 0.4), cut=True)
        return stop, wide + rng.uniform(0.5, 4)

    def tuft(self, down: bool) -> tuple[float, float]:
        """A brush's hair: pointed in the air, blunt and bent on the paper."""
        rng, half = self._rng, self._pen.radius
        belly, length = max(half * rng.uniform(0.7, 2.2), 2), rng.uniform(14, 34)
        share = np.linspace(0, 1, 7)
        point = half * rng.uniform(0.5, 1) if down else rng.uniform(0.2, 0.9)
        radii = np.interp(share, (0, rng.uniform(0.25, 0.6), 1), (point, belly, 0.85 * belly))
        bend = rng.normal(0, 0.3 if down else 0.05) * length * (1 - (1 - share) ** 3)
        joints = np.column_stack((share * length, bend, radii))
        if down:
            self._rod([(*rng.normal(0, half, 2), point / 2), joints[0]], self._pen.ink)
        self._rod(list(joints), self._pen.ink * rng.uniform(0.7, 1.6), rng.uniform(0, 0.25))
        self._tip = self._tip + bend[-1] * self._axes[1]
        return length, 0.85 * belly

    def barrel(self, start: float, radius: float, body: Layer) -> None:
        rng, side = self._rng, len(self.layer)
        gloss = rng.uniform(0, 0.6)
        self._rod(
            [(start, 0, radius), (rng.uniform(130, 260), 0, radius)],
            body,
            gloss,
            rng.random() < 0.6,
        )
        for _ in range(rng.integers(4)):
            at, wide = start + log_uniform(rng, 1, 60), radius * rng.uniform(1, 1.15)
            band = [(at, 0, wide), (at + log_uniform(rng, 0.4, 20), 0, wide)]
            self._rod(band, any_colour(rng), gloss, cut=True)
        if rng.random() < 0.3:
            at = self._tip + (start + rng.uniform(0, 15)) * self._axes[0]
            words = lettering(rng, side, radius * self._pen.scale, at, self._turn)
            over(self.layer[..., :3], words * (self.layer[..., 3] > 0.99), any_colour(rng))

    def fingers(self, grip: float, skin: Layer, under: bool) -> None:
        rng = self._rng
        if under:
            palm = [(grip + 60, -10, 24), (grip + 110, -10, 36), (grip + 450, -90, 42)]
            self._rod(list(palm + rng.normal(0, (8, 14, 3), (3, 3))), skin)
        for way in (-1, -2, -3)[: rng.integers(1, 4)] if under else (-1, 1):
            x = grip + (abs(way) - 1) * rng.uniform(-8, 16)
            y, spread = way * rng.uniform(3, 12), np.sign(way) * rng.uniform(2, 18)
            end = rng.uniform(3.5, 7)  # a finger that is seen from the side is pointed
            finger = [(x, y, end), (x + 18, y + spread, 8.5), (x + 45, y + 1.6 * spread, 10.5)]
            finger.append((x + 80, y + spread, 13))
            joints = list(finger + rng.normal(0, (2, 2, 0.6), (4, 3)))
            self._rod(joints, skin * rng.uniform(0.85, 1.1), rng.uniform(0, 0.15))
            if rng.random() < 0.3:
                self._rod([(x, y, 3.5), (x + 6, y + spread / 3, 4.2)], skin * 1.1 + 0.05, 0.3)

    def spread_fingers(self, skin: Layer) -> None:
        rng, pitch = self._rng, self._rng.uniform(15, 26)
        self._rod([(90, 0, 38), (140, 0, 32), (450, 0, 42)], skin)
        for way in rng.permutation((-2, -1, 0, 1, 2))[: rng.integers(2, 6)]:
            x, y = 6 + 7 * way**2 * rng.uniform(0.3, 1.3), way * pitch + rng.normal(0, 2)
            end = rng.uniform(4, 7.5)
            finger = [(x, y, end), (x + 16, 0.92 * y, 8), (x + 45, 0.8 * y, 10), (90, 12 * way, 11)]
            self._rod(finger, skin * rng.uniform(0.85, 1.1), rng.uniform(0, 0.15))
            nail = skin * 1.1 + 0.05 if rng.random() < 0.8 else any_colour(rng)
            self._rod([(x - rng.uniform(0, 4), y, 0.5 * end), (x + 5, y, 4.4)], nail, 0.3)

    def machine(self, start: float, paper: Layer) -> None:
        """Plates, struts and screws: a plotter or a robot's arm."""
        rng, side = self._rng, len(self.layer)
        main = paper * rng.uniform(0.8, 1.2) if rng.random() < 0.4 else any_colour(rng)
        # An arm leads out of the picture.
        elbow, thick = (start + rng.uniform(30, 90), rng.normal(0, 8)), log_uniform(rng, 5, 25)
        far = elbow[0] + rng.uniform(100, 700), rng.normal(0, 400), 1.5 * thick
        self._rod(
            [(start + 25, 0, 0.4 * thick), (*elbow, thick), far], main * rng.uniform(0.5, 1.1), 0.2
        )
        for number in range(rng.integers(2, 9)):
            colour = main * rng.uniform(0.7, 1.1) if rng.random() < 0.65 else any_colour(rng)
            x, y = start + number * rng.uniform(0, 12), rng.normal(0, 2 + 2 * number)
            wide, deep = log_uniform(rng, 3, 22), log_uniform(rng, 4, 30)
            if number and rng.random() < 0.5:
                end = (x + log_uniform(rng, 1, 120), y + rng.normal(0, 10), wide / 3)
                self._rod([(x + wide / 3, y, wide / 3), end], colour, rng.uniform(0, 0.5))
                continue
            box = [(x, y - wide), (x, y + wide), (x + deep, y + wide), (x + deep, y - wide)]
            cover = polygon(side, self._tip + (box + rng.normal(0, 1.2, (4, 2))) @ self._axes)
            over(self.layer, cover, np.append(colour, 1))
