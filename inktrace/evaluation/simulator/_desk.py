"""The desk under the sheet, and the things that lie about on it."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Matrix, Picture, spread_out
from inktrace.evaluation.simulator._lettering import (
    PHRASES,
    draw_lines,
    draw_shape,
    lettered,
    rectangle,
)
from inktrace.evaluation.simulator._motion import pose_matrix
from inktrace.evaluation.simulator._paper import mottle, tinted
from inktrace.evaluation.simulator._scene import Colour, Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import project

_CABLE = (28, 26, 26)
_SHARPEST = 1280
"""Pixels along the view: a larger frame gets no more detail, which bounds the memory."""
_SPAN = 1.8
"""The desk's side, in lengths of the view."""


def still_desk(scene: Scene, rng: Generator) -> Picture:
    """Wood, with a dark cable lying on it, as a camera at rest sees it."""
    width, height = scene.size
    picture = _wood(width, height, rng)
    middle, axes = (width // 2, height // 2), (int(0.52 * width), int(0.53 * height))
    cv2.ellipse(picture, middle, axes, 0, 0, 360, (*_CABLE, 255), height // 60, cv2.LINE_AA)
    return picture


class Desk:
    """A desk that reaches past the view, so that it can be seen from anywhere."""

    def __init__(self, script: Script, scene: Scene, rng: Generator) -> None:
        self._frame, self._rng = scene.size, rng
        scale = min(script.pixels_per_mm, _SHARPEST / max(script.view))
        self._view = np.multiply(script.view, scale)
        self._unit = float(self._view.min())
        side = round(_SPAN * self._view.max())
        self._middle = side / 2
        self._to_mm = np.array([[1, 0, -side / 2], [0, 1, -side / 2], [0, 0, scale]]) / scale
        self._picture = _wood(side, side, rng)
        self._cable(self._spot(-0.47, 0, np.pi / 2))
        if scene.clutter:
            self._note(self._spot(-0.33, -0.38), 0.11)
            self._note(self._spot(0.4, 0.4), 0.09)
            self._cable(self._spot(0, -0.36))
            self._mug(self._spot(0.38, -0.3))
            self._calculator(self._spot(-0.08, 0.5))
            self._pencil(self._spot(0.4, 0.02, 1.2))
        self._picture = cv2.GaussianBlur(self._picture, (0, 0), 0.7)

    def seen(self, view: Matrix) -> Picture:
        """A new picture. `view` takes millimetres on the desk to pixels of the frame."""
        return spread_out(self._picture, view @ self._to_mm, self._frame)

    def _spot(self, x: float, y: float, turn: float = 0.0) -> Matrix:
        """Near a place given in shares of the view. Things are measured in its shorter side."""
        place = self._middle + self._view * self._rng.normal((x, y), 0.015)
        pose = pose_matrix(np.append(place, self._rng.normal(turn, 0.2)))
        return pose @ np.diag((self._unit, self._unit, 1))

    def _line(self, spot: Matrix, points: ArrayLike, colour: Colour, width: float) -> None:
        draw_lines(self._picture, [project(spot, points)], colour, width * self._unit)

    def _cable(self, spot: Matrix) -> None:
        along = np.linspace(-1.4, 1.4, 120)
        across = 0.05 * np.sin(np.outer(along, (4, 9)) + self._rng.uniform(0, 7, 2)) @ (1, 0.4)
        self._line(spot, np.column_stack((along, across)), _CABLE, 0.014)

    def _note(self, spot: Matrix, size: float) -> None:
        draw_shape(self._picture, project(spot, rectangle(-0.3, -0.2, 0.3, 0.2)), (214, 228, 232))
        for row, phrase in enumerate(self._rng.permutation(PHRASES)[:3]):
            for stroke in lettered(phrase[:5], (-0.27, 0.12 * row - 0.18), size):
                self._line(spot, stroke, (96, 48, 36), 0.004)

    def _mug(self, spot: Matrix) -> None:
        self._line(spot, [(0, 0), (0.17, 0)], (190, 194, 196), 0.04)
        for width, colour in (
            (0.25, (205, 208, 210)),
            (0.21, (150, 154, 158)),
            (0.18, (22, 38, 62)),
        ):
            self._line(spot, [(0, 0), (0, 0)], colour, width)

    def _calculator(self, spot: Matrix) -> None:
        draw_shape(self._picture, project(spot, rectangle(-0.2, -0.15, 0.2, 0.15)), (48, 44, 42))
        for column, row in np.ndindex(6, 4):
            x, y = 0.06 * column - 0.175, 0.07 * row - 0.13
            key = project(spot, rectangle(x, y, x + 0.048, y + 0.05))
            draw_shape(self._picture, key, (176, 174, 170))

    def _pencil(self, spot: Matrix) -> None:
        draw_shape(
            self._picture,
            project(spot, [(-0.2, -0.014), (-0.27, 0), (-0.2, 0.014)]),
            (150, 190, 220),
        )
        draw_shape(self._picture, project(spot, rectangle(-0.2, -0.014, 0.2, 0.014)), (50, 50, 190))


def _wood(width: int, height: int, rng: Generator) -> Picture:
    fibres = cv2.resize(mottle((height, width // 24), height / 120, rng), (width, height))
    return tinted(1 + 0.08 * fibres, (62, 92, 128))
