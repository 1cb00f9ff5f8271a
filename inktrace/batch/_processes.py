"""Jobs on worker processes of this computer.

Each worker has a pipe of its own and one video at a time. A crash in a decoder is then pinned on
that video, whereas the standard library's pools would break or hang.
"""

import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Mapping
from contextlib import suppress
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection, wait

from inktrace.batch._job import Job, Outcome

_COMPILING = "compiling"
_PROGRESS_STEP = 0.02


def run_on_processes(
    jobs: Mapping[int, Job],
    count: int,
    progress: Callable[[int, float], None],
    compiling: Callable[[], None],
) -> Generator[tuple[int, Outcome]]:
    """Yield each job's number and outcome as it ends. Closing the generator stops the workers."""
    waiting = deque(jobs)
    count = min(count, len(jobs))
    workers: dict[Connection, _Worker] = {}
    try:
        while waiting or workers:
            while waiting and len(workers) < count:
                worker = _Worker(alone=count == 1)
                workers[worker.pipe] = worker
                worker.give(waiting.popleft(), jobs)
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
                        worker.give(waiting.popleft(), jobs)
                    else:
                        workers.pop(worker.pipe).stop()
                    yield number, message
    finally:
        for worker in workers.values():
            worker.stop()


class _Worker:
    def __init__(self, alone: bool) -> None:
        # Forking a process that has threads, as the progress bar does, can deadlock.
        context = get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.number = -1
        self._process = context.Process(target=_serve, args=(theirs, alone), daemon=True)
        self._process.start()
        theirs.close()

    def give(self, number: int, jobs: Mapping[int, Job]) -> None:
        self.number = number
        with suppress(OSError):  # a dead worker is noticed when its answer is due
            self.pipe.send(jobs[number])

    def stop(self, patience: float = 0) -> str:
        """End the process, and say how it ended."""
        self._process.join(patience)
        self._process.kill()
        self._process.join()
        self.pipe.close()
        code = self._process.exitcode or 0
        return (signal.strsignal(-code) or "").lower() if code < 0 else f"exit status {code}"


def _serve(pipe: Connection, alone: bool) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_die_with_parent, daemon=True).start()
    if not alone:  # the other workers keep the other cores busy
        os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
        os.environ.setdefault("OPENCV_FFMPEG_THREADS", "1")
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
            pipe.send(pipe.recv().run(report))


def _die_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
