"""Running a network of the video's stages, on as many threads as the process may use."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from inktrace._onnx import run_onnx
from inktrace._pixels import Floats
from inktrace.capture import has_one_thread

_Part = TypeVar("_Part")
_Result = TypeVar("_Result")
_THREADS = 2  # the calls are too small for more


def run_network(path: Path, planes: Floats) -> Floats:
    """The logits for planes of shape (count, planes, height, width). Any thread may call it."""
    return run_onnx(path, planes, 1 if has_one_thread() else _THREADS)


def in_parallel(work: Callable[[_Part], _Result], parts: Sequence[_Part]) -> list[_Result]:
    """For many small calls of a network, which gain more from a thread each than from sharing."""
    if has_one_thread() or len(parts) < 2:
        return list(map(work, parts))
    # The caller works too, from the far end, as each further thread keeps a heap of its own.
    with ThreadPoolExecutor(1) as helper:
        jobs = {helper.submit(work, part): part for part in parts}
        own = {job: work(part) for job, part in reversed(jobs.items()) if job.cancel()}
        return [own[job] if job in own else job.result() for job in jobs]
