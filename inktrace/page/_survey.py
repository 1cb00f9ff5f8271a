"""A frame, or the part of it that is being written on, segmented at a small size."""

from dataclasses import dataclass, replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Mask, dilate
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, project
from inktrace.page._ink_front import FRONT_CHANCE, ink_front
from inktrace.page._segmentation import SIDE_MULTIPLE, Segmentation, segment

_OFF_THE_SHEET = 0.4  # the worth of a landmark on the desk, which the sheet may slide over
_WORTH_CUTTING = 0.7  # of the frame; a larger part saves too little
_RIM = 3  # cells along the edge of a part, in which the segmenter sees too little to be sound


@dataclass(frozen=True)
class Survey:
    """The segmentation of one frame."""

    scene: Segmentation
    step: float
    """The frame's pixels to one of the picture that was segmented."""
    corner: tuple[float, float] = (0, 0)
    """Of that picture, in the frame."""
    is_whole: bool = True

    @property
    def to_frame(self) -> Floats:
        """From the pixels of the scene's maps."""
        return grid(self.corner, 2 * self.step)

    @property
    def tips(self) -> Floats:
        """As the scene's, in the frame's pixels."""
        tips = self.scene.tips
        return np.column_stack((project(grid(self.corner, self.step), tips[:, :2]), tips[:, 2:]))

    def at(self, shares: Floats, points: Floats) -> Floats:
        """One of the scene's maps, at points of the frame."""
        x, y = np.rint(project(np.linalg.inv(self.to_frame), points)).T
        height, width = shares.shape
        return shares[y.clip(0, height - 1).astype(int), x.clip(0, width - 1).astype(int)]

    def shows(self, points: Floats) -> Mask:
        """Which points of the frame it covers."""
        x, y = project(np.linalg.inv(self.to_frame), points).T
        height, width = self.scene.hand.shape
        return (x >= 0) & (y >= 0) & (x < width) & (y < height)

    def worth(self, point: Floats) -> Floats:
        """A map of how surely things move with the sheet that lies at a point of the frame."""
        _, sheets = cv2.connectedComponents((self.scene.clutter < 0.5).view(np.uint8))
        on_sheet = dilate((sheets == self.at(sheets, point[None])) & (self.scene.hand < 0.5), 2)
        return (np.where(on_sheet, 1, _OFF_THE_SHEET) * (self.scene.hand < 0.3)).astype(np.float32)


def survey(now: Posed, earlier: Posed, side: float, around: Floats | None = None) -> Survey:
    """Segment a frame, reduced until its longer side is at most `side`.

    Given points of the frame, it need cover only the box `around` them.
    """
    step = max(max(now.frame.size) / side, 1.0)
    corner, size, whole = np.zeros(2), _fitting(np.divide(now.frame.size, step)), True
    if around is not None:
        low, high = np.clip((around.min(axis=0), around.max(axis=0)), 0, now.frame.size) / step
        part = _fitting(high - low + 4 * _RIM + 1)
        if np.prod(part) < _WORTH_CUTTING * np.prod(size):
            corner, size, whole = np.round((low + high - part) / 2) * step, part, False
    window = np.linalg.solve(now.pose, grid(corner, step))
    scene = segment(*(each.cut(window, size, colour=True) for each in (now, earlier)))
    if not whole:
        scene, corner = scene.trimmed(_RIM), corner + 2 * _RIM * step
    if scene.is_unattended and (front := ink_front(now.frame, earlier.frame)) is not None:
        tip = *project(grid((0, 0), 1 / step), front - corner), FRONT_CHANCE
        scene = replace(scene, tips=np.vstack((tip, scene.tips)))
    return Survey(scene, step, (corner[0], corner[1]), whole)


def _fitting(size: Floats) -> tuple[int, int]:
    """The least width and height that hold it, and that the segmenter takes."""
    width, height = (SIDE_MULTIPLE * int(np.ceil(each / SIDE_MULTIPLE - 1e-6)) for each in size)
    return width, height
