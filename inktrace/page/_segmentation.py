"""What is where in a picture: paper, marks, the hand with its pen, clutter, and the pen's tip.

A small U-Net says so, from the picture and the same place a moment earlier: what has moved is the
pen. It was fitted to painted pictures alone: see training/pen.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, dilate

SIDE_MULTIPLE = 16
"""The sides of a picture must be multiples of this."""
_LOGS = (2 * np.log(np.arange(256) + 16)).astype(np.float32)
_MOST_TIPS = 3
_LEAST_CHANCE = 0.02
_LEAST_HAND = 0.002  # of the picture


@dataclass(frozen=True)
class Segmentation:
    """The maps are half the picture's size, and hold shares from 0 to 1."""

    marks: Floats
    hand: Floats
    """With the pen, or whatever else holds it."""
    clutter: Floats
    tips: Floats
    """Rows of x and y in the picture, and the chance that a tip is there; the likeliest first."""

    @property
    def hidden(self) -> Floats:
        """The share that is not the writing surface. A bare sheet is often taken for a desk."""
        return self.hand + 0.5 * self.clutter

    @property
    def is_unattended(self) -> bool:
        """Whether no hand or pen is in the picture."""
        return bool(np.mean(self.hand > 0.5) < _LEAST_HAND)


class SceneSegmenter:
    """For one thread at a time."""

    def __init__(self) -> None:
        # OpenCV plans a network's memory for one size of input, and a change is slow.
        self._networks: dict[tuple[int, ...], cv2.dnn.Net] = {}

    def release(self) -> None:
        """Free the memory for the sizes seen so far: tens of megabytes for a large one."""
        self._networks.clear()

    def __call__(self, picture: Image, earlier: Image) -> Segmentation:
        """Segment a BGR picture. The `earlier` one may be the same, at some cost in accuracy."""
        if picture.shape not in self._networks:
            if len(self._networks) >= 6:
                del self._networks[next(iter(self._networks))]
            self._networks[picture.shape] = cv2.dnn.readNetFromONNX(_model())
        network = self._networks[picture.shape]
        planes = np.vstack((*cv2.split(picture), *cv2.split(earlier)))
        logs = cv2.LUT(planes, _LOGS).reshape(2, 3, *picture.shape[:2])
        # Neither of these changes with the exposure.
        logs[1] = 2 * (logs[0] - logs[1])
        logs[1] -= _middle(logs[1, 1, ::8, ::8])
        logs[0] -= logs[0].mean()
        network.setInput(logs.reshape(1, 6, *picture.shape[:2]))
        logits = network.forward()[0]
        shares = np.exp(logits[:4] - logits[:4].max(axis=0))
        _, marks, hand, clutter = shares / shares.sum(axis=0)
        return Segmentation(marks, hand, clutter, _tips(logits[4]))


@cache
def _model() -> Image:
    return np.frombuffer((files("inktrace.page") / "data/pen.onnx").read_bytes(), np.uint8)


def _middle(values: Floats) -> float:
    return np.sort(values, axis=None)[values.size // 2]


def _tips(tip: Floats) -> Floats:
    """The chance of a tip is spread over a few cells, whose centroid is its place."""
    chance = 1 / (1 + np.exp(-tip.clip(-30, 30)))
    smooth = cv2.blur(chance, (3, 3))
    peaks = np.argwhere((smooth >= dilate(smooth, 2)) & (smooth > _LEAST_CHANCE / 16))
    found = []
    for row, column in peaks[np.argsort(-smooth[tuple(peaks.T)])[:_MOST_TIPS]].tolist():
        box = np.s_[max(row - 2, 0) : row + 3, max(column - 2, 0) : column + 3]
        near = chance[box]
        sharp = np.maximum(near - 0.1 * near.max(), 0)
        sharp /= sharp.sum()
        x = box[1].start + sharp.sum(axis=0) @ np.arange(near.shape[1])
        y = box[0].start + sharp.sum(axis=1) @ np.arange(near.shape[0])
        found.append((2 * x + 0.5, 2 * y + 0.5, min(near.sum(), 1)))
    return np.array(sorted(found, key=lambda each: -each[2])).reshape(-1, 3)
