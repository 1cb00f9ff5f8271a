"""Handing freed memory back to the system."""

import ctypes
import sys


def trim_memory() -> None:
    """glibc keeps what many frames took, even when libraries that are loaded later need room."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
