"""Jobs on worker processes of this computer.

Each worker has a pipe of its own and one video at a time. A crash in a decoder is then pinned on
that video, whereas the standard library's pools would break or hang.
"""

import os
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection, wait

from inktrace._errors import InktraceError
from inktrace._tuning import tune_process
from inktrace.batch._job import Job, Outcome

_COMPILING = "compiling"
_PROGRESS_STEP = 0.02
_MOST_BY_DEFAULT = 4
"""Each worker takes a few hundred megabytes."""
_MOST_ON_WINDOWS = 60
"""It cannot wait on more pipes at once."""


def run_on_processes(
    jobs: Mapping[int, Job],
    cores: int | None,
    progress: Callable[[int, float], None],
    compiling: Callable[[], None],
) -> Generator[tuple[int, Outcome]]:
    """Yield each job's number and outcome as it ends. Closing the generator stops the workers.

    There is a worker for each of `cores`; by default, for each of the computer's up to a limit.
    """
    count = min(cores or min(cores_present(), _MOST_BY_DEFAULT), len(jobs))
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    waiting = deque(
        zip(jobs, _on_one_thread(len(jobs), count, cores or cores_present()), strict=True)
    )
    workers: dict[Connection, _Worker] = {}
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                worker = _Worker()
                workers[worker.pipe] = worker
                worker.give(*waiting.popleft(), jobs)
            ready = wait(list(workers))
            for worker in [each for pipe, each in workers.items() if pipe in ready]:
                number = worker.number
                try:
                    message = worker.pipe.recv()
                except (EOFError, OSError):
                    cause = workers.pop(worker.pipe).stop(patience=5)
                    yield (
                        number,
                        jobs[number].fail(f"its worker died: {cause}", worth_retrying=True),
                    )
                    continue
                if isinstance(message, float):
                    progress(number, message)
                elif isinstance(message, Warning):
                    warnings.warn(message, stacklevel=1)
                elif message == _COMPILING:
                    compiling()
                else:
                    if waiting:
                        worker.give(*waiting.popleft(), jobs)
                    else:
                        workers.pop(worker.pipe).stop()
                    yield number, message
    finally:
        for worker in workers.values():
            worker.stop()


def cores_present() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_one_thread(jobs: int, workers: int, cores: int) -> list[bool]:
    """For each job, whether it lacks a second core. The last round may be short, and have them."""
    return [cores < 2 * min(workers, jobs - job + job % workers) for job in range(jobs)]


class _Worker:
    def __init__(self) -> None:
        # Forking a process that has threads, as the progress bar does, can deadlock.
        context = get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.number = -1
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # Ctrl-C is the parent's to handle. The child inherits this, and so is deaf from birth.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self._process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        theirs.close()

    def give(self, number: int, one_thread: bool, jobs: Mapping[int, Job]) -> None:
        self.number = number
        with suppress(OSError):  # a dead worker is noticed when its answer is due
            self.pipe.send((jobs[number], one_thread))

    def stop(self, patience: float = 0) -> str:
        """End the process, and say how it ended."""
        self._process.join(patience)
        self._process.kill()
        self._process.join()
        self.pipe.close()
        code = self._process.exitcode or 0
        return (signal.strsignal(-code) or "").lower() if code < 0 else f"exit status {code}"


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not pass it on
    tune_process()
    threading.Thread(target=_die_with_parent, daemon=True).start()
    from inktrace._jit import on_first_compile

    on_first_compile(lambda: pipe.send(_COMPILING))
    warnings.showwarning = lambda message, *_, **__: pipe.send(RuntimeWarning(str(message)))
    reported = 0.0

    def report(share: float) -> None:
        nonlocal reported
        if abs(share - reported) >= _PROGRESS_STEP:
            reported = float(share)
            pipe.send(reported)

    with suppress(EOFError, OSError):
        while True:
            job, one_thread = pipe.recv()
            with suppress(InktraceError):  # if OpenCV cannot load, the job will say so
                from inktrace.capture import keep_to_one_thread

                keep_to_one_thread(one_thread)
            pipe.send(job.run(report))


def _die_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
