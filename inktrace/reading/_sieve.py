"""Which frames are worth reading."""

from inktrace.page import Frame

_SHORTEST_INTERVAL = 1 / 49  # seconds; more frames than this cost time, and add little
_LONGEST_REPEAT = 0.11  # seconds of frames in which nothing moves that are skipped at a time
_AT_REST, _DOZE = 7.0, 0.9  # seconds of stillness, and how many are then skipped at a time


class FrameSieve:
    """Lets few through while nothing moves, and all again from the first that differs."""

    def __init__(self) -> None:
        self._last: Frame | None = None
        self._moved: Frame | None = None

    def passes(self, frame: Frame) -> bool:
        """Take the next frame."""
        if self._moved is None or not frame.repeats(self._moved, roughly=True):
            self._moved = frame
        if self._last is not None:
            interval = frame.seconds - self._last.seconds
            dozes = interval < _DOZE and frame.seconds > self._moved.seconds + _AT_REST
            if dozes or interval < _SHORTEST_INTERVAL:
                return False
            if interval < _LONGEST_REPEAT and frame.repeats(self._last):
                return False
        self._last = frame
        return True
