"""The hands and their shadows: drawn once, then moved over each frame.

They are drawn for a right hand, in millimetres, with the tip at the origin and the pen along +x.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Picture, Sprite, lay_over
from inktrace.evaluation.simulator._paper import mottle
from inktrace.evaluation.simulator._scene import Colour, Scene

_Limb: TypeAlias = Sequence[tuple[float, float, float]]
"""Joints as x, y and radius; the flesh between two joints is a tapered, round-ended rod."""

_UNDER: tuple[_Limb, ...] = (
    ((21, -3, 6.5), (38, -16, 8), (62, -29, 9.5), (96, -22, 12)),  # middle finger
    ((48, -19, 7), (66, -36, 8.5), (102, -33, 11)),  # ring finger
    ((36, 1, 7), (60, 0, 16), (88, 4, 27), (122, 12, 36), (168, 30, 27), (520, 150, 40)),  # arm
)
_OVER: tuple[_Limb, ...] = (
    ((26, -5, 6.5), (42, -13, 8), (63, -21, 9.5), (100, -15, 13)),  # index finger
    ((31, 9, 7.5), (54, 21, 10), (86, 30, 13), (122, 30, 19)),  # thumb
)
_HOLDING: tuple[_Limb, ...] = (
    ((7, 0, 7), (32, -2, 8), (58, -2, 9), (88, 0, 12)),  # index finger
    ((12, -19, 7), (38, -21, 8), (62, -20, 9), (90, -16, 12)),  # middle finger
    ((28, -37, 6.5), (56, -37, 8), (94, -30, 11)),  # ring finger
    ((48, 30, 8), (76, 30, 10), (118, 18, 16)),  # thumb
    ((100, -10, 30), (130, -4, 35), (176, 12, 27), (520, 120, 40)),  # arm
)
_OVER_THE_TIP = -36.0  # the grip at which the fingers hide it
_STEEL: Colour = (150, 148, 146)
_WOOD: Colour = (150, 190, 220)
_TOP, _BOTTOM, _LEFT = -70.0, 215.0, -22.0
_SHARPEST = 900
"""The pen is drawn at most this many pixels long, and the hand at a third of its sharpness."""


def draw_hand(scene: Scene, scale: float, reach: float, rng: Generator) -> tuple[Sprite, Sprite]:
    """The hand, with premultiplied alpha, and the light that its shadow takes away.

    `scale` is the camera's pixels per millimetre; nothing is drawn past `reach` from the tip.
    """
    fine = _Canvas(min(scale, _SHARPEST / min(reach, 130)), reach)
    coarse = _Canvas(fine.scale / 3, reach)
    # A brush is held far from its tip.
    grip = {"brush": 62.0, "marker": 6.0}.get(scene.tool, 0.0) + rng.uniform(-2, 3)
    picture = np.zeros((*fine.shape, 4), np.uint8)
    lay_over(picture, cv2.resize(_flesh(coarse, _UNDER, grip, scene, 0.8, rng), fine.shape[::-1]))
    for limb, colour, gloss in _pen_parts(scene):
        box, height, alpha = fine.rod(limb)
        if alpha.size:
            if scene.pale_pen:
                layer = _lit(height / 8, alpha, fine.scale, scene.paper, 0.0, albedo=1.055)
            else:
                layer = _lit(height, alpha, fine.scale, colour, gloss)
            lay_over(picture[box], layer)
    over, grip = (_UNDER + _OVER, _OVER_THE_TIP) if scene.hides_tip else (_OVER, grip)
    lay_over(picture, cv2.resize(_flesh(coarse, over, grip, scene, 1.0, rng), fine.shape[::-1]))
    return Sprite(picture, fine.to_mm), _shadow(picture, coarse, scene)


def draw_holding_hand(
    scene: Scene, scale: float, reach: float, rng: Generator
) -> tuple[Sprite, Sprite]:
    """The same for a hand that lies flat, with the tip of its index finger at the origin."""
    canvas = _Canvas(min(scale, _SHARPEST / min(reach, 130)) / 2, reach)
    picture = _flesh(canvas, _HOLDING, 0.0, scene, 0.95, rng)
    return Sprite(picture, canvas.to_mm), _shadow(picture, canvas, scene)


def _shadow(picture: Picture, coarse: "_Canvas", scene: Scene) -> Sprite:
    outline = cv2.resize(picture[..., 3], coarse.shape[::-1], interpolation=cv2.INTER_AREA)
    near, far = (
        cv2.GaussianBlur(outline, (0, 0), max(0.4, scene.shadow_blur_mm * coarse.scale * share))
        for share in (0.2, 1.0)
    )
    # The tip is on the paper, so its shadow is sharp; the higher a thing, the softer.
    height = np.clip(coarse.x / 35, 0, 1)
    darkness = (scene.shadow * (near * (1 - height) + far * height)).astype(np.uint8)
    return Sprite(cv2.merge([darkness] * 4), coarse.to_mm)


def _pen_parts(scene: Scene) -> list[tuple[_Limb, Colour, float]]:
    """Each part with its colour and gloss, from the tip up."""
    half, ink, body = scene.line_mm / 2, scene.ink, scene.pen
    if scene.tool == "brush":
        tuft = ((-1.5, 0, 0.5), (4, 0, 0.8 * half), (14, 0, 1.15 * half), (26, 0, 0.95 * half))
        return [(tuft, ink, 0.15), (((28, 0, half), (210, 0, 0.9 * half)), body, 0.2)]
    if scene.tool == "marker":
        barrel = ((8, 0, 2.8), (13, 0, 4), (20, 0, 6.5), (120, 0, 6.5))
        return [(((0.3, 0, half), (6, 0, 2.2)), ink, 0.0), (barrel, body, 0.4)]
    if scene.tool == "chalk":
        return [(((0.5, 0, half), (5, 0, 4.2), (62, 0, 4.8)), body, 0.0)]
    if scene.tool == "pencil":
        return [
            (((3.5, 0, 0.85), (17, 0, 3.5)), _WOOD, 0.0),
            (((0, 0, 0.25), (3, 0, 0.85)), (60, 58, 58), 0.3),
            (((19, 0, 3.7), (135, 0, 3.7)), body, 0.25),
        ]
    return [
        (((0, 0, 0.3), (2.5, 0, 0.7), (7, 0, 2)), _STEEL, 0.6),
        (((7.5, 0, 2.1), (16, 0, 4.2), (118, 0, 4.5)), body, 0.45),
    ]


class _Canvas:
    def __init__(self, scale: float, reach: float) -> None:
        self.scale = scale
        spans = (min(_BOTTOM, 30 + 0.45 * reach) - _TOP, reach - _LEFT)
        self.shape = (round(spans[0] * scale), round(spans[1] * scale))
        # Canvases of any sharpness cover exactly the same millimetres.
        down, across = spans[0] / self.shape[0], spans[1] / self.shape[1]
        self.y = (_TOP + (np.arange(self.shape[0]) + 0.5) * down).astype(np.float32)
        self.x = (_LEFT + (np.arange(self.shape[1]) + 0.5) * across).astype(np.float32)
        self.to_mm = np.array([[across, 0, self.x[0]], [0, down, self.y[0]], [0, 0, 1]])

    def rod(self, limb: _Limb) -> tuple[tuple[slice, slice], NDArray, NDArray]:
        """The box around a limb, and in it the limb's height and coverage."""
        joints = np.array(limb)
        margin = joints[:, 2:] + 2 / self.scale
        low, high = (joints[:, :2] - margin).min(axis=0), (joints[:, :2] + margin).max(axis=0)
        columns = slice(*np.searchsorted(self.x, (low[0], high[0])))
        rows = slice(*np.searchsorted(self.y, (low[1], high[1])))
        x, y = self.x[columns], self.y[rows, None]
        squared = np.zeros((len(y), len(x)), np.float32)
        depth = np.full_like(squared, -np.inf)
        for (x0, y0, r0), (x1, y1, r1) in pairwise(limb):
            dx, dy = x1 - x0, y1 - y0
            share = np.clip(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0, 1)
            distance = np.sqrt((x - x0 - share * dx) ** 2 + (y - y0 - share * dy) ** 2)
            radius = r0 + share * (r1 - r0)
            squared = np.maximum(squared, radius**2 - distance**2)
            depth = np.maximum(depth, radius - distance)
        return (rows, columns), np.sqrt(squared), np.clip(depth * self.scale + 0.5, 0, 1)


