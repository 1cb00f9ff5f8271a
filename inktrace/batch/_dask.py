"""Jobs on a Dask cluster, whose workers see the same files under the same names."""

import logging
import warnings
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from inktrace._errors import InktraceError
from inktrace.batch._build import build_name
from inktrace.batch._job import Job, Outcome

_CONNECT_SECONDS = 10
_LOOK_EVERY = 2.0
"""Seconds without a result after which to ask whether any worker is left."""


def run_on_dask(
    jobs: Mapping[int, Job], address: str, tell: Callable[[str], None]
) -> Generator[tuple[int, Outcome]]:
    """Yield each job's number and outcome as it ends. Dask gives a dead worker's job to another."""
    try:
        import distributed
    except ImportError:
        raise InktraceError("--scheduler needs Dask: pip install 'inktrace[dask]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():  # a table of libraries; `build_name` checks what matters
            warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InktraceError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    with client:
        if not (staffed := _has_workers(client, address)):
            tell(f"{address}: the scheduler has no workers yet; waiting for one")
        ended: SimpleQueue[Any] = SimpleQueue()
        numbers = {}
        for number, job in jobs.items():
            # Earlier videos go first, so that results can be printed as they come.
            exact = replace(job, version=build_name())
            future = client.submit(_run, exact, pure=False, priority=-number)
            numbers[future] = number
            future.add_done_callback(ended.put)
        while numbers:
            try:
                future = ended.get(timeout=_LOOK_EVERY)
            except Empty:  # Dask itself would wait for ever, and in silence
                was_staffed, staffed = staffed, _has_workers(client, address)
                if was_staffed and not staffed:
                    tell(f"{address}: every worker has been lost; waiting for another")
                continue
            number = numbers.pop(future)
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = jobs[number].fail("every worker that tried it died", worth_retrying=True)
            except Exception as error:
                if future.cancelled() or client.status != "running":
                    raise InktraceError(f"{address}: lost the Dask scheduler") from error
                detail = str(error).strip().partition("\n")[0]
                cause = f"the cluster cannot run it; is this inktrace installed there? {detail}"
                outcome = jobs[number].fail(cause, worth_retrying=True)
            future.release()
            yield number, outcome


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except Exception as error:  # which one depends on how far the client has got in closing
        raise InktraceError(f"{address}: lost the Dask scheduler") from error


def _run(job: Job) -> Outcome:
    return job.run()
