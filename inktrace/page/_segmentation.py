"""What is where in a picture: paper, marks, the hand with its pen, clutter, and the pen's tip.

A small U-Net says so, from the picture and the same place a moment earlier: what has moved is the
pen. It was fitted to painted pictures alone: see training/pen.
"""

from dataclasses import dataclass

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Indices, dilate
from inktrace.page._convolution import ONE, Maps
from inktrace.page._unet import pen_network

SIDE_MULTIPLE = 16
"""The sides of a picture must be multiples of this."""
_LOGS = np.rint(2 * ONE * np.log(np.arange(256) + 16)).astype(np.int16)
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

    def trimmed(self, rim: int) -> "Segmentation":
        """Without so many cells of each map along every edge."""
        maps = (each[rim:-rim, rim:-rim].copy() for each in (self.marks, self.hand, self.clutter))
        marks, hand, clutter = maps
        return Segmentation(marks, hand, clutter, self.tips - (2 * rim, 2 * rim, 0))


def segment(picture: Image, earlier: Image) -> Segmentation:
    """Segment a BGR picture. The `earlier` one may be the same, at some cost in accuracy."""
    odds = pen_network()(_prepared(picture, earlier))
    marks, hand, clutter = odds[:3] / (1 + odds[0] + odds[1] + odds[2])
    return Segmentation(marks, hand, clutter, _tips(odds[3] / (1 + odds[3])))


def _prepared(picture: Image, earlier: Image) -> Maps:
    """The logs of the picture, and their change. Neither changes with the exposure."""
    change = _LOGS.take(picture[::8, ::8, 1]) - _LOGS.take(earlier[::8, ::8, 1])
    maps = np.zeros((picture.shape[0] + 2, picture.shape[1] + 2, 6), np.int16)
    _fill(picture, earlier, _LOGS, np.sort(change, axis=None)[change.size // 2], maps)
    return maps


@bare_kernel
def _fill(picture: Image, earlier: Image, logs: Maps, usual: int, maps: Maps) -> None:
    height, width, _ = picture.shape
    total = 0
    for y in range(height):
        for x in range(width):
            total += logs[picture[y, x, 0]] + logs[picture[y, x, 1]] + logs[picture[y, x, 2]]
    mean = total // picture.size
    for y in range(height):
        row = maps[y + 1, 1:]
        for x in range(width):
            for channel in range(3):
                now = logs[picture[y, x, channel]]
                row[x, channel] = now - mean
                row[x, 3 + channel] = 2 * (now - logs[earlier[y, x, channel]] - usual)


def _tips(chance: Floats) -> Floats:
    """The chance of a tip is spread over a few cells, whose centroid is its place."""
    smooth = cv2.blur(chance, (3, 3))
    peaks = np.flatnonzero((smooth >= dilate(smooth, 2)) & (smooth > _LEAST_CHANCE / 16))
    peaks = peaks[np.argsort(-smooth.take(peaks))[:_MOST_TIPS]]
    _centroids(chance, peaks, tips := np.empty((len(peaks), 3)))
    return tips[np.argsort(-tips[:, 2], kind="stable")]


@bare_kernel
def _centroids(chance: Floats, peaks: Indices, tips: Floats) -> None:
    """For each peak, given by its flat index: x and y in the picture, and the chance around it."""
    height, width = chance.shape
    for index in range(len(peaks)):
        row, column = peaks[index] // width, peaks[index] % width
        rows = range(max(row - 2, 0), min(row + 3, height))
        columns = range(max(column - 2, 0), min(column + 3, width))
        most = total = weight = x = y = 0.0
        for i in rows:
            for j in columns:
                most, total = max(most, chance[i, j]), total + chance[i, j]
        for i in rows:
            for j in columns:
                sharp = max(chance[i, j] - 0.1 * most, 0.0)
                weight, x, y = weight + sharp, x + sharp * j, y + sharp * i
        tips[index, 0], tips[index, 1] = 2 * x / weight + 0.5, 2 * y / weight + 0.5
        tips[index, 2] = min(total, 1.0)
