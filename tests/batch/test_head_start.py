"""The other processes of a first run."""

import subprocess
import sys
from pathlib import Path

import pytest

from inktrace import _jit
from inktrace.batch import _head_start


@pytest.fixture
def first_run(monkeypatch):
    """Gives what a compilation would call, and the processes that were started."""
    listeners, processes, popen = [], [], subprocess.Popen

    def started(*command, **streams):
        processes.append(popen(*command, **streams))
        return processes[-1]

    monkeypatch.setattr(_jit, "on_first_compile", listeners.append)
    monkeypatch.setattr(_head_start, "cores_present", lambda: 3)
    monkeypatch.setattr(subprocess, "Popen", started)
    return lambda: listeners[0](), processes


def test_its_work_succeeds(first_run):
    compiling, processes = first_run
    with _head_start.head_start():
        compiling()
        assert [(each.args[0], each.wait(180)) for each in processes] == [(sys.executable, 0)] * 2


def test_it_does_not_outlive_the_reading(first_run):
    compiling, processes = first_run
    with _head_start.head_start():
        compiling()
    compiling()
    assert [each.poll() is not None for each in processes] == [True, True]


@pytest.mark.parametrize(("cores", "helpers"), [(1, 0), (2, 1), (16, 2)])
def test_it_takes_only_spare_cores(first_run, monkeypatch, cores, helpers):
    compiling, processes = first_run
    monkeypatch.setattr(_head_start, "cores_present", lambda: cores)
    with _head_start.head_start():
        compiling()
    assert len(processes) == helpers
    assert all("rehearse_text" in each.args[-1] for each in processes[:1])


def test_it_leaves_only_the_page_to_compile():
    script = """
import gc, inktrace
from numba.core.dispatcher import Dispatcher
from inktrace.batch._head_start import rehearse_text, rehearse_tracing
def ready():
    kernels = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    ours = (each for each in kernels if each.py_func.__module__.startswith("inktrace"))
    return {(each.py_func, signature) for each in ours for signature in each.signatures}
rehearse_tracing(), rehearse_text()
before = ready()
inktrace.read("samples/mountain.mp4")
print({function.__module__.split(".")[1] for function, _ in ready() - before})
"""
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root)
    assert done.stdout == "{'page'}\n", done.stderr
