"""The real command, on files played at their own speed."""

import json
import os
import signal
import subprocess
import sys

import pytest

import inktrace
from inktrace.capture._video import Video
from inktrace.ink.formats._json import character_to_json
from inktrace.ink.formats._loading import load_ink
from inktrace.live import _signals

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def saved(path):
    return "".join(each.char for each in load_ink(path))


def test_live_gives_what_read_gives(call, clip, frames, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPLAY", "")
    files = "-o", tmp_path / "a.html", "--record", tmp_path / "a.mp4"
    done = call("live", clip, "--no-window", "--json", "--check", *files)
    assert done.returncode == 0
    assert done.stderr.endswith(f"inktrace: {len(frames)} frames, 0 dropped\n")
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [line["char"] for line in lines] == ["十", "大"]
    read = inktrace.read(clip, context=False)  # as --check reads
    for line, character in zip(lines, read.characters, strict=True):
        assert character_to_json(character).items() <= line.items()
        assert line["at"] >= line["strokes"][-1][-1][2]
        assert line["faults"] == []
    assert "data:image/jpeg" in (tmp_path / "a.html").read_text("utf-8")
    with Video(tmp_path / "a.mp4") as recorded:
        pictures = [picture for picture, _ in recorded]
    ink = frames[-1][0].max(axis=2) < 90
    assert pictures[-1][ink].mean() < 0.6 * pictures[0][ink].mean()


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_one_signal_asks_a_second_insists_and_a_third_is_ignored(monkeypatch, name):
    number = getattr(signal, name)
    before = signal.signal(number, signal.SIG_DFL)  # the tests may be running under nohup
    with _signals.stop_requests() as requested:
        assert not requested()
        monkeypatch.setattr(_signals, "_ECHO", 1e9)
        signal.raise_signal(number), signal.raise_signal(number)
        assert requested()
        monkeypatch.setattr(_signals, "_ECHO", 0)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
        signal.raise_signal(number)
    assert signal.signal(number, before) == signal.SIG_DFL


@posix
def test_ctrl_c_finishes_the_files(start, endless, tmp_path):
    files = "-o", tmp_path / "a.json", "--record", tmp_path / "a.mp4"
    process = start(endless, "--no-window", *files)
    text = process.stdout.read(1)
    process.send_signal(signal.SIGINT)
    text += process.stdout.read()
    assert process.wait() == 0
    assert "Traceback" not in process.stderr.read()
    assert text.startswith("十")
    assert text.endswith("\n")
    assert saved(tmp_path / "a.json") == "".join(text.split())
    with Video(tmp_path / "a.mp4") as video:
        assert sum(1 for _ in video) > 15
    assert not video.warnings


def test_a_kill_leaves_the_settled_text_and_a_recording_that_plays(start, endless, tmp_path):
    files = "-o", tmp_path / "a.jsonl", "--record", tmp_path / "a.mp4"
    process = start(endless, "--no-window", "--json", *files)
    first = json.loads(process.stdout.readline())
    process.kill()
    process.wait()
    assert saved(tmp_path / "a.jsonl").startswith(first["char"])
    with Video(tmp_path / "a.mp4") as video:
        assert max(seconds for _, seconds in video) > first["strokes"][-1][-1][2]


def test_no_part_of_a_query_is_printed_or_saved(call, serve, frames, tmp_path, monkeypatch):
    monkeypatch.setattr("inktrace.live.warm_up", lambda *_, **__: None)
    url = serve(frames[:3])
    done = call("live", f"{url}?user=someone&pwd=secret", "--no-window", "-o", "a.json")
    told = done.stdout + done.stderr + (tmp_path / "a.json").read_text("utf-8")
    assert (done.returncode, told.count(url) > 1) == (0, True)
    assert [each for each in ("someone", "secret", "pwd") if each in told] == []


@posix
def test_a_closed_pipe_ends_it_quietly(start, endless, tmp_path):
    process = start(endless, "--no-window", "--json", "-o", tmp_path / "a.xml")
    assert json.loads(process.stdout.readline())["char"] == "十"
    process.stdout.close()
    assert process.wait(100) == 0
    assert all(line.startswith("inktrace: ") for line in process.stderr)
    assert saved(tmp_path / "a.xml").startswith("十")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "a.docx"], "a.docx: the ending picks the format"),
        (["--record", "clip.mp4"], "clip.mp4: is also an input"),
        ([], "clip.mp4: is not a video"),
    ],
)
def test_what_cannot_work_is_refused_in_one_line(call, tmp_path, arguments, cause):
    (tmp_path / "clip.mp4").write_text("words")
    done = call("live", "clip.mp4", "--no-window", *arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert cause in done.stderr


def test_warming_up_leaves_nothing_to_compile_or_import(clip):
    script = f"""
import gc, sys, inktrace
from numba.core.dispatcher import Dispatcher
from inktrace.reading import Options
from inktrace.live._warm_up import warm_up
def ready():
    kernels = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    return {{each.__name__ for each in kernels if each.signatures}} | set(sys.modules)
warm_up(Options(), check=False)
before = ready()
inktrace.read({str(clip)!r})
print(sorted(ready() - before), "_search" in before)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "[] True\n", done.stderr
