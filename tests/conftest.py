import gc
import io
import json
import os
import shutil
import subprocess
import sys
import warnings
from types import SimpleNamespace

import pytest
from hypothesis import settings

from inktrace._folders import cache_folder

# The tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
# A test that moves the user's folders must not have to compile again.
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "kernels"))
gc.set_threshold(50_000)  # as the command does, since numba makes so many lasting objects

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Those that read video go first, to one worker. It alone compiles, while the rest run on."""
    filmed = "reader", "live", "batch", "page", "tracing", "test_as_users_save_them"
    filmed += "test_check_command", "test_commands", "test_manual"
    items.sort(key=lambda item: not {item.path.parent.name, item.path.stem} & set(filmed))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refusing_a_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refusing_a_skip((yield))


def _refusing_a_skip(report):
    """CI installs all that the tests need."""
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("INKTRACE_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"may not be skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def run():
    """Run the real command, as a user would: run("read", path, env={...}, cwd=...)."""

    def run(*arguments, env=None, **options):
        return subprocess.run(
            [sys.executable, "-m", "inktrace", *map(str, arguments)],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | (env or {}),
            timeout=240,
            **options,
        )

    return run


@pytest.fixture
def call(monkeypatch, tmp_path):
    """Run the command in this process and in `tmp_path`, which is much quicker than `run`."""
    from inktrace.cli import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments, stdin=b"", **streams):
        streams = {"stdout": io.StringIO(), "stderr": io.StringIO()} | streams
        with monkeypatch.context() as patch, warnings.catch_warnings():
            patch.setattr(gc, "set_threshold", lambda *_: None)
            patch.setattr(sys, "argv", ["inktrace", *map(str, arguments)])
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
            for name, stream in streams.items():
                patch.setattr(sys, name, stream)
            with pytest.raises(SystemExit) as ended:
                main()
        texts = {k: v.getvalue() for k, v in streams.items() if isinstance(v, io.StringIO)}
        return SimpleNamespace(returncode=ended.value.code, **texts)

    return call


@pytest.fixture
def screen(monkeypatch, tmp_path):
    """An X server of the test's own, which DISPLAY names."""
    if not all(map(shutil.which, ("Xvfb", "xdotool"))):
        pytest.skip("Xvfb and xdotool are not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1200x680x24", "-nolisten", "tcp"]
    command += ["-noreset", "-fbdir", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
        for name in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY"):
            monkeypatch.delenv(name, raising=False)
        yield server
        server.terminate()


EDITOR = """
import json, tkinter
text = tkinter.Text()
text.pack()
text.wait_visibility()
text.focus_force()
text.update()
text.bind("<Escape>", lambda _: text.quit())
print(flush=True)
text.mainloop()
print(json.dumps(text.get("1.0", "end-1c")))
"""


@pytest.fixture
def editor(screen):
    """A text box that has the focus. editor() closes it, and gives what it held."""
    pytest.importorskip("tkinter")
    with subprocess.Popen([sys.executable, "-c", EDITOR], stdout=subprocess.PIPE) as process:

        def contents():
            subprocess.run(["xdotool", "key", "Escape"], check=True)
            return json.loads(process.communicate(timeout=60)[0])

        process.stdout.readline()
        yield contents
        process.kill()
