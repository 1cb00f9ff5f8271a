"""PyAV, imported so that it gets along with OpenCV. Other modules take ``av`` from here."""

import sys
from contextlib import nullcontext
from typing import Any

from inktrace._errors import InktraceError

# First, or on Linux its window gets PyAV's copy of the X libraries, and hangs.
from inktrace._opencv import cv2  # noqa: F401
from inktrace.capture._chatter import overheard

__all__ = ["Converter", "av"]

try:
    # Both wheels hold FFmpeg's camera classes, which nothing here uses, and macOS says so.
    with overheard() if sys.platform == "darwin" else nullcontext():
        import av
        import av.subtitles.stream  # or PyAV imports it while the first frames wait
except ImportError as error:
    raise InktraceError(
        f"PyAV cannot load ({error}): run `pip install --force-reinstall av`"
    ) from error

# A thread for each core costs more than it gives on one frame.
_USUAL: dict[str, Any] = {"interpolation": "BICUBIC", "dst_colorspace": "ITU601", "threads": 1}


class Converter:
    """Changes the pixel format of frames, and keeps its tables from one to the next."""

    def __init__(self) -> None:
        self._reformatter = av.video.reformatter.VideoReformatter()

    def __call__(self, frame: av.VideoFrame, pixels: str, **settings: Any) -> av.VideoFrame:
        """The `settings` are those of PyAV's ``reformat``."""
        return self._reformatter.reformat(frame, format=pixels, **(_USUAL | settings))
