"""The picture of a finished page, as its ink layer has it: dark on white, and without the hand."""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats
from inktrace.ink import Snapshot, project
from inktrace.page import Page

_GRAIN = 14  # of 255; what is no darker is the paper's own
_DARKEST = 0.02  # the percentage of pixels that become black


def clean_page(page: Page, shared: Floats) -> Snapshot:
    """In the coordinates that its characters share, to which `shared` takes the page."""
    darkness, shared = page.layer.page, shared @ page.layer.extent.to_page
    height, width = darkness.shape
    corners = project(shared, np.array([(0.0, 0), (width, 0), (0, height), (width, height)]))
    middle = project(shared, np.array([width, height]) / 2)
    reach = 2 * np.median(np.abs(corners - middle).max(axis=1))  # a horizon would have no end
    low, high = np.clip((corners.min(axis=0), corners.max(axis=0)), middle - reach, middle + reach)
    scale = np.sqrt(darkness.size / np.prod(high - low))
    onto = np.array([(scale, 0, -scale * low[0]), (0, scale, -scale * low[1]), (0, 0, 1)]) @ shared
    size = np.ceil((high - low) * scale).astype(int).tolist()
    seen = cv2.warpPerspective(darkness, onto, size, flags=cv2.INTER_CUBIC)
    black = max(np.percentile(seen, 100 - _DARKEST), 4 * _GRAIN)
    levels = np.interp(np.arange(256), (_GRAIN, black), (255, 20)).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", cv2.LUT(seen, levels), (cv2.IMWRITE_JPEG_QUALITY, 92))
    left, top, across, down = map(float, (*low, *np.divide(size, scale)))
    return Snapshot(jpeg.tobytes(), (left, top, across, down))
