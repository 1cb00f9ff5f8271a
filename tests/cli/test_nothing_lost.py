"""No command replaces a recording or its labels, and -o outlives standard output."""

import errno
import json
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import inktrace
from inktrace import Candidate, Character, Reading
from inktrace.evaluation.simulator import Film

SAMPLES = Path(__file__).parents[2] / "samples"
TEN = Character((np.array([[1.0, 5], [9, 5]]), np.array([[5.0, 1], [5, 9]])), "十")
needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """a.mp4 with its labels, and ink.json. Any video is read as 十, at no cost."""
    shutil.copy(SAMPLES / "eternity.mp4", tmp_path / "a.mp4")
    labels = json.loads((SAMPLES / "eternity.json").read_bytes())
    del labels["simulated"]  # which `convert` would say that it drops
    for name in ("a.json", "ink.json"):
        (tmp_path / name).write_text(json.dumps(labels))
    ten = Character(TEN.strokes, "十", (Candidate("十", 0.9),))
    monkeypatch.setattr(inktrace, "read", lambda *_, **__: Reading("", (ten,)), raising=False)
    frames = [(np.zeros((64, 64, 3), np.uint8), 0.0)]
    monkeypatch.setattr(Film, "__iter__", lambda _: iter(frames))


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


def refused(call, command):
    before, done = contents(), call(*command.split())
    assert (done.returncode, done.stderr.count("\n"), contents()) == (1, 1, before)
    return done.stderr


@pytest.mark.parametrize(
    "command",
    [
        "read a.mp4",
        "check a.mp4",
        "live a.mp4 --no-window",
        "recognize ink.json",
        "convert ink.json",
        "evaluate ink.json",
    ],
)
def test_labels_are_never_replaced(call, command):
    assert "a.json: would replace the labels of a.mp4" in refused(call, f"{command} -o a.json")


def test_labels_are_known_through_a_link_and_beside_a_video_of_any_ending(call):
    Path("link.json").symlink_to("a.json")
    assert "the labels of" in refused(call, "convert ink.json -o link.json")
    Path("a.mp4").rename("a.clip")
    assert "the labels of a.clip" in refused(call, "read a.clip -o a.json")


@pytest.mark.parametrize(
    "command",
    ["simulate 十 -o", "live b.mp4 --no-window --record", "convert ink.json --to json -o"],
)
def test_a_recording_is_never_replaced(call, command):
    assert "a.mp4: would replace a recording" in refused(call, f"{command} a.mp4")


def test_a_reading_is_replaced_until_someone_corrects_it(call):
    Path("a.json").unlink()
    assert [call("read", "a.mp4", "-o", "a.json").returncode for _ in range(2)] == [0, 0]
    saved = Path("a.json").read_text("utf-8")
    for places in (1, 2):  # the text alone, or the character too
        Path("a.json").write_text(saved.replace("十", "千", places), "utf-8")
        assert "the labels of a.mp4" in refused(call, "read a.mp4 -o a.json")


def test_simulate_replaces_only_what_it_made_and_nobody_changed(call):
    assert "a.json: would replace the labels of a.mp4" in refused(call, "simulate 十 -o a.avi")
    assert [call("simulate", text, "-o", "b.mp4").returncode for text in "一二"] == [0, 0]
    labels = Path("b.json").read_text("utf-8")
    assert json.loads(labels)["text"] == "二"
    Path("b.json").write_text(labels.replace("二", "ニ"), "utf-8")
    assert "b.json: would replace labels" in refused(call, "simulate 十 -o b.mp4")
    Path("b.json").write_text(labels, "utf-8")
    shutil.copy("a.mp4", "b.mp4")
    assert "b.mp4: would replace a recording" in refused(call, "simulate 十 -o b.mp4")


@contextmanager
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as stream:
        yield stream


WRITERS = ["read a.mp4", "check a.mp4", "recognize ink.json", "convert ink.json", "evaluate a.mp4"]


@pytest.mark.parametrize("command", WRITERS)
def test_the_file_is_written_though_nobody_reads_either_stream(call, command):
    Path("empty").mkdir()  # an input that fails, and so has something to say
    arguments = *command.split(), "empty", "--json", "-o"
    call(*arguments, "whole.jsonl")
    with closed_pipe() as stdout, closed_pipe() as stderr:
        call(*arguments, "out.jsonl", stdout=stdout, stderr=stderr)
    assert Path("out.jsonl").read_bytes() == Path("whole.jsonl").read_bytes()


@needs_full_disk
@pytest.mark.parametrize(
    "command", ["-h", "--version", "convert ink.json", "read a.mp4", "read a.mp4 -o out.txt"]
)
def test_a_full_disk_is_one_line(call, command):
    with Path("/dev/full").open("w") as full:
        done = call(*command.split(), stdout=full)
    message = "inktrace: standard output: cannot write: No space left on device\n"
    assert (done.returncode, done.stderr) == (1, message)
    assert Path("out.txt").exists() == ("-o" in command)


OUTPUTS = [f"{each} -o kept/a.jsonl" for each in WRITERS]
OUTPUTS += ["worksheet 十 -o kept/a.pdf", "simulate 十 -o kept/a.mp4"]
OUTPUTS += ["learn ink.json --profile kept/a.npz"]


@pytest.mark.parametrize("command", OUTPUTS)
@pytest.mark.parametrize("locked", ["file", "folder"])
def test_what_is_read_only_is_refused_before_any_work(call, monkeypatch, command, locked):
    def refuse(**_):  # as the system does, unless the tests are run by root
        raise PermissionError(errno.EACCES, "Permission denied")

    output = Path(command.split()[-1])
    output.parent.mkdir()
    output.write_text("mine")
    if locked == "file":
        output.chmod(0o444)
    else:
        monkeypatch.setattr("inktrace._files.TemporaryFile", refuse)
    monkeypatch.setattr(inktrace, "read", lambda *_, **__: pytest.fail("work was done"))
    done = call(*command.split())
    assert (done.returncode, done.stdout, output.read_text()) == (1, "", "mine")
    (line,) = done.stderr.splitlines()
    assert ("is read-only" if locked == "file" else "cannot write in its folder") in line
