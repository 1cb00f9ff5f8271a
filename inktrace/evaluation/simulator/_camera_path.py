"""How the camera moves: on a shaky stand, in a hand, zooming, or knocked."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace.evaluation.simulator._layers import Matrix, shift
from inktrace.evaluation.simulator._motion import Motion, Wander, ease, pose_matrix
from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import project

_SHAKE_HZ = np.array([0.4, 1.1, 2.7, 6.5])
_SHAKE_SHARE = np.array([1.0, 0.8, 0.5, 0.25])
_SWAY_HZ = (0.17, 0.43, 0.9)
_DISTANCE = 1.2
"""From the lens to the desk, in lengths of the frame."""
_ZOOM_STROKES = 3
_JOLT_SECONDS = 0.3
_JOLT_REMAINS = 0.25
"""The share of a jolt that is never taken back."""


class CameraPath:
    """Where the picture is at each moment, relative to a camera at rest."""

    def __init__(self, script: Script, scene: Scene, motion: Motion, rng: Generator) -> None:
        self._scene = scene
        self._size = scene.character_mm * script.pixels_per_mm
        self._middle = np.divide(scene.size, 2)
        self._phases = rng.uniform(0, 2 * np.pi, (2, len(_SHAKE_HZ)))
        (own,) = rng.spawn(1)
        self._wander = Wander(6, _SWAY_HZ, own)
        heading = own.uniform(-0.4, 0.4) + own.choice((0, np.pi))
        self._jolt_way = np.array([np.cos(heading), np.sin(heading)])
        strokes = [stroke for each in motion.sheets[0].characters for stroke in each.strokes]
        spans = [stroke[[0, -1], 2] for stroke in strokes] or [np.array([0, motion.duration])]
        self._zoom_times = spans[0][0], spans[:_ZOOM_STROKES][-1][1]
        self._jolt_starts = (spans[0][0] + spans[-1][1] - _JOLT_SECONDS) / 2

    def at(self, seconds: float) -> Matrix:
        """The homography of the frame by which the picture is off."""
        tremor = np.sin(2 * np.pi * _SHAKE_HZ * seconds + self._phases) @ _SHAKE_SHARE
        shaken = shift(*(tremor * self._scene.shake * self._size))
        return shaken @ self._carried(seconds) if self._scene.camera_roams else shaken

    def travel(self, seconds: float) -> NDArray[np.float64]:
        """The pixels by which the middle of the picture moves while the shutter is open."""
        half = self._scene.shutter / 2
        opens, closes = (project(self.at(seconds + way), [self._middle]) for way in (-half, half))
        return (closes - opens)[0]

    def _carried(self, seconds: float) -> Matrix:
        scene = self._scene
        x, y, turn, nearer, *lean = self._wander.at(seconds)
        place = np.multiply((x, y), scene.sway * min(scene.size)) + self._jolt(seconds)
        began, ended = self._zoom_times
        # The zoom ends at the size that the text was laid out for, so that the text fits.
        zoom = scene.zoom ** (ease((seconds - began) / (ended - began)) - 1)
        zoom *= 1 + scene.sway_zoom * nearer
        lens = np.diag((zoom, zoom, 1.0))
        lens[2, :2] = np.multiply(lean, np.radians(scene.sway_tilt)) / (_DISTANCE * max(scene.size))
        held = pose_matrix(np.append(self._middle + place, np.radians(scene.sway_roll) * turn))
        return held @ lens @ shift(*-self._middle)

    def _jolt(self, seconds: float) -> NDArray[np.float64]:
        share = 2 * (seconds - self._jolt_starts) / _JOLT_SECONDS
        out = ease(share) - (1 - _JOLT_REMAINS) * ease(share - 1)
        return self._jolt_way * out * self._scene.jolt * self._size
