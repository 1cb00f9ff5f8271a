"""Settings for a process that is inktrace's own. A program that imports it keeps its own."""

import atexit
import gc
import os


def tune_process() -> None:
    """Call it before NumPy or OpenCV is imported."""
    # Matrices and pictures are small: their threads cost more than they give, and fight --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
    # Loading numba makes a great many lasting objects, which the collector would search again and
    # again, and once more at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
