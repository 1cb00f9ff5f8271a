"""A whole frame, segmented at a small size."""

from dataclasses import dataclass, replace

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, dilate
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid, project
from inktrace.page._ink_front import FRONT_CHANCE, ink_front
from inktrace.page._segmentation import SIDE_MULTIPLE, SceneSegmenter, Segmentation

_OFF_THE_SHEET = 0.4  # the worth of a landmark on the desk, which the sheet may slide over


@dataclass(frozen=True)
class Survey:
    """The segmentation of one frame."""

    scene: Segmentation
    step: float
    """The frame's pixels to one of the picture that was segmented."""

    @property
    def to_frame(self) -> Floats:
        """From the pixels of the scene's maps."""
        return grid((0, 0), 2 * self.step)

    @property
    def tips(self) -> Floats:
        """As the scene's, in the frame's pixels."""
        tips = self.scene.tips
        return np.column_stack((project(grid((0, 0), self.step), tips[:, :2]), tips[:, 2:]))

    def at(self, shares: Floats, points: Floats) -> Floats:
        """One of the scene's maps, at points of the frame."""
        x, y = np.rint(project(np.linalg.inv(self.to_frame), points)).T
        height, width = shares.shape
        return shares[y.clip(0, height - 1).astype(int), x.clip(0, width - 1).astype(int)]

    def worth(self, point: Floats) -> Floats:
        """A map of how surely things move with the sheet that lies at a point of the frame."""
        _, sheets = cv2.connectedComponents((self.scene.clutter < 0.5).view(np.uint8))
        on_sheet = dilate((sheets == self.at(sheets, point[None])) & (self.scene.hand < 0.5), 2)
        return (np.where(on_sheet, 1, _OFF_THE_SHEET) * (self.scene.hand < 0.3)).astype(np.float32)


def survey(now: Posed, earlier: Posed, side: float, segment: SceneSegmenter) -> Survey:
    """Segment a frame, reduced until its longer side is at most `side`."""
    step = max(max(now.frame.size) / side, 1.0)
    width, height = (int(np.ceil(each / step / SIDE_MULTIPLE - 1e-6)) for each in now.frame.size)
    size = width * SIDE_MULTIPLE, height * SIDE_MULTIPLE
    window = np.linalg.solve(now.pose, grid((0, 0), step))
    scene = segment(*(each.cut(window, size, colour=True) for each in (now, earlier)))
    if scene.is_unattended and (front := ink_front(now.frame, earlier.frame)) is not None:
        tip = *project(grid((0, 0), 1 / step), front), FRONT_CHANCE
        scene = replace(scene, tips=np.vstack((tip, scene.tips)))
    return Survey(scene, step)
