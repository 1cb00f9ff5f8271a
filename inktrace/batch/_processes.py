"""Jobs on worker processes of this computer.

A pool breaks as a whole when one of its processes dies, so each worker is a pool of its own. A
crash in a decoder then costs only the video that it held.
"""

import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection

from inktrace._errors import InktraceError
from inktrace._tuning import tune_process
from inktrace.batch._job import Job, Outcome

_COMPILING = "compiling"
_NEWS_EVERY = 0.2
"""Seconds."""
_PROGRESS_STEP = 0.02
_MOST_BY_DEFAULT = 4
"""Each worker takes a few hundred megabytes."""

_parent: Connection
"""In a worker, its end of the pipe."""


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
    waiting = deque(
        zip(jobs, _on_one_thread(len(jobs), count, cores or cores_present()), strict=True)
    )
    busy: dict[Future[Outcome], tuple[int, _Worker]] = {}

    def start_next(worker: _Worker) -> None:
        number, one_thread = waiting.popleft()
        busy[worker.submit(jobs[number], one_thread)] = number, worker

    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                start_next(_Worker())
            ended = wait(busy, _NEWS_EVERY, FIRST_COMPLETED).done
            for number, worker in busy.values():
                for news in worker.news():
                    if isinstance(news, float):
                        progress(number, news)
                    elif isinstance(news, Warning):
                        warnings.warn(news, stacklevel=1)
                    else:
                        compiling()
            for future in [each for each in busy if each in ended]:
                number, worker = busy.pop(future)
                has_died = isinstance(future.exception(), BrokenExecutor)
                if waiting and not has_died:
                    start_next(worker)
                else:
                    worker.stop()
                died = jobs[number].fail("its worker died, by a crash or a kill", True)
                yield number, died if has_died else future.result()
    finally:
        for _, worker in busy.values():
            worker.stop()


def cores_present() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_one_thread(jobs: int, workers: int, cores: int) -> list[bool]:
    """For each job, whether it lacks a second core. The last round may be short, and have them."""
    return [cores < 2 * min(workers, jobs - job + job % workers) for job in range(jobs)]


class _Worker:
    """It tells its news through a pipe, and ends when that closes, as it does if we are killed."""

    def __init__(self) -> None:
        # Forking a process that has threads, as the progress bar does, can deadlock.
        context = get_context("spawn")
        self._pipe, self._theirs = context.Pipe()
        self._pool = ProcessPoolExecutor(1, context, _set_up, (self._theirs,))

    def submit(self, job: Job, one_thread: bool) -> Future[Outcome]:
        # Ctrl-C is the parent's to handle. A new process inherits this, and so is deaf from birth.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            return self._pool.submit(_run, job, one_thread)
        except BrokenExecutor as error:  # it died between two jobs
            failed: Future[Outcome] = Future()
            failed.set_exception(error)
            return failed
        finally:
            signal.signal(signal.SIGINT, handler)

    def news(self) -> Iterator[object]:
        while self._pipe.poll():
            yield self._pipe.recv()

    def stop(self) -> None:
        self._pipe.close()
        self._pool.shutdown()
        self._theirs.close()


def _set_up(pipe: Connection) -> None:
    global _parent
    _parent = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not pass it on
    tune_process()
    threading.Thread(target=_end_with_the_pipe, daemon=True).start()
    from inktrace._jit import on_first_compile

    on_first_compile(lambda: pipe.send(_COMPILING))
    warnings.showwarning = lambda message, *_, **__: pipe.send(RuntimeWarning(str(message)))


def _end_with_the_pipe() -> None:
    with suppress(EOFError, OSError):
        _parent.recv()
    os._exit(0)


def _run(job: Job, one_thread: bool) -> Outcome:
    reported = 0.0

    def report(share: float) -> None:
        nonlocal reported
        if share - reported >= _PROGRESS_STEP:
            reported = float(share)
            _parent.send(reported)

    with suppress(InktraceError):  # if OpenCV cannot load, the job will say so
        from inktrace.capture import keep_to_one_thread

        keep_to_one_thread(one_thread)
    return job.run(report)
