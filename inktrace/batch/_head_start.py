"""A first run: spare cores compile the later stages while the video waits for the first."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from inktrace._tuning import tune_process
from inktrace.batch._processes import cores_present


@contextmanager
def head_start() -> Iterator[None]:
    """If anything has to be compiled in this block, a process on each spare core takes a share."""
    from inktrace._jit import on_first_compile

    # The last stage first, or the video catches up, and the two then compile the same kernels.
    parts = [rehearse_text, rehearse_tracing][: cores_present() - 1]

    def start() -> None:
        for part in parts:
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
            parts.clear()


def rehearse_tracing() -> None:
    """Trace a bar."""
    tune_process()
    import numpy as np

    from inktrace.page import Footage, FreshInk, View
    from inktrace.tracing import trace

    blank, bar = np.zeros((2, 40, 40), np.uint8)
    bar[18:22, 5:35] = 200
    views = (
        View(seconds, np.eye(3), (0, 0), seen, ~blank, np.array([[x, 20, 1.0]]))
        for seconds, seen, x in ((0.0, blank, 5), (0.1, bar, 35))
    )
    trace(Footage(FreshInk((0, 0), bar, blank, bar), tuple(views)))


def rehearse_text() -> None:
    """Read a cross as a line."""
    tune_process()
    from inktrace import read_ink

    read_ink([[(0, 5), (9, 5)], [(5, 0), (5, 9)]])
