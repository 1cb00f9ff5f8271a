"""A job whose "video" is a text file that says what happens. Worker processes import it by name."""

import os
import signal
import time
from pathlib import Path

import numpy as np

from inktrace.batch._job import Job
from inktrace.batch._wire import format_outcome, parse_job
from inktrace.ink._types import Candidate, Character, Reading, Snapshot


class StandIn(Job):
    def run(self, progress=None):
        path = Path(self.source)
        script = path.read_text(encoding="utf-8")
        log = path.with_suffix(".runs")
        first_run = not log.exists()
        with log.open("a") as runs:
            runs.write("x")
        if script == "crash" or (script == "crash once" and first_run):
            os.kill(os.getpid(), signal.SIGKILL)
        if script == "bad":
            return self.fail("is bad")
        while script == "wait for last" and not path.with_name("last.runs").exists():
            time.sleep(0.01)
        character = Character(
            (np.array([[0.1, 0.2, 0.3], [1 / 3, 2.0, 3.0]]),),
            script[0],
            (Candidate(script[0], 0.5, ((0, 1),)),),
            rotation=90,
            certainty=(0.25,),
            snapshot=Snapshot(b"\xff\xd8", (1.0, 2.0, 3.0, 4.0)),
        )
        return Reading(self.source, (character,), 90, ("a note",))


def run_on_a_worker(text):
    """In place of what Dask's workers run. A real video is too long to be a script."""
    assert isinstance(text, str)
    job = parse_job(text)
    path = job.folder / job.source
    is_script = path.exists() and path.stat().st_size < 100
    return format_outcome((StandIn(**vars(job)) if is_script else job).run())
