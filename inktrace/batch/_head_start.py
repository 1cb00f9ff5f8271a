"""A first run: spare cores compile the later stages while the video waits for the first."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from inktrace._tuning import tune_process
from inktrace.batch._processes import cores_present

_SHARES = (), (("search", "text"),), (("text",), ("search",))
"""What each process compiles, by the number of spare cores. If one took on more, the video would
catch up with it, and the two would then compile the same kernels."""


@contextmanager
def head_start() -> Iterator[None]:
    """If anything has to be compiled in this block, a process on each spare core takes a share."""
    waiting = list(_SHARES[min(cores_present(), len(_SHARES)) - 1])

    def start() -> None:
        while waiting:
            code = f"from {__name__} import rehearse; rehearse({waiting.pop()})"
            with suppress(OSError):  # it would only have saved time
                quiet, command = subprocess.DEVNULL, (sys.executable, "-P", "-c", code)
                process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                started.callback(started.enter_context(process).kill)

    with ExitStack() as started:
        started.callback(waiting.clear)
        if _is_cache_empty():
            start()
        from inktrace._jit import on_first_compile

        on_first_compile(start)
        yield


def rehearse(parts: tuple[str, ...]) -> None:
    """Run these parts on a scrap of ink, which leaves their kernels in the cache."""
    tune_process()
    from inktrace import read_ink, tracing

    if "search" in parts:
        tracing.rehearse_search()
    if "text" in parts:
        read_ink([[(0, 5), (9, 5)], [(5, 0), (5, 9)]])


def _is_cache_empty() -> bool:
    """Whether it plainly is. numba knows better, but takes most of a second to find out."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        return not any(Path(named).glob("*/*.nbi"))
    package = Path(__file__).parents[1]
    return os.access(package, os.W_OK) and not any(package.glob("page/__pycache__/*.nbi"))
