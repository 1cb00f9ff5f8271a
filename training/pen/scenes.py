"""Random pictures of writing, with their answers.

They are not meant to look real, but to vary more than real ones do, so that all the network can
rely on is what they share: a pointed thing in front of thin marks on a plain surface.
"""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
import skimage.data
from numpy.random import Generator

from inktrace.recognition import load_pack
from training.pen.painting import (
    Layer,
    any_colour,
    lettering,
    line,
    log_uniform,
    noise,
    over,
    polygon,
    rod,
)
from training.pen.pens import Pen, cast_shadow, draw_bare_hand, draw_pen

# Those in scikit-image's wheel that are CC0 or in the public domain.
_PHOTOGRAPHS = ("astronaut", "brick", "camera", "chelsea", "coffee", "grass", "gravel", "rocket")


@dataclass(frozen=True)
class Sample:
    """One picture and its answers."""

    picture: Layer
    """Shape (side, side, 6), uint8: the picture, then the same place a moment earlier."""
    shares: Layer
    """Shape (side / 2, side / 2, 3), uint8: how much is mark, hand or pen, and clutter."""
    tip: tuple[float, float]
    """x and y; far outside the picture if there is none."""


def make_sample(rng: Generator, side: int) -> Sample:
    """A picture `side` pixels square."""
    scale = log_uniform(rng, 0.45, 2.2) if rng.random() < 0.75 else log_uniform(rng, 1.8, 7.5)
    paper, pen = _materials(rng, scale)
    picture = _paper(rng, side, paper)
    tip = rng.uniform(0.15, 0.85, 2) * side
    if rng.random() < 0.06:
        tip = rng.uniform(-0.8, 1.8, 2) * side
    elif rng.random() < 0.08:  # only the tip reaches into the picture
        up = np.exp(1j * pen.turn)
        up *= side / 2 / max(abs(up.real), abs(up.imag)) - rng.uniform(2, 12) * pen.scale
        tip = side / 2 + np.array([up.real, up.imag])
    down, has_pen = rng.random() < 0.6, rng.random() < 0.88
    marks = _print(rng, picture, scale)
    written, earlier, travel = _write(rng, picture, pen, tip, down)
    pictures = [picture, earlier]
    clutter = np.zeros_like(marks)
    if rng.random() < (0.75 if scale < 2.5 or not has_pen else 0.2):
        clutter, things = _clutter(rng, side, tip, scale, not has_pen and rng.random() < 0.5)
        over(picture, clutter, things)
        over(
            earlier, clutter, _moved(things, rng.normal(0, 3, 2)) if rng.random() < 0.2 else things
        )
    if rng.random() < 0.4:
        things = _things(rng, side, tip, scale)
        for each, layer in zip(
            pictures, (things, _moved(things, rng.normal(0, 0.7, 2))), strict=True
        ):
            each[:] = each * (1 - layer[..., 3:]) + layer[..., :3]
        clutter = np.maximum(clutter, things[..., 3])
    hand = np.zeros_like(marks)
    if rng.random() < (0.06 if has_pen else 0.35):
        hand = _add_bare_hand(rng, pictures, pen, tip if has_pen else None)
    if has_pen:
        hand = np.maximum(hand, _add_pen(rng, pictures, pen, tip, down, paper, travel))
    marks = np.maximum(marks, written) * (1 - clutter)
    shares = np.dstack((marks * (1 - hand), hand, clutter * (1 - hand)))
    if rng.random() < 0.07:  # past the edge of a frame, its last row is repeated
        edge = int(np.clip(tip[1] + rng.uniform(4, side / 2), side / 2, side - 1))
        for each in *pictures, shares:
            each[edge:] = each[edge]
    # The earlier frame is aligned well as a rule, but not always.
    error = rng.choice((0.05, 0.3, 1.2, 6), p=(0.35, 0.35, 0.23, 0.07))
    pictures[1] = _moved(earlier, rng.normal(0, error, 2), rng.normal(0, error / 3))
    _light(rng, pictures)
    if rng.random() < 0.15:
        shares += ((0, 0, 1) - shares) * _lay_inset(rng, pictures, tip)[..., None]
    shares = cv2.resize(shares, (side // 2, side // 2), interpolation=cv2.INTER_AREA)
    x, y = tip if has_pen and tip.min() > 0 and tip.max() < side - 1 else (-99, -99)
    return Sample(_photograph(rng, pictures, paper), (255 * shares).astype(np.uint8), (x, y))


def _light(rng: Generator, pictures: list[Layer]) -> None:
    """A lamp to one side, a lens that darkens the corners, and the writer's own moving shadow."""
    side = len(pictures[0])
    y, x = (np.indices((side, side), np.float32) - rng.uniform(0, side, (2, 1, 1))) / side
    light = np.exp(-(x * x + y * y) * rng.random() ** 2, dtype=np.float32)
    soft = log_uniform(rng, 0.3, 5)
    shadow = (soft * (noise(rng, side, log_uniform(rng, 50, 200)) - rng.uniform(0, 1.5))).clip(0, 1)
    shadow *= rng.uniform(0, 0.5) * (rng.random() < 0.4)
    for picture in pictures:
        picture *= (light * (1 - _moved(shadow, rng.normal(0, 3, 2))))[..., None]


def _lay_inset(rng: Generator, pictures: list[Layer], tip: Layer) -> Layer:
    """A panel with large print, in a corner or along an edge. Returns its cover."""
    side = len(pictures[0])
    size = side * rng.permutation((rng.uniform(0.12, 0.3), min(rng.uniform(0.15, 1.5), 1)))
    low = (side - size) * rng.integers(2, size=2)
    cover = polygon(side, low + np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * size)
    cover *= not cover[tuple(tip[::-1].clip(0, side - 1).astype(int))]
    words = lettering(
        rng, side, min(size) * rng.uniform(0.3, 0.9), np.add(low, (2, 0.8 * size[1])), 0
    )
    ground, colour = np.ones(3) if rng.random() < 0.5 else any_colour(rng), any_colour(rng)
    for picture in pictures:
        over(picture, cover, ground)
        over(picture, cover * words, colour)
    return cover


def _moved(layer: Layer, shift: Layer, degrees: float = 0.0) -> Layer:
    matrix = cv2.getRotationMatrix2D((len(layer) / 2,) * 2, degrees, 1)
    matrix[:, 2] += shift
    return cv2.warpAffine(layer, matrix, layer.shape[:2], borderMode=cv2.BORDER_REPLICATE)


def _materials(rng: Generator, scale: float) -> tuple[Layer, Pen]:
    kind = rng.choice(("pen", "pencil", "marker", "brush"), p=(0.47, 0.12, 0.27, 0.14))
    paper = rng.uniform(0.5, 0.95) * (1 - rng.random(3) * rng.choice((0.06, 0.15, 0.3, 0.6)))
    ink = rng.uniform(0.02, 0.3) * paper
    if kind == "pencil":
        ink = rng.uniform(0.3, 0.7) * paper
    elif rng.random() < (0.1 if kind == "brush" else 0.4):
        ink = rng.permutation((rng.uniform(0.4, 0.95), *rng.uniform(0.05, 0.5, 2))) * paper
        ink += (paper - ink) * rng.uniform(0, 0.5) * (kind == "marker")
    if rng.random() < 0.1:
        paper = rng.uniform(0.08, 0.3) * rng.uniform(0.6, 1.3, 3)
        ink = rng.uniform(0.5, 0.95) * rng.uniform(0.75, 1.05, 3)
        kind = "chalk" if rng.random() < 0.4 else kind
    low, high = {"brush": (1.0, 5), "marker": (0.35, 1.3), "chalk": (0.4, 2)}.get(
        kind, (0.13, 0.45)
    )
    scale = log_uniform(rng, 0.35, 3.0) if kind == "brush" else scale
    radius = np.clip(log_uniform(rng, low, high) * scale, 0.3, 6) / scale
    return paper, Pen(str(kind), ink, radius, scale, rng.uniform(0, 2 * np.pi))


def _paper(rng: Generator, side: int, colour: Layer) -> Layer:
    shade = 1 + noise(rng, side, log_uniform(rng, 1, 4)) * log_uniform(rng, 0.002, 0.03)
    shade += noise(rng, side, log_uniform(rng, 15, 100)) * log_uniform(rng, 0.005, 0.07)
    if rng.random() < 0.15:  # creases and fibres
        shade += (
            np.rot90(noise(rng, side, log_uniform(rng, 1.5, 8), 20), int(rng.integers(2))) * 0.02
        )
    return shade[..., None] * colour.astype(np.float32)


def _print(rng: Generator, picture: Layer, scale: float) -> Layer:
    """Ruling, dots and type."""
    side, turn = len(picture), rng.uniform(0, np.pi) if rng.random() < 0.6 else rng.normal(0, 0.03)
    cover = np.zeros((side, side), np.float32)
    if rng.random() < 0.3:
        y, x = np.ogrid[:side, :side]
        pitch, half = rng.uniform(5, 18) * max(scale, 1.2), rng.uniform(0.3, 1.1)
        one, other = (
            np.clip(half + 0.5 - abs((x * np.cos(a) + y * np.sin(a) + 50) % pitch - 2), 0, 1)
            for a in (turn, turn + np.pi / 2)
        )
        dashed = other * (np.sin((x * np.cos(turn) + y * np.sin(turn)) * rng.uniform(0.5, 1)) > 0)
        choices = one, one, np.maximum(one, other), np.maximum(one, dashed), one * other
        cover += choices[rng.integers(5)]
    if rng.random() < 0.12:
        at = rng.uniform((-20, 0), side)
        cover = np.maximum(cover, lettering(rng, side, log_uniform(rng, 6, 30), at, turn))
    strength = rng.uniform(0.1, 0.7)
    over(picture, cover * strength, rng.uniform(0, 0.8, 3))
    return cover * min(3 * strength, 1)


def _write(
    rng: Generator, picture: Layer, pen: Pen, tip: Layer, down: bool
) -> tuple[Layer, Layer, Layer]:
    """A line of characters, as far as the stroke that the pen is at or has just left.

    Returns the ink's cover, the picture of a moment before, and the way back to the tip then.
    """
    pack, side, radius = load_pack(), len(picture), pen.radius * pen.scale
    size = max(radius, 0.5) * log_uniform(rng, *((12, 40) if pen.kind == "brush" else (22, 150)))
    turn = np.exp(1j * rng.uniform(0, 2 * np.pi))
    strokes = []
    for place in range(3):
        form = rng.integers(len(pack.codes))
        for stroke in range(pack.first_stroke[form], pack.first_stroke[form + 1]):
            points = pack.points[pack.first_point[stroke] : pack.first_point[stroke + 1]] @ (1, 1j)
            strokes.append((points + place * 0.9 + rng.normal(0, 0.015, 2) @ (1, 1j)) * size * turn)
        if place == 1:
            first = len(strokes)
    last = int(rng.integers(first, len(strokes)))
    written = strokes[rng.choice((0, 0, first, last)) : last + 1]
    written[-3:] = [_dense(stroke) for stroke in written[-3:]]
    if rng.random() < (0.75 if down else 0.05):
        written[-1] = written[-1][: rng.integers(1, len(written[-1]) + 1)]
    # The hardest case: a stroke that runs into the pen, and looks like a long nib.
    if rng.random() < 0.3 and abs(heading := written[-1][-1] - written[-1][0]) > 0:
        spin = np.exp(1j * (pen.turn + rng.normal(0, 0.3))) * abs(heading) / heading
        written, strokes = ([each * spin for each in lines] for lines in (written, strokes))
    gap = 0 if down else log_uniform(rng, 0.04, 0.7) * size * np.exp(1j * rng.uniform(0, 7))
    shift = tip @ (1, 1j) - written[-1][-1] + gap
    if rng.random() < 0.3:  # joined strokes, or writing on all sides
        written = [np.concatenate(written[i : i + 2]) for i in range(0, len(written), 2)]
    elif rng.random() < 0.2:
        written = [stroke + size * turn * 1j for stroke in strokes] + written
    since = int(log_uniform(rng, 1, 50)) if down or rng.random() < 0.6 else 0
    before = list(written)
    while before and since >= len(before[-1]):
        since -= len(before.pop())
    before[-1:] = [stroke[: len(stroke) - since] for stroke in before[-1:]]
    back = (before[-1][-1] if before else written[0][0]) - written[-1][-1] + gap
    if rng.random() < 0.4:
        back += log_uniform(rng, 2, 50) * np.exp(1j * rng.uniform(0, 7))

    def cover_of(lines: list[Layer], radius: float) -> Layer:
        cover = np.zeros((side, side), np.float32)
        for each in lines:
            points = np.concatenate((each, each[-1:])) + shift
            swell = np.sin(np.arange(len(points)) * (4 / len(each)) + rng.uniform(0, 6))
            radii = radius * (1 + swell * (0.35 if pen.kind == "brush" else 0.12))
            line(cover, points.view(float).reshape(-1, 2), radii)
        return cover

    model = np.zeros((side, side), np.float32)
    if rng.random() < 0.1:
        offset = rng.normal(0, radius, 2) @ (1, 1j)
        model = cover_of([stroke + offset for stroke in strokes], radius * rng.uniform(1, 2.6))
        over(picture, model * rng.uniform(0.2, 0.5), np.array([0.2, 0.2, rng.choice((0.2, 0.9))]))
    cover, earlier = cover_of(written, radius), picture.copy()
    grain = np.clip(0.95 + noise(rng, side, rng.uniform(1, 3)) * log_uniform(rng, 0.01, 0.25), 0, 1)
    over(picture, cover * grain, pen.ink)
    over(earlier, np.minimum(cover, cover_of(before, 1.6 * radius)) * grain, pen.ink)
    return np.maximum(cover, model), earlier, np.array([back.real, back.imag])


def _dense(stroke: Layer) -> Layer:
    along = np.append(0, np.cumsum(np.abs(np.diff(stroke))))
    return np.interp(np.linspace(0, along[-1], 16), along, stroke)


def _clutter(
    rng: Generator, side: int, tip: Layer, scale: float, everywhere: bool
) -> tuple[Layer, Layer]:
    """The cover and picture of the desk and things lying about; none of it is under the tip."""
    y, x = np.ogrid[:side, :side]
    x, y = (x - tip[0]).astype(np.float32), (y - tip[1]).astype(np.float32)
    cover, turn = np.full((side, side), everywhere, np.float32), rng.uniform(0, 7)
    for edge in range(rng.integers(1, 5)):
        angle = turn + edge * np.pi / 2 + rng.normal(0, 0.2)
        beyond = x * np.cos(angle) + y * np.sin(angle) - 7 - scale * log_uniform(rng, 8, 130)
        cover = np.maximum(cover, np.clip(beyond, 0, 1).astype(np.float32))
    if rng.random() < 0.45:
        photograph = _photograph_of(str(rng.choice(_PHOTOGRAPHS)))
        span = int(min(side * log_uniform(rng, 0.6, 4), *photograph.shape[:2]))
        top, left = rng.integers(np.array(photograph.shape[:2]) - span + 1)
        desk = cv2.resize(photograph[top : top + span, left : left + span], (side, side))
        desk = np.rot90(desk, int(rng.integers(4)))[..., rng.permutation(3)] * rng.uniform(0.3, 1.2)
    else:
        fibres = noise(rng, side, log_uniform(rng, 1, 10), log_uniform(rng, 1, 30))
        wood = np.array([0.35, 0.55, 0.8]) * rng.uniform(0.3, 1.1)
        colour = wood if rng.random() < 0.35 else any_colour(rng) * rng.uniform(0.3, 1)
        desk = (1 + fibres[..., None] * log_uniform(rng, 0.03, 0.25)) * colour.astype(np.float32)
        desk = np.rot90(desk, int(rng.integers(2)))
    things = np.dstack((desk, np.ones_like(cover))).astype(np.float32)
    for _ in range(int(log_uniform(rng, 1.5, 20)) - 1):
        at, size = rng.uniform(0, side, 2), log_uniform(rng, 5, side / 2)
        if rng.random() < 0.5:
            way = np.exp(1j * rng.uniform(0, 7)) * size
            box = np.array([0, 1, 1 + 1j, 1j]) * way + rng.normal(0, size / 8, 4)
            shape = polygon(side, at + np.column_stack((box.real, box.imag)))
            over(things[..., :3], shape, any_colour(rng))
        else:
            radius = log_uniform(rng, 0.5, 10)
            ends = np.array([(*at, radius), (*at + rng.normal(0, 2 * size, 2), radius)])
            lamp = np.array([0.3, 0.3, 0.9, rng.random()])
            rod(things, ends, any_colour(rng), rng.uniform(0, 0.5), lamp, rng.random() < 0.5)
    return cover, things[..., :3]


def _things(rng: Generator, side: int, tip: Layer, scale: float) -> Layer:
    """Clips, weights and rulers that lie on the sheet: pointed, perhaps, but no pens."""
    layer = np.zeros((side, side, 4), np.float32)
    for _ in range(rng.integers(1, 4)):
        at, turn = rng.uniform(0, side, 2) @ (1, 1j), np.exp(1j * rng.uniform(0, 7))
        wide, colour = scale * log_uniform(rng, 3, 15) + 2, any_colour(rng) * rng.choice((0.3, 1))
        box = np.array([0, 1, 1 + 1j, 1j]) + rng.normal(0, 0.12, 4)
        box = at + (box.real * log_uniform(rng, 1, 12) + 1j * box.imag) * wide * turn
        thing = np.zeros_like(layer)
        over(thing, polygon(side, np.column_stack((box.real, box.imag))), np.append(colour, 1))
        for _ in range(rng.choice((0, 0, 3, 6))):
            ends = at + (rng.normal(0, 0.7 * wide, (2, 2)) @ (1, 1j))
            wire = np.column_stack((ends.real, ends.imag, rng.uniform(0.5, 2, 2)))
            rod(thing, wire, any_colour(rng), 0.6, np.array([0.3, 0.3, 0.9, 0.4]), False)
        x, y = tip.clip(0, side - 1).astype(int)
        if not thing[max(y - 8, 0) : y + 9, max(x - 8, 0) : x + 9, 3].any():
            layer = layer * (1 - thing[..., 3:]) + thing
    return layer


@cache
def _photograph_of(name: str) -> Layer:
    picture = getattr(skimage.data, name)().astype(np.float32) / 255
    return np.dstack([picture] * 3) if picture.ndim == 2 else picture


def _add_bare_hand(rng: Generator, pictures: list[Layer], pen: Pen, tip: Layer | None) -> Layer:
    side = len(pictures[0])
    at = rng.uniform(0.1, 0.9, 2) * side
    layer = draw_bare_hand(rng, side, pen, at)
    outline = np.ascontiguousarray(layer[..., 3])
    if tip is not None and outline[tuple(tip[::-1].clip(0, side - 1).astype(int))]:
        return np.zeros_like(outline)
    shadow = cast_shadow(rng, outline, at + rng.normal(0, 2 * pen.scale, 2), at, pen.scale)
    layer[..., 3] += (1 - outline) * shadow * rng.uniform(0, 0.5)
    moved = _moved(layer, rng.normal(0, rng.choice((0.2, 3, 12)), 2))
    for picture, each in zip(pictures, (layer, moved), strict=True):
        picture[:] = picture * (1 - each[..., 3:]) + each[..., :3]
    return outline


def _add_pen(
    rng: Generator,
    pictures: list[Layer],
    pen: Pen,
    tip: Layer,
    down: bool,
    paper: Layer,
    back: Layer,
) -> Layer:
    layer = draw_pen(rng, len(pictures[0]), pen, tip, down, paper)
    if rng.random() < 0.5:
        travel = int(log_uniform(rng, 1.5, 6 if down else 12)) | 1
        smear, way = np.zeros((travel + 2,) * 2, np.float32), rng.normal(0, 1, 2)
        ends = (travel + 1) / 2 + np.outer((-0.5, 0.5), way / np.hypot(*way)) * (travel - 1)
        line(smear, ends, np.full(2, 0.5))
        layer = cv2.filter2D(layer, -1, smear / smear.sum(), borderType=cv2.BORDER_REPLICATE)
    if rng.random() < 0.15:
        layer = cv2.GaussianBlur(layer, (0, 0), rng.uniform(0.5, 1.8))
    outline = np.ascontiguousarray(layer[..., 3])
    light = np.ones_like(layer)
    for _ in range(rng.choice((0, 1, 1, 1, 1, 1, 2, 2))):
        way = np.exp(1j * rng.uniform(0, 7)) * (0 if down else log_uniform(rng, 0.5, 8) * pen.scale)
        shadow = cast_shadow(rng, outline, tip + np.array((way.real, way.imag)), tip, pen.scale)
        depth = rng.uniform(0.08, rng.choice((0.55, 0.55, 0.88))) * rng.uniform(0.9, 1.1, 4)
        light *= 1 - shadow[..., None] * depth.astype(np.float32)
    light *= 1 - outline[..., None]
    pictures[0][:] = pictures[0] * light[..., :3] + layer[..., :3]
    if rng.random() < 0.93:
        back, turn = (back, rng.normal(0, 1)) if rng.random() < 0.9 else (back * 0, 0)
        light, layer = (_moved(each, back, turn)[..., :3] for each in (light, layer))
        pictures[1][:] = pictures[1] * light + layer
    return outline


def _photograph(rng: Generator, pictures: list[Layer], paper: Layer) -> Layer:
    """What lens, sensor and codec do: much the same to each picture."""
    side, blur, taken = len(pictures[0]), log_uniform(rng, 0.3, 1.3), []
    sharpening = rng.uniform(0.3, 1.5) * (rng.random() < 0.25)
    gain = rng.uniform(0.9, 1.1, 3) * 255 * (rng.uniform(0.7, 1.25) if rng.random() < 0.85 else 0.4)
    if (
        paper.min() > 0.4 and rng.random() < 0.15
    ):  # a phone exposes for the room, and paper burns out
        gain = rng.uniform(0.95, 1.05, 3) * 255 * rng.uniform(0.92, 1.2) / paper.mean()
    grain, grey, quality = log_uniform(rng, 0.3, 4.5), rng.random() < 0.12, rng.integers(20, 125)
    for picture in pictures:
        picture = cv2.GaussianBlur(picture, (0, 0), blur * np.exp(rng.normal(0, 0.15)))
        if sharpening:
            soft = cv2.GaussianBlur(picture, (0, 0), 1.5)
            picture = cv2.addWeighted(picture, 1 + sharpening, soft, -sharpening, 0)
        picture = picture * (gain * rng.normal(1, 0.03)).astype(np.float32)
        picture = picture + noise(rng, side, rng.uniform(1, 2))[..., None] * grain
        picture = np.asarray(picture.clip(0, 255), np.uint8)
        if grey:
            picture = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)
        if quality < 95:
            jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, int(quality)))[1]
            picture = np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_COLOR))
        taken.append(picture)
    return np.dstack(taken)
