"""A first run on two cores: the later stages are compiled while the video waits for the first."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from inktrace._tuning import tune_process
from inktrace.batch._processes import cores_present

_CROSS = [[(0, 5), (9, 5)], [(5, 0), (5, 9)]]


@contextmanager
def head_start() -> Iterator[None]:
    """If anything has to be compiled in this block, two more processes compile the rest."""
    from inktrace._jit import on_first_compile

    waiting = cores_present() > 1

    def start() -> None:
        # With only one, the video catches up, and the two then compile the same kernels.
        for part in (rehearse_tracing, rehearse_text) if waiting else ():
            code = f"import {__name__} as it; it.{part.__name__}()"
            with suppress(OSError):  # it would only have saved time
                quiet, command = subprocess.DEVNULL, (sys.executable, "-P", "-c", code)
                process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                started.callback(started.enter_context(process).kill)

    with ExitStack() as started:
        on_first_compile(start)
        try:
            yield
        finally:
            waiting = False


def rehearse_tracing() -> None:
    """Trace a bar, and recognise a cross: the kernels for that are the last that text needs."""
    tune_process()
    import numpy as np

    from inktrace import Recognizer
    from inktrace.page import Footage, FreshInk, View
    from inktrace.tracing import trace

    blank, bar = np.zeros((2, 40, 40), np.uint8)
    bar[18:22, 5:35] = 200
    views = (
        View(seconds, np.eye(3), (0, 0), seen, ~blank, np.array([[x, 20, 1.0]]))
        for seconds, seen, x in ((0.0, blank, 5), (0.1, bar, 35))
    )
    trace(Footage(FreshInk((0, 0), bar, blank, bar), tuple(views)))
    Recognizer().recognize(_CROSS)


def rehearse_text() -> None:
    """Read a cross as a line."""
    tune_process()
    from inktrace import read_ink

    read_ink(_CROSS)
