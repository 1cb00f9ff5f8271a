"""New marks near the pen, for showing at once. They are no part of any reading."""

from inktrace._pixels import Image
from inktrace.ink import Stroke
from inktrace.page import Keyframes, prepare_frame
from inktrace.tracing import centre_lines

_SIDES = (320,)
_MEMORY = 4.6  # seconds


class InkPreview:
    """Needs no page and only a few frames a second, so it can keep up where a reader cannot."""

    def __init__(self) -> None:
        self._seen: Keyframes | None = None

    def push(self, picture: Image, seconds: float) -> None:
        """Take a later frame."""
        frame = prepare_frame(picture, seconds)
        if self._seen and self._seen.frame.size == frame.size:
            self._seen.add(frame, seconds - _MEMORY)
        else:
            self._seen = Keyframes(frame, _SIDES)

    def lines(self) -> list[Stroke]:
        """What may prove to be writing, as it lies in the last frame, in no order or direction."""
        return centre_lines(*self._seen.glimpse()) if self._seen and len(self._seen) > 2 else []
