"""What the two networks are shown. Training prepares its pictures with these same functions."""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, closing

_BROADEST = 5  # pixels from the middle to the edge of the broadest mark
_LOGS = np.log(np.arange(256, dtype=np.float32) + 24)


def line_planes(page: Floats, blank: Floats, unseen: Floats, contrast: float) -> Floats:
    """Shape (3, height, width), from the darkness of all marks and of the old ones.

    The paper that is `unseen` was never in view before it had marks.
    """
    marks = np.minimum(np.stack((page, blank)) * np.float32(2 / contrast), 5)
    return np.concatenate((marks, unseen[None]), dtype=np.float32)


def pen_planes(frames: Image, page: Floats, ink: Floats, contrast: float) -> Floats:
    """Shape (frames, 6, height, width), from grey frames in which the ink is dark.

    `page` is the darkness of all marks on the finished page and `ink` that of the new ones, as
    shares of the light. `contrast` is the same for a typical line.
    """
    count, height, width = frames.shape
    planes = np.empty((count, 6, height, width), np.float32)
    logs = cv2.LUT(frames.reshape(-1, width), _LOGS).reshape(frames.shape)
    planes[:, 0] = 1.5 * (logs - np.percentile(logs[:, ::4, ::4], 80))
    planes[0, 1] = planes[-1, 2] = 0
    planes[1:, 1] = planes[:-1, 2] = 3 * np.diff(logs, axis=0)
    for plane, frame in zip(planes[:, 3], frames, strict=True):
        paper = closing(frame, _BROADEST)
        plane[:] = cv2.subtract(paper, frame) / (paper + np.float32(8))
    planes[:, 4], planes[:, 5] = page, ink
    planes[:, 3:] = np.minimum(planes[:, 3:] * np.float32(1.5 / contrast), 3)
    return planes
