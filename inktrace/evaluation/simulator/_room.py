"""A room with no sheet in it, seen by a camera that is carried along its wall."""

import numpy as np
from numpy.random import Generator

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Matrix, Picture, lay_over, shift, spread_out
from inktrace.evaluation.simulator._lettering import (
    PHRASES,
    draw_lines,
    draw_shape,
    lettered,
    rectangle,
)
from inktrace.evaluation.simulator._paper import mottle, tinted
from inktrace.evaluation.simulator._scene import Colour, Scene

_HEIGHT, _LENGTH = 600, 2400
"""Of the wall, in pixels of its own picture. It repeats without end."""
_PACE = 170.0
"""Those pixels a second."""
_PARALLAX = 1.9
"""How much faster near things pass, so that no one homography explains the picture."""


class Room:
    """Shelves, signs and pipes on a pale wall, behind poles and hanging wires."""

    def __init__(self, scene: Scene, rng: Generator) -> None:
        self._frame, self._rng = scene.size, rng
        self._wall = tinted(1 + 0.02 * mottle((_HEIGHT, _LENGTH), 90, rng), (214, 222, 226))
        for left in range(0, _LENGTH, 600):
            self._shelves(left + rng.uniform(10, 40), rng.uniform(170, 300))
            self._sign(left + rng.uniform(340, 380), rng.uniform(120, 360))
            x, y = left + rng.uniform(300, 330), rng.uniform(50, 100)
            draw_lines(
                self._wall, [[(x, _HEIGHT), (x, y), (x + 230, y), (x + 230, 0)]], (70, 72, 76), 7
            )
        self._wall = cv2.GaussianBlur(self._wall, (0, 0), 0.8)
        near = np.zeros_like(self._wall)
        for left in range(100, _LENGTH - 600, 750):
            draw_lines(near, [[(left, 0), (left + rng.normal(0, 20), _HEIGHT)]], (44, 56, 74), 34)
            along = np.linspace(-1, 1, 40)
            wire = np.column_stack(
                (left + 300 * (1 + along), rng.uniform(150, 400) * (1 - along**2))
            )
            draw_lines(near, [wire], (26, 24, 24), 4)
        self._near = cv2.GaussianBlur(near, (0, 0), 1.5)

    def seen(self, off: Matrix, seconds: float) -> Picture:
        """A new picture. `off` is the homography of the frame by which the camera is off."""
        scale = 1.15 * self._frame[1] / _HEIGHT
        view = off @ np.diag((scale, scale, 1)) @ shift(0, -0.065 * _HEIGHT)
        # OpenCV holds coordinates in 16 bits, so a long walk must start over.
        walked = np.multiply((1, _PARALLAX), _PACE * seconds) % _LENGTH
        wall, near = (
            spread_out(layer, view @ shift(-along, 0), self._frame, cv2.BORDER_WRAP)
            for layer, along in zip((self._wall, self._near), walked, strict=True)
        )
        lay_over(wall, near)
        return wall

    def _colour(self) -> Colour:
        blue, green, red = self._rng.integers(30, 200, 3).tolist()
        return blue, green, red

    def _shelves(self, left: float, top: float) -> None:
        for floor in (top, top + 120, top + 240):
            for x in np.arange(left, left + 230, 19):
                book = rectangle(x, floor - self._rng.uniform(50, 100), x + 16, floor)
                draw_shape(self._wall, book, self._colour())
            draw_lines(self._wall, [[(left - 8, floor), (left + 252, floor)]], (52, 78, 110), 9)

    def _sign(self, left: float, top: float) -> None:
        frame = rectangle(left, top, left + 200, top + 120)
        draw_shape(self._wall, frame, (240, 242, 242))
        draw_lines(self._wall, [frame], self._colour(), 4)
        words = lettered(self._rng.choice(PHRASES)[:3], (left + 16, top + 30), 56)
        draw_lines(self._wall, words, (34, 30, 30), 3)
