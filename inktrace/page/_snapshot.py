"""The camera's picture of a finished character, for reports."""

from collections.abc import Sequence

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image
from inktrace.ink import Snapshot, Stroke, bounds
from inktrace.page._geometry import grid
from inktrace.page._occlusion import CELL
from inktrace.page._page import Page

_SIDE = 400  # pixels
_SHOWN = 1.4  # character sizes


def take_snapshot(page: Page, pose: Floats, strokes: Sequence[Stroke]) -> Snapshot:
    """The square around `strokes`, which `pose` took from the page into some frame.

    It is cut from the last frame; what the hand hides there is taken from the ink layer.
    """
    low, high = bounds(strokes)
    side = max(_SHOWN * float((high - low).max()), 24.0)
    left, top = (low + high - side) / 2
    on_page = np.linalg.solve(pose, grid((left + 0.5, top + 0.5), side / _SIDE))
    picture = page.frame.cut(
        page.pose_at(page.frame.seconds) @ on_page, (_SIDE, _SIDE), colour=True
    )
    unseen = (page.layer.seen_at < page.layer.seen_at.max()).astype(np.float32)
    on_layer = np.linalg.solve(page.layer.extent.to_page, on_page)
    hidden = _cut(unseen, grid((0, 0), 1 / CELL) @ on_layer)
    if hidden.any():
        clear = picture[hidden == 0]
        paper = np.median(clear[::7], axis=0) if len(clear) else np.full(3, 128)
        ink = 255 * page.ink.light
        remembered = paper + _cut(page.layer.page, on_layer)[..., None] / 255 * (ink - paper)
        share = np.minimum(2 * cv2.blur(hidden, (25, 25)), 1)[..., None]
        picture = (picture + (remembered - picture) * share).clip(0, 255).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 80))
    return Snapshot(jpeg.tobytes(), (float(left), float(top), side, side))


def _cut(image: Image, matrix: Floats) -> Image:
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpPerspective(image, matrix, (_SIDE, _SIDE), None, flags, cv2.BORDER_REPLICATE)
