"""The closing of a console window on Windows, which ends the process as soon as handlers return."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

_CTRL_CLOSE_EVENT = 2


@contextmanager
def holding_the_close(request_stop: Callable[[], None]) -> Iterator[None]:
    """Keep Windows waiting until the block has ended, for which it allows five seconds."""
    ended = Event()

    def handle(event: int) -> bool:  # on a thread of its own
        if event != _CTRL_CLOSE_EVENT:
            return False
        request_stop()
        return ended.wait()

    handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle)  # type: ignore[attr-defined]
    install = ctypes.windll.kernel32.SetConsoleCtrlHandler  # type: ignore[attr-defined]
    install(handler, True)
    try:
        yield
    finally:
        ended.set()
        install(handler, False)
