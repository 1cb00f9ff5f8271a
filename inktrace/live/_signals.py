"""Ctrl-C and its kin, as a request to finish."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from inktrace.live._console_closing import holding_the_close

_ECHO = 1.0
"""Seconds within which a second signal is the first again: `timeout` and some shells send two."""


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether a signal has come.

    A second one raises KeyboardInterrupt, which frees a program stuck on a full pipe. Later ones
    do nothing, so that they cannot cut the saving short.
    """
    times: list[float] = []

    def handle(*_: object) -> None:
        now = time.perf_counter()
        if not times:
            times.append(now)
        elif len(times) == 1 and now - times[0] > _ECHO:
            times.append(now)
            raise KeyboardInterrupt

    numbers = [signal.SIGINT, signal.SIGTERM]
    for name in ("SIGHUP", "SIGBREAK"):  # a closed terminal, unless under nohup; Ctrl-Break
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            numbers.append(getattr(signal, name))
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        windows = sys.platform == "win32"
        with holding_the_close(lambda: times.append(0.0)) if windows else nullcontext():
            yield lambda: bool(times)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
