"""Opening a camera by its number on macOS and Windows, which guard it with a permission."""

import time
import warnings

from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.capture._chatter import overheard

MAC_SETTING = "allow your terminal in System Settings > Privacy & Security > Camera"
WINDOWS_SETTING = "allow desktop apps in Settings > Privacy & security > Camera"
_PROMPT_SECONDS = 60.0
"""How long the user has to answer."""
_PROMPT_POLL = 0.5


class Forbidden(InktraceError):
    """No camera can be used, whatever its number."""


class Busy(Exception):
    """The camera is there, and cannot be had."""


def open_on_mac(index: int) -> cv2.VideoCapture:
    """Open it, or try to, waiting while macOS asks the user.

    OpenCV fails at once while the prompt is open, and gives its reasons only on standard error.
    """
    deadline = None
    while True:
        with overheard() as said:
            capture = cv2.VideoCapture(index, cv2.CAP_AVFOUNDATION)
        reason = said.getvalue()
        if capture.isOpened():
            return capture
        if "(status 0), requesting" not in reason:
            if "has been denied" in reason or "not authorized" in reason:
                raise Forbidden(f"no permission: {MAC_SETTING}")
            if "initWithDevice" in reason:  # it is there, and another program has locked it
                raise Busy
            return capture
        if deadline is None:
            deadline = time.perf_counter() + _PROMPT_SECONDS
            warnings.warn("macOS is asking whether to allow the camera; waiting", stacklevel=1)
        elif time.perf_counter() > deadline:
            raise Forbidden(f"no permission yet: answer the prompt, or {MAC_SETTING}")
        time.sleep(_PROMPT_POLL)
