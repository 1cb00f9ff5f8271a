"""A cached kernel never outlives its source, and other people's kernels are left alone."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numba
import pytest

import inktrace
from inktrace._jit import kernel

FILES = {
    "__init__": "",
    "inner": "from inktrace._jit import subkernel\n@subkernel\ndef step(): return 1\n",
    "outer": "from inktrace._jit import kernel\nfrom inktrace.inner import step\n"
    "@kernel\ndef after(x): return x + step()\n",
}
SCRIPT = "from inktrace.outer import after; print([after(10), len(after.stats.cache_hits)])"


@pytest.fixture
def package(tmp_path):
    """An inktrace with one kernel, whose subkernel is in another file."""
    (folder := tmp_path / "inktrace").mkdir()
    for name in "_jit.py", "_digest.py", "_folders.py":
        shutil.copy(Path(inktrace.__file__).with_name(name), folder)
    for name, source in FILES.items():
        (folder / f"{name}.py").write_text(source)
    return folder


def start(package, cache):
    """The kernel's answer in a new process, and whether it came from the cache."""
    settings = {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(package.parent)}
    command = sys.executable, "-B", "-P", "-c", SCRIPT
    answer, hits = json.loads(subprocess.check_output(command, env=os.environ | settings))
    return answer, "cached" if hits else "compiled"


def test_a_kernel_is_cached_until_a_subkernel_in_another_file_changes(package, tmp_path):
    assert start(package, tmp_path / "cache") == (11, "compiled")
    assert start(package, tmp_path / "cache") == (11, "cached")
    (package / "inner.py").write_text(FILES["inner"].replace("1", "2"))
    assert start(package, tmp_path / "cache") == (12, "compiled")


def double(x):
    return 2 * x


def test_a_folder_that_cannot_be_written_gives_a_kernel_that_is_cached_nowhere(
    monkeypatch, tmp_path
):
    (tmp_path / "file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", named := str(tmp_path / "file" / "cache"))
    compiled = kernel(double)
    assert (compiled(4), compiled.stats.cache_path) == (8, None)
    assert named == numba.config.CACHE_DIR


def test_nothing_is_cached_on_a_full_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    compiled = kernel(double)
    assert (compiled(4), compiled.stats.cache_path) == (8, None)


def test_a_read_only_folder_is_not_exchanged_for_one_that_outlives_the_build(monkeypatch, tmp_path):
    def refuse(**options):
        if Path(options["dir"]).is_relative_to(tmp_path):
            raise PermissionError
        return usual(**options)

    usual = tempfile.TemporaryFile
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)  # permissions would not stop root
    assert kernel(double).stats.cache_path is None


@pytest.mark.parametrize("is_named", [False, True])
def test_a_user_keeps_their_settings_and_their_own_cache(monkeypatch, tmp_path, is_named):
    monkeypatch.setattr("inktrace._jit.cache_folder", lambda: tmp_path / "ours")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "named") if is_named else "")
    settings = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    theirs = numba.njit(cache=True)(double).stats.cache_path

    ours = Path(kernel(double).stats.cache_path)

    assert ours.is_relative_to(tmp_path / ("named" if is_named else "ours"))
    assert settings == (numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES)
    assert numba.njit(cache=True)(double).stats.cache_path == theirs != str(ours)
