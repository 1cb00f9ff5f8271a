"""HLG and PQ pictures as an ordinary screen shows them (ITU-R BT.2100, BT.2408 and BT.2087).

FFmpeg's own tone mapping takes many times as long as decoding. A table for luma and a matrix for
chroma are exact for greys, and close for the colours of ink and skin.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace.capture._av import av

PQ, HLG = 16, 18
"""Transfer characteristics, as ITU-T H.273 numbers them."""
_BT2020 = 9
_WHITE = 203.0
"""The luminance of white paper, in cd/m²."""
_KNEE = 0.5
"""The share of white from which highlights are pressed together. Higher keeps paper brighter, and
leaves less contrast in what is overexposed."""
_TO_BT709 = np.array([[1.139, -0.074], [-0.013, 1.773]])
"""What the change from BT.2020's primaries does to Cb and Cr."""
_GREY_CARD = 0.38
"""The signal at which colours are made right. It is the same in both systems."""
_FULL_RANGE = 2


def tone_mapped(frame: av.VideoFrame, transfer: int, primaries: int) -> av.VideoFrame:
    """A yuv420p frame of `PQ` or `HLG` signal, for a BT.709 screen."""
    shown = av.VideoFrame(frame.width, frame.height, "yuv420p")
    shown.colorspace, shown.color_range = frame.colorspace, frame.color_range
    (luma, cb, cr), (new_luma, *new_chroma) = _planes(frame), _planes(shown)
    cv2.LUT(luma, _table(transfer, frame.color_range == _FULL_RANGE), new_luma)
    weights = _slope(transfer) * (_TO_BT709 if primaries == _BT2020 else np.eye(2))
    for (of_cb, of_cr), plane in zip(weights, new_chroma, strict=True):
        cv2.addWeighted(cb, of_cb, cr, of_cr, 128 * (1 - of_cb - of_cr), plane)
    return shown


def _planes(frame: av.VideoFrame) -> list[NDArray[np.uint8]]:
    """Views of the frame's own memory."""
    return [
        np.ndarray((each.height, each.width), np.uint8, memoryview(each), 0, (each.line_size, 1))
        for each in frame.planes
    ]


@cache
def _table(transfer: int, full_range: bool) -> NDArray[np.uint8]:
    black, span = (0, 255) if full_range else (16, 219)
    signal = np.clip((np.arange(256) - black) / span, 0, 1)
    return np.round(black + span * _curve(transfer, signal)).astype(np.uint8)


@cache
def _slope(transfer: int) -> float:
    below, above = _curve(transfer, _GREY_CARD + np.array([-0.1, 0.1]))
    return float(above - below) / 0.2


def _curve(transfer: int, signal: NDArray[np.float64]) -> NDArray[np.float64]:
    light = (_pq_luminance if transfer == PQ else _hlg_luminance)(signal) / _WHITE
    excess = np.maximum(light - _KNEE, 0)
    light = np.minimum(light, _KNEE) + excess / (1 + excess / (1 - _KNEE))
    return light ** (1 / 2.4)


def _pq_luminance(signal: NDArray[np.float64]) -> NDArray[np.float64]:
    root = signal ** (32 / 2523)
    ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
    return 10_000 * ratio ** (8192 / 1305)


def _hlg_luminance(signal: NDArray[np.float64]) -> NDArray[np.float64]:
    """On the reference screen, of 1,000 cd/m²."""
    upper = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    return 1000 * np.where(signal <= 0.5, signal**2 / 3, upper) ** 1.2
