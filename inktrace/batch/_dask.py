"""Jobs on a Dask cluster, whose workers see the same files under the same names."""

import logging
from collections.abc import Callable, Generator, Mapping

from inktrace._errors import InktraceError
from inktrace.batch._job import Job, Outcome

_CONNECT_SECONDS = 10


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
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InktraceError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    with client:
        if not client.nthreads():
            tell(f"{address}: the scheduler has no workers yet; waiting for one")
        numbers = {
            # Earlier videos go first, so that results can be printed as they come.
            client.submit(_run, job, pure=False, priority=-number): number
            for number, job in jobs.items()
        }
        for future in distributed.as_completed(list(numbers), loop=client.loop):
            number = numbers.pop(future)
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = jobs[number].fail("every worker that tried it died", worth_retrying=True)
            except Exception as error:
                if future.cancelled() or client.status != "running":
                    raise InktraceError(f"{address}: lost the Dask scheduler") from error
                cause = f"the cluster cannot run it; is inktrace installed there? {error}"
                outcome = jobs[number].fail(cause, worth_retrying=True)
            future.release()
            yield number, outcome


def _run(job: Job) -> Outcome:
    return job.run()