def _flesh(
    canvas: _Canvas, limbs: Sequence[_Limb], grip: float, scene: Scene, light: float, rng: Generator
) -> Picture:
    height, alpha = np.zeros((2, *canvas.shape), np.float32)
    for limb in limbs:
        box, rise, cover = canvas.rod([(x + grip, y, radius) for x, y, radius in limb])
        height[box] = np.maximum(height[box], rise)
        alpha[box] = np.maximum(alpha[box], cover)
    smooth = cv2.GaussianBlur(height, (0, 0), 0.8 * canvas.scale)
    blotches = mottle(canvas.shape, 9 * canvas.scale, rng) + mottle(canvas.shape, 2, rng) / 2
    return _lit(smooth, alpha, canvas.scale, scene.skin, 0.05, light * (1 + 0.025 * blotches))


def _lit(
    height: NDArray,
    alpha: NDArray,
    scale: float,
    colour: Colour,
    gloss: float,
    albedo: NDArray | float = 1.0,
) -> Picture:
    """Shade a surface from its height, under a lamp a little to one side."""
    across, down = (cv2.Sobel(height, -1, *way, scale=scale / 8) for way in ((1, 0), (0, 1)))
    facing = (0.92 + 0.15 * across + 0.36 * down) / np.sqrt(1 + across**2 + down**2)
    facing = np.clip(facing, 0, 1)
    matte, shine = (0.4 + 0.6 * facing) * albedo * alpha, 255 * gloss * facing**32 * alpha
    channels = [np.minimum(matte * level + shine, 255 * alpha) for level in colour]
    return cv2.convertScaleAbs(cv2.merge([*channels, 255 * alpha]))
