"""OpenCV, imported quietly. Every other module takes ``cv2`` from here."""

import os

from inktrace._errors import InktraceError

__all__ = ["cv2"]

# Users who want OpenCV's own messages can set this.
os.environ.setdefault("OPENCV_LOG_LEVEL", "OFF")
# With these, Windows can take many seconds to open a camera, and again for each setting.
os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")

_SCREEN_LIBRARIES = ("libGL", "libglib", "libgthread", "libxcb", "libX11")

try:
    import cv2
except ImportError as error:
    if any(library in str(error) for library in _SCREEN_LIBRARIES):
        raise InktraceError(
            f"OpenCV cannot load ({error}): run `sudo apt install libgl1 libglib2.0-0`, or, if you "
            "need no window, `pip uninstall opencv-python && pip install opencv-python-headless`"
        ) from error
    raise InktraceError(
        f"OpenCV cannot load ({error}): run `pip install --force-reinstall opencv-python`"
    ) from error
