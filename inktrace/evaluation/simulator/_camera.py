"""The camera: where the desk lands in the frame, and what light and sensor do to the picture."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._camera_path import CameraPath
from inktrace.evaluation.simulator._layers import Picture, shift, streak
from inktrace.evaluation.simulator._motion import Motion
from inktrace.evaluation.simulator._paper import tinted
from inktrace.evaluation.simulator._scene import Scene
from inktrace.evaluation.simulator._script import Script
from inktrace.ink import turn_upright

_EXPOSURE_LAG = 0.3
"""Seconds."""
_FOCUS_PERIOD, _EXPOSURE_PERIOD = 1.3, 0.95
"""Seconds from one swing of a hunt to the next."""
_NOISE_SAMPLES = 150_001


def view_matrix(script: Script, scene: Scene) -> NDArray[np.float64]:
    """From millimetres on the desk to pixels of the frame, with the camera at rest."""
    slant, roll = np.radians((scene.slant, scene.roll))
    distance = 1.6 * max(script.view)
    tilted = np.array([[1, 0, 0], [0, np.cos(slant), 0], [0, -np.sin(slant) / distance, 1]])
    askew = np.array([[np.cos(roll), -np.sin(roll)], [np.sin(roll), np.cos(roll)]])
    # The rows are the frame's axes made upright: a matrix that undoes the turn and the mirror.
    mounted = turn_upright(np.eye(2), scene.rotation, scene.mirror)
    lens = shift(scene.size[0] // 2, scene.size[1] // 2)
    lens[:2, :2] = mounted @ askew * script.pixels_per_mm
    return lens @ tilted


class Camera:
    """Takes pictures of the scene in order of time."""

    def __init__(self, script: Script, scene: Scene, motion: Motion, rng: Generator) -> None:
        self._scene, self._rng, self._duration = scene, rng, motion.duration
        self._size = scene.character_mm * script.pixels_per_mm
        self.path = CameraPath(script, scene, motion, rng)
        width, height = scene.size
        x, y = np.meshgrid(*[np.linspace(-1, 1, 24, dtype=np.float32)] * 2)
        toward = rng.uniform(0, 2 * np.pi)
        loss = (x * np.cos(toward) + y * np.sin(toward)) + 0.3 * (x * x + y * y)
        light = 1 - scene.uneven * (loss - loss.min()) / np.ptp(loss)
        self._light = tinted(cv2.resize(light, scene.size), (250, 253, 255))
        # Noise is mostly of brightness. Each frame takes it from a new place in one long run.
        noise = rng.standard_normal((_NOISE_SAMPLES, 1)) + rng.normal(0, 0.3, (_NOISE_SAMPLES, 4))
        noise = np.clip(128.5 + scene.noise * noise, 0, 255).astype(np.uint8)
        self._noise = np.resize(noise, (width * height + _NOISE_SAMPLES, 4))
        self._gain = 1.0
        self._first_level: float | None = None

    def expose(self, picture: Picture, seconds: float) -> NDArray[np.uint8]:
        """The BGR frame that the sensor makes of an evenly lit picture, which is used up."""
        scene = self._scene
        width, height = scene.size
        if scene.camera_roams:
            picture = streak(picture, self.path.travel(seconds))
        cv2.multiply(picture, self._light, dst=picture, scale=1 / 255)
        if scene.flicker:
            # The rows are read one after another, so the lamp's beat shows as drifting bands.
            beat = np.sin(2 * np.pi * (np.arange(height) * 2.5 / height + 3.7 * seconds))
            rows = (255 * (1 - scene.flicker * (1 + beat) / 2)).astype(np.uint8)
            bands = np.repeat(rows, 4 * width).reshape(picture.shape)
            cv2.multiply(picture, bands, dst=picture, scale=1 / 255)
        lost = max(0.0, np.sin(2 * np.pi * (seconds - self._duration) / _FOCUS_PERIOD))
        if defocus := scene.defocus + scene.focus_hunt * lost**2:
            picture = cv2.GaussianBlur(picture, (0, 0), max(defocus * self._size, 0.01))
        if scene.auto_exposure:
            level = float(picture[::16, ::16, :3].mean()) + 1
            self._first_level = self._first_level or level
            wanted = (self._first_level / level) ** 0.8
            self._gain += (wanted - self._gain) * min(1, 1 / (scene.fps * _EXPOSURE_LAG))
        swing = 1 + scene.exposure_hunt * np.sin(2 * np.pi * seconds / _EXPOSURE_PERIOD)
        start = self._rng.integers(_NOISE_SAMPLES)
        noise = self._noise[start : start + width * height].reshape(picture.shape)
        cv2.addWeighted(picture, scene.brightness * self._gain * swing, noise, 1, -128, dst=picture)
        return np.asarray(cv2.cvtColor(picture, cv2.COLOR_BGRA2BGR), np.uint8)
