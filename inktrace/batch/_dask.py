"""Jobs on a Dask cluster, whose workers see the same files under the same names."""

import logging
import platform
import warnings
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any

from inktrace._errors import InktraceError
from inktrace.batch._build import build_name
from inktrace.batch._job import Job, Outcome
from inktrace.batch._wire import format_job, format_outcome, parse_job, parse_outcome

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
        if pythons := _other_pythons(client):
            tell(f"{address}: {pythons}")
        ended: SimpleQueue[Any] = SimpleQueue()
        numbers = {}
        for number, job in jobs.items():
            # Earlier videos go first, so that results can be printed as they come.
            exact = format_job(replace(job, version=build_name()))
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
                outcome = parse_outcome(future.result())
            except distributed.KilledWorker:
                outcome = jobs[number].fail("every worker that tried it died", worth_retrying=True)
            except Exception as error:
                if future.cancelled() or client.status != "running":
                    raise InktraceError(f"{address}: lost the Dask scheduler") from error
                detail = str(error).strip().partition("\n")[0]
                doubt = _other_pythons(client) or f"is this inktrace installed there? {detail}"
                cause = f"the cluster cannot run it; {doubt}"
                outcome = jobs[number].fail(cause, worth_retrying=True)
            future.release()
            yield number, outcome


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except Exception as error:  # which one depends on how far the client has got in closing
        raise InktraceError(f"{address}: lost the Dask scheduler") from error


def _other_pythons(client: Any) -> str:
    """Which parts of the cluster have another Python than this one, in words; empty if none."""
    try:
        found = client.get_versions()
    except Exception:  # a scheduler that is lost is reported by what asks next
        return ""
    parts = {f"the worker {name}": each for name, each in found["workers"].items()}
    pythons = {
        name: ".".join(each["host"]["python"].split(".")[:2])
        for name, each in ({"the scheduler": found["scheduler"]} | parts).items()
    }
    own = ".".join(platform.python_version_tuple()[:2])
    others = ", ".join(f"{name} has {each}" for name, each in pythons.items() if each != own)
    return others and f"this is Python {own}, but {others}; Dask needs the same everywhere"


def _run(job: str) -> str:
    return format_outcome(parse_job(job).run())
