"""A first run on two cores: the text stage is compiled while the video still waits for its own."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from inktrace.batch._processes import cores_present

_READ_TEXT = """
import inktrace
cross = [[(0, 5), (9, 5)], [(5, 0), (5, 9)]]
inktrace.read_ink(cross)
inktrace.Recognizer().recognize(cross)
"""


@contextmanager
def head_start() -> Iterator[None]:
    """If anything has to be compiled in this block, another process puts the rest in the cache."""
    from inktrace._jit import on_first_compile

    waiting = cores_present() > 1

    def start() -> None:
        if waiting:
            with suppress(OSError):  # it would only have saved time
                quiet, command = subprocess.DEVNULL, (sys.executable, "-P", "-c", _READ_TEXT)
                process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                started.callback(started.enter_context(process).kill)

    with ExitStack() as started:
        on_first_compile(start)
        try:
            yield
        finally:
            waiting = False
