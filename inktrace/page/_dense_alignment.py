"""The whole picture aligned to a key frame, pixel by pixel, as a bare sheet has few landmarks.

Gauss and Newton's method on a similarity, in a small picture. A pixel counts by how well it agrees
now, and far more by how well it has agreed lately, so the pen and its shadow soon pull nothing.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, dilate, erode
from inktrace.page._frame import Frame
from inktrace.page._geometry import warp
from inktrace.page._segmentation import Segmentation

_SIDE = 200  # pixels along the pictures that are aligned
_EDGE, _UNCHANGED = 25, 0.3  # grey levels across an overlay's edges, and the share that may change
_FAINTEST = 0.015  # log contrast at which detail counts by half
_ON_THE_HAND = 0.3  # the first trust there, as anything dark may be taken for it
_MEMORY = 0.3  # seconds over which trust is won and lost
_STIFFNESS = 0.5  # what a step of one pixel costs; it holds what no edge can tell
_MOST_STEPS, _CONVERGED = 8, 0.03  # the second in pixels
_ENOUGH = 0.15  # detail beside the hand; with less, it is the hand or its shadow that is followed
_HOLDS = 0.45  # the mean agreement of all detail; lower follows a desk that is not flat


class DenseAligner:
    """For a camera that has moved among the `others`: whatever has not is laid over the picture."""

    def __init__(self, key: Frame, seen: Segmentation, others: Iterable[Frame]) -> None:
        self._grid, self._size = key.overview(_SIDE)
        grey = key.cut(self._grid, self._size)
        change = np.max([cv2.absdiff(e.cut(self._grid, self._size), grey) for e in others], axis=0)
        edges = dilate(grey, 1) - erode(grey, 1)
        unchanged = (edges > _EDGE) & (dilate(change, 1) < _UNCHANGED * edges)
        self._overlay = dilate(unchanged, 4).astype(np.float32)
        self._key = _detail(grey)
        hand = warp(seen.hand, np.linalg.solve(seen.to_frame, self._grid), self._size)
        self._off_hand = dilate(hand, 6) < 0.4
        self._trust = np.where(dilate(hand, 2) > 0.4, _ON_THE_HAND, 1).astype(np.float32)
        across, down = (cv2.Sobel(self._key, -1, *way, scale=1 / 8) for way in ((1, 0), (0, 1)))
        y, x = np.indices(grey.shape, np.float32) / (_SIDE / 2)
        x, y = x - x.mean(), y - y.mean()
        slopes = across, down, across * x + down * y, down * x - across * y
        self._slopes = np.reshape(slopes, (4, -1))
        self._pose: Floats = np.eye(3)
        self._last_step: Floats = np.eye(3)
        self._seconds = key.seconds

    def masked(self, seen: Segmentation) -> Segmentation:
        """With the overlays counted as hand, so that no landmark is taken from them."""
        onto = np.linalg.solve(self._grid, seen.to_frame)
        overlay = warp(self._overlay, onto, seen.hand.shape[::-1])
        return replace(seen, hand=np.maximum(seen.hand, overlay))

    def follow(self, frame: Frame) -> Floats | None:
        """The homography from the frame before to this one, unless they are not to be aligned."""
        pose = self._pose @ (0.2 * np.eye(3) + 0.8 * self._last_step)
        shown = erode(frame.reach(self._grid @ pose, self._size), 2) * (1 - self._overlay)
        shown *= 1 - warp(self._overlay, pose, self._size)
        trusted = shown * self._trust**3
        for step in range(_MOST_STEPS):
            seen = _detail(frame.cut(self._grid @ pose, self._size))
            energy = cv2.blur(seen**2 + self._key**2, (7, 7)) + 0.1
            agreement = np.maximum(cv2.blur(2 * seen * self._key, (7, 7)) / energy, 0)
            # At first nothing may agree, for being out of place.
            pulls = self._slopes * (trusted * (agreement**2 + 0.05 * (step < 2))).ravel()
            normal = pulls @ self._slopes.T + _STIFFNESS * np.eye(4)
            change = np.linalg.solve(normal, pulls @ (self._key - seen).ravel())
            pose = pose @ self._similarity(*change)
            if np.abs(change).max() < _CONVERGED:
                break
        rate = min(abs(frame.seconds - self._seconds) / _MEMORY, 0.3)
        self._trust += rate * shown * (agreement - self._trust)
        moved = self._grid @ pose @ np.linalg.inv(self._grid @ self._pose)
        self._last_step = np.linalg.solve(self._pose, pose)
        self._pose, self._seconds = pose, frame.seconds
        detail = shown * self._off_hand * self._key**2
        return moved if (detail * agreement).mean() > _HOLDS * max(detail.mean(), _ENOUGH) else None

    def _similarity(self, right: float, down: float, zoom: float, roll: float) -> Floats:
        turn = np.array([[zoom, -roll], [roll, zoom]]) / (_SIDE / 2)
        shift = np.array([right, down]) - turn @ (np.subtract(self._size, 1) / 2)
        return np.eye(3) + np.vstack((np.column_stack((turn, shift)), np.zeros(3)))


def _detail(grey: Image) -> Floats:
    """Band-passed logs, which neither shadow nor exposure changes, with faint edges made strong."""
    logs = cv2.log(grey + np.float32(16))
    band = cv2.GaussianBlur(logs, (0, 0), 1) - cv2.GaussianBlur(logs, (0, 0), 4)
    return band / np.sqrt(cv2.blur(band * band, (9, 9)) + _FAINTEST**2)
