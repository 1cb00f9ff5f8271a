"""The other processes of a first run."""

import subprocess
import sys
from pathlib import Path

import pytest

import inktrace
from inktrace import _jit
from inktrace.batch import _head_start

ROOT = Path(__file__).parents[2]


def printed(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.fixture
def first_run(monkeypatch):
    """After an upgrade: what a compilation would call, and the processes that were started."""
    listeners, processes, popen = [], [], subprocess.Popen

    def started(*command, **streams):
        processes.append(popen(*command, **streams))
        return processes[-1]

    monkeypatch.setattr(_jit, "on_first_compile", listeners.append)
    monkeypatch.setattr(_head_start, "cores_present", lambda: 3)
    monkeypatch.setattr(_head_start, "_is_cache_empty", lambda: False)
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
    assert sum("text" in each.args[-1] for each in processes) == min(helpers, 1)


@pytest.mark.parametrize(("empty", "at_once"), [(True, 2), (False, 0)])
def test_it_waits_for_a_compilation_unless_the_cache_is_empty(
    first_run, monkeypatch, empty, at_once
):
    compiling, processes = first_run
    monkeypatch.setattr(_head_start, "_is_cache_empty", lambda: empty)
    with _head_start.head_start():
        assert len(processes) == at_once
        compiling()
    assert len(processes) == 2


def test_it_knows_where_numba_keeps_its_cache(monkeypatch, tmp_path):
    inktrace.read(ROOT / "samples/mountain.mp4")
    assert not _head_start._is_cache_empty()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert _head_start._is_cache_empty()
    printed("from inktrace.tracing import rehearse_search; rehearse_search()")
    assert not _head_start._is_cache_empty()


def test_it_compiles_what_a_video_needs_and_leaves_only_the_page():
    script = """
import gc, inktrace
from numba.core.dispatcher import Dispatcher
from inktrace.batch._head_start import rehearse
def ready():
    kernels = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    ours = (each for each in kernels if each.py_func.__module__.startswith("inktrace"))
    return {(each.py_func, signature) for each in ours for signature in each.signatures}
rehearse(("search",))
print([function.__name__ for function, _ in ready()])
rehearse(("text",))
before = ready()
inktrace.read("samples/mountain.mp4")
print({function.__module__.split(".")[1] for function, _ in ready() - before})
print(len(ready()) - len(dict(ready())), "with a second signature")
"""
    assert printed(script) == ["['_search']", "{'page'}", "0 with a second signature"]
