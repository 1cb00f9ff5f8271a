"""How often to look at work in progress, so that the frames keep most of the time."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Pace:
    """Turns are `least` seconds apart, and `rest` times as long as the last one took."""

    def __init__(self, least: float, *, rest: float) -> None:
        self._least, self._rest = least, rest
        self._ended = self._pause = 0.0

    def is_due(self, slower: float = 1.0) -> bool:
        """Whether the pause is over, or one so many times as long."""
        return time.perf_counter() >= self._ended + slower * self._pause

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Time the block, and begin a pause after it."""
        began = time.perf_counter()
        yield
        self._ended = time.perf_counter()
        self._pause = max(self._least, self._rest * (self._ended - began))
