"""Settings for a process that is inktrace's own. A program that imports it keeps its own."""

import atexit
import ctypes
import gc
import os
import sys

_ARENA_MAX = -8  # glibc's M_ARENA_MAX


def tune_process() -> None:
    """Call it before NumPy or OpenCV is imported."""
    # Matrices and pictures are small: their threads cost more than they give, and fight --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        tune(_ARENA_MAX, 1)  # or glibc keeps the frames that each thread has freed for it alone
    # Loading numba makes a great many lasting objects, which the collector would search again and
    # again, and once more at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
