"""A first run on two cores: the later stages are compiled while the video waits for the first."""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from inktrace.batch._processes import cores_present

_REHEARSE = f"import {__name__} as it; it.rehearse()"


@contextmanager
def head_start() -> Iterator[None]:
    """If anything has to be compiled in this block, another process puts the rest in the cache."""
    from inktrace._jit import on_first_compile

    waiting = cores_present() > 1

    def start() -> None:
        if waiting:
            with suppress(OSError):  # it would only have saved time
                quiet, command = subprocess.DEVNULL, (sys.executable, "-P", "-c", _REHEARSE)
                process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                started.callback(started.enter_context(process).kill)

    with ExitStack() as started:
        on_first_compile(start)
        try:
            yield
        finally:
            waiting = False


def rehearse() -> None:
    """Trace a bar and read a cross, which takes every later kernel in the order of a reading."""
    gc.set_threshold(50_000)  # as the command line does, for numba's many lasting objects
    import numpy as np

    from inktrace import Recognizer, read_ink
    from inktrace.page import Footage, FreshInk, View
    from inktrace.tracing import trace

    blank, bar = np.zeros((2, 40, 40), np.uint8)
    bar[18:22, 5:35] = 200
    views = (
        View(seconds, np.eye(3), (0, 0), seen, ~blank, np.array([[x, 20, 1.0]]))
        for seconds, seen, x in ((0.0, blank, 5), (0.1, bar, 35))
    )
    trace(Footage(FreshInk((0, 0), bar, blank, bar), tuple(views)))
    cross = [[(0, 5), (9, 5)], [(5, 0), (5, 9)]]
    read_ink(cross)
    Recognizer().recognize(cross)
