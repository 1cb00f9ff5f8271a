"""Running a shipped network."""

from functools import cache
from pathlib import Path
from typing import Any

from numpy.typing import NDArray


def run_onnx(path: Path, planes: NDArray[Any], threads: int = 1) -> NDArray[Any]:
    """The logits for planes of shape (count, planes, height, width). Any thread may call it."""
    return _session(path, threads).run(None, {"planes": planes})[0]


@cache
def _session(path: Path, threads: int) -> Any:
    import onnxruntime  # most work on ink never needs it

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # others need the core
    # No two calls are of one size, so whatever was kept for the next would only pile up.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    return onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
