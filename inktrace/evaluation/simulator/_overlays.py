"""What is put on top of a video after filming. It keeps its place in the frame."""

from math import ceil

from numpy.random import Generator

from inktrace._opencv import cv2
from inktrace.evaluation.simulator._layers import Picture
from inktrace.evaluation.simulator._lettering import (
    PHRASES,
    draw_lines,
    draw_shape,
    lettered,
    rectangle,
)
from inktrace.evaluation.simulator._scene import Scene
from inktrace.ink import resample

_CAPTION_SECONDS = 0.9
_INSET_STROKES = 3.0
"""A second."""
_WHITE, _BLACK = (250, 250, 250), (12, 12, 12)


class Overlays:
    """The captions, clock and inset picture that the scene asks for."""

    def __init__(self, scene: Scene, rng: Generator) -> None:
        self._scene = scene
        self._phrases = rng.permutation(PHRASES).tolist()
        self._clock_starts = int(rng.integers(8 * 3600, 20 * 3600))

    def draw(self, frame: Picture, seconds: float) -> None:
        """On a BGR frame, in place."""
        if self._scene.captions:
            self._caption(frame, seconds)
        if self._scene.clock:
            self._clock(frame, seconds)
        if self._scene.inset:
            self._inset(frame, seconds)

    def _caption(self, frame: Picture, seconds: float) -> None:
        width, height = self._scene.size
        phrase = self._phrases[int(seconds / _CAPTION_SECONDS) % len(self._phrases)]
        size = 0.085 * min(width, height)
        strokes = lettered(phrase, ((width - size * len(phrase)) / 2, height - 1.25 * size), size)
        draw_lines(frame, strokes, _BLACK, size / 9 + 1)
        draw_lines(frame, strokes, _WHITE, size / 20)

    def _clock(self, frame: Picture, seconds: float) -> None:
        whole, hundredths = divmod(int(100 * (self._clock_starts + seconds)), 100)
        stamp = f"{whole // 3600 % 24:02}:{whole // 60 % 60:02}:{whole % 60:02}.{hundredths:02}"
        unit = min(self._scene.size) / 480
        corner, weight = (round(14 * unit), round(36 * unit)), ceil(2 * unit)
        font = cv2.FONT_HERSHEY_SIMPLEX
        cv2.putText(frame, stamp, corner, font, 0.9 * unit, _BLACK, weight, cv2.LINE_AA)

    def _inset(self, frame: Picture, seconds: float) -> None:
        """A lesson in stroke order: dark lines that grow on white, with no pen."""
        width, height = self._scene.size
        side = min(0.27 * width, 0.36 * height)
        left, top = 0.985 * width - side, 0.015 * width
        border = rectangle(left, top, left + side, top + side)
        draw_shape(frame, border, _WHITE)
        draw_lines(frame, [border], (150, 90, 40), side / 50)
        corner, size = (left + 0.1 * side, top + 0.1 * side), 0.8 * side
        characters = [lettered(char, corner, size) for char in self._phrases[-1]]
        # Each character is held, once it is whole, for the time of one more stroke.
        done = seconds * _INSET_STROKES % sum(len(each) + 1 for each in characters)
        for strokes in characters:
            if done < len(strokes) + 1:
                break
            done -= len(strokes) + 1
        shown = [
            resample(stroke, 32)[: 1 + ceil(31 * min(done - number, 1))]
            for number, stroke in enumerate(strokes[: ceil(done)])
        ]
        draw_lines(frame, shown, _BLACK, side / 45)
