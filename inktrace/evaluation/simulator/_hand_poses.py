"""Where the hands and their shadows are in each frame."""

import numpy as np
from numpy.random import Generator

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._hand import draw_hand, draw_holding_hand
from inktrace.evaluation.simulator._layers import Matrix, Picture, Sprite, lay_over, shift, smear
from inktrace.evaluation.simulator._motion import Track, pen_axis
from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import project

_WRIST_MM = 130.0
_WRIST_FOLLOWS = np.linspace(-0.75, 0.75, 13)
"""The wrist follows the mean of where the tip is at these many seconds from now."""
_SHADOW_SLOPE = 0.6
"""Millimetres that a shadow is displaced for each millimetre along the pen."""


class Hands:
    """The hand that writes, and the one that may hold the sheet."""

    def __init__(self, script: Script, scene: Scene, pen: Track, rng: Generator) -> None:
        self._script, self._scene, self._pen = script, scene, pen
        # The arm must run out of the picture, however much of the desk is seen.
        reach = float(np.hypot(*script.view)) * (1.4 if scene.slant else 1.05)
        reach *= 1.2 * max(scene.zoom, 1) if scene.camera_roams else 1
        self._writing = draw_hand(scene, script.pixels_per_mm, reach, rng)
        self._holding = (
            draw_holding_hand(scene, script.pixels_per_mm, reach, rng)
            if scene.holds_sheet
            else None
        )
        angle = np.radians(scene.shadow_angle)
        self._fall = np.array([np.cos(angle) * (-1 if scene.left_handed else 1), np.sin(angle)])

    def hold(self, picture: Picture, view: Matrix) -> None:
        """Add the other hand, if any. `view` takes millimetres on the sheet to the frame."""
        if self._holding is None:
            return
        scene, (hand, shadow) = self._scene, self._holding
        side = 1 if scene.left_handed else -1
        beside = self._script.block[side > 0][0] + side * 0.55 * scene.character_mm
        held = shift(beside, self._script.block[1][1] - 0.3 * scene.character_mm)
        held[:2, :2] = [[0.87 * side, -0.5 * side], [0.5, 0.87]]
        _darken(picture, shadow, view @ shift(*(3 * self._fall)) @ held)
        if drawn := hand.warp(view @ held, scene.size, margin=2):
            box, layer = drawn
            lay_over(picture[box], layer)

    def write(self, picture: Picture, view: Matrix, now: float) -> None:
        """Add the hand with the pen. `view` takes the millimetres of its track to the frame."""
        scene, pen = self._scene, self._pen
        hand, shadow = self._writing
        *tip, height = pen.at(now)
        # The fingers make the strokes while the wrist stays behind, so the pen swings and slips.
        lagging = pen.at(now + _WRIST_FOLLOWS)[:2].mean(axis=1)
        along = pen_axis(scene) + 0.25 * np.tanh(6 * (lagging - tip) / _WRIST_MM)
        side = -1 if scene.left_handed else 1
        across = np.array([-along[1], along[0]]) / np.hypot(*along) * side

        fall = self._fall
        cast = shift(*(tip + 1.2 * height * fall))
        cast[:2, :2] = np.column_stack((0.8 * along + _SHADOW_SLOPE * fall, across))
        _darken(picture, shadow, view @ cast)

        # What is lifted comes nearer to the lens.
        nearer = 1 + height / (3 * max(self._script.view))
        held = shift(*np.multiply(tip, nearer))
        held[:2, :2] = np.column_stack((along, across)) * nearer
        ends = project(view, pen.at(now + np.array((-0.5, 0.5)) * scene.shutter)[:2].T)
        travel = ends[1] - ends[0]
        if drawn := hand.warp(view @ held, scene.size, margin=2 + int(abs(travel).max() / 2)):
            box, layer = drawn
            lay_over(picture[box], smear(layer, travel))


def _darken(picture: Picture, shadow: Sprite, matrix: Matrix) -> None:
    if drawn := shadow.warp(matrix, (picture.shape[1], picture.shape[0]), margin=2):
        box, darkness = drawn
        cv2.multiply(picture[box], cv2.bitwise_not(darkness), dst=picture[box], scale=1 / 255)
