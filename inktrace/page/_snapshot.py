"""The camera's picture of a finished character, for reports."""

from collections.abc import Sequence

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import PAPER, Image
from inktrace.ink import Snapshot, Stroke, bounds
from inktrace.page._sheet import Sheet

_SIDE = 400  # pixels
_SHOWN = 1.4  # character sizes


def take_snapshot(frame: Image, sheet: Sheet, strokes: Sequence[Stroke]) -> Snapshot:
    """The square around `strokes` in the frame; under the hand, the page as last seen."""
    low, high = bounds(strokes)
    side = max(_SHOWN * float((high - low).max()), 24.0)
    left, top = (low + high - side) / 2
    window = np.array([[side / _SIDE, 0, left], [0, side / _SIDE, top], [0, 0, 1]])
    origin, right, down = sheet.to_frame(np.array([[0.0, 0], [1, 0], [0, 1]]))
    placed = np.vstack((np.column_stack((right - origin, down - origin, origin)), (0, 0, 1)))
    on_page = np.linalg.solve(placed, window)

    picture = _cut(frame if frame.ndim == 3 else cv2.cvtColor(frame, cv2.COLOR_GRAY2BGR), window)
    hidden = _cut(sheet.cover.hidden.astype(np.float32), on_page / sheet.cell)
    if hidden.any():
        clear = picture[hidden == 0]
        paper = np.median(clear[::7], axis=0) if len(clear) else np.full(3, PAPER)
        remembered = _cut(sheet.page.latest, on_page)[..., None] * (paper / PAPER)
        share = np.minimum(2 * cv2.blur(hidden, (25, 25)), 1)[..., None]
        picture = (picture + (remembered - picture) * share).clip(0, 255).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 80))
    return Snapshot(jpeg.tobytes(), (float(left), float(top), side, side))


def _cut(image: Image, window: Image) -> Image:
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    border = cv2.BORDER_REPLICATE
    return cv2.warpAffine(image, window[:2], (_SIDE, _SIDE), flags=flags, borderMode=border)
