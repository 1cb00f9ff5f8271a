"""Against a real `dask scheduler` and two `dask worker` processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

import pytest

import inktrace
from inktrace import InktraceError
from inktrace.batch import _dask
from inktrace.batch._batch import Batch, Listener
from inktrace.batch._job import Job
from inktrace.batch._wire import format_job, parse_job
from inktrace.ink.formats._json import reading_to_json
from inktrace.reading import Options
from tests.films import small_film

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, its process, and those of the workers."""
    file = tmp_path / "scheduler.json"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent)}
    with ExitStack() as stack:

        def start(role, *arguments):
            command = [sys.executable, "-m", "dask", role, "--scheduler-file", file, *arguments]
            command += [
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        workers = [start("worker", *options) for _ in range(2)]
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_dask_gives_the_same_outcomes_even_when_a_worker_is_killed(
    cluster, jobs, monkeypatch, tmp_path
):
    address, scheduler, workers = cluster
    small_film("十", "quick", fps=15).save(tmp_path / "ten.mp4")
    monkeypatch.chdir(tmp_path)  # the workers are in another folder
    real = [Job("ten.mp4"), Job("gone.mp4")]
    with Batch(real[:1], scheduler=address) as batch:
        (video,) = batch
    items = [*jobs(a="crash once", b="二"), real[1]]
    monkeypatch.setattr(_dask, "_run", import_module("stand_in").run_on_a_worker)
    with Batch(items, scheduler=address) as batch:
        killed, second, gone = batch
    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert (killed.text, second.text, video.text) == ("c", "二", "十")
    assert reading_to_json(video) == reading_to_json(real[0].run())
    assert gone == real[1].run()

    # The cluster is slow to start, so it serves for the other mishaps too.
    with monkeypatch.context() as patch:
        patch.setattr(_dask, "build_name", lambda: f"{inktrace.__version__}+edited")
        (refused,) = Batch(real[:1], scheduler=address)
    assert refused.worth_retrying and "+edited; install the same" in refused.error

    told = []
    with monkeypatch.context() as patch:
        patch.setattr(_dask.platform, "python_version_tuple", lambda: ("3", "99", "0"))
        list(Batch(real[1:], scheduler=address, listener=Listener(tell=told.append)))
    assert "this is Python 3.99, but the scheduler has 3." in told.pop()

    def tell(message):
        told.append(message)
        scheduler.kill()

    monkeypatch.setattr(_dask, "_LOOK_EVERY", 0.05)
    with pytest.raises(InktraceError, match="lost the Dask scheduler"):
        list(Batch(jobs(c="crash"), scheduler=address, listener=Listener(tell=tell)))
    assert told == [f"{address}: every worker has been lost; waiting for another"]


def test_a_job_is_sent_as_plain_text():
    job = Job("ren\udce9.mp4", Options("ja", rotate=90, profile=Path("mine")), Path("a/b"), fps=2.5)
    assert parse_job(format_job(job)) == job


def test_a_scheduler_that_does_not_answer_is_one_line(jobs, monkeypatch):
    monkeypatch.setattr(_dask, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        batch = Batch(jobs(a="一"), scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InktraceError, match="cannot reach a Dask scheduler"), batch:
            list(batch)


def test_without_dask_the_extra_is_named(jobs, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InktraceError, match=r"inktrace\[dask\]"):
        list(Batch(jobs(a="一"), scheduler="unused"))
