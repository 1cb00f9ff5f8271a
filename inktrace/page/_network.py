"""Running a network of the video's stages, on as many threads as the process may use."""

from pathlib import Path

from inktrace._onnx import run_onnx
from inktrace._pixels import Floats
from inktrace.capture import has_one_thread

_THREADS = 2  # the calls are too small for more


def run_network(path: Path, planes: Floats) -> Floats:
    """The logits for planes of shape (count, planes, height, width). Any thread may call it."""
    return run_onnx(path, planes, 1 if has_one_thread() else _THREADS)
