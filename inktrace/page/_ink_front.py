"""Writing with no pen in view, as in a recording of a screen: the tip is where the line grows."""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats
from inktrace.page._frame import Frame
from inktrace.page._geometry import grid, project

FRONT_CHANCE = 0.95
"""That the front of the ink is the tip."""
_SIDE = 1000  # pixels along the pictures that are compared, at the most
_CHANGED = 24  # grey levels; lower follows paler ink, and minds compression more
_LARGEST = 0.3  # of the picture's longer side, along the change
_ONE_WAY = 0.9  # the share of the change that is darker, or lighter; what moves is half of each


def ink_front(frame: Frame, earlier: Frame) -> Floats | None:
    """The middle of the ink that has been added to the frame, if nothing else has changed."""
    if (frame.size, frame.scale) != (earlier.size, earlier.scale):
        return None
    level = next(level for level, grey in enumerate(frame.grey) if max(grey.shape) <= _SIDE)
    now, then = frame.grey[level], earlier.grey[level]
    changed = cv2.threshold(cv2.absdiff(now, then), _CHANGED, 1, cv2.THRESH_BINARY)[1]
    left, top, width, height = cv2.boundingRect(changed)
    if not 1 < max(width, height) < _LARGEST * max(now.shape):
        return None
    y, x = np.nonzero(changed[top : top + height, left : left + width]) + np.array([[top], [left]])
    darker = np.mean(now[y, x] < then[y, x])
    if max(darker, 1 - darker) < _ONE_WAY:
        return None
    return project(grid((0, 0), frame.scale << level), np.array([x.mean(), y.mean()]))
