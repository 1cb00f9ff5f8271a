"""``inktrace recognize`` and ``inktrace learn``."""

import json

import pytest

from inktrace import InktraceError
from inktrace.api import learn_from
from inktrace.reading import Options
from inktrace.recognition._profile import load_profile
from inktrace.recognition._templates import standard_forms

BOWTIE = [[[0, 0], [9, 6], [9, 0], [0, 6], [0, 0]]]


def ink(path, text, **fields):
    forms = (
        BOWTIE if c == "⋈" else [s.tolist() for s in standard_forms(c)[0].strokes] for c in text
    )
    path.write_text("".join(json.dumps({"strokes": each} | fields) + "\n" for each in forms))
    return path


def labels(path, expect):
    return [each.label for each in learn_from(str(path), expect, Options(), print, print)]


def test_recognize_prints_a_line_a_file_and_never_loads_opencv(run, tmp_path):
    files = ink(tmp_path / "a.jsonl", "日本語"), tmp_path / "gone", ink(tmp_path / "b.jsonl", "あ")
    done = run("recognize", *files, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (done.returncode, done.stdout) == (1, "日本語\nあ\n")
    assert f"inktrace: {files[1]}: cannot read" in done.stderr
    assert "numba" in done.stderr
    assert "cv2" not in done.stderr


def test_recognize_ignores_labels_and_keeps_other_fields(call, tmp_path):
    source, saved = ink(tmp_path / "a.jsonl", "们", char="木", id=7), tmp_path / "out.jsonl"
    done = call("recognize", source, "--json", "--top", 3, "--lang", "zh", "-o", saved)
    record = json.loads(done.stdout)
    assert (record["char"], record["id"], len(record["candidates"])) == ("们", 7, 3)
    assert json.loads(saved.read_text("utf-8")) == record


def test_what_is_learned_is_recognised(call, tmp_path):
    source, profile = ink(tmp_path / "a.jsonl", "⋈木"), tmp_path / "mine.profile"
    done = call("learn", tmp_path / "gone.jsonl", source, "--expect", "⋈ 木", "--profile", profile)
    assert done.returncode == 1
    assert "learned 2 samples of 2 characters" in done.stdout
    assert call("recognize", source, "--profile", profile).stdout == "⋈木\n"


def test_learn_leaves_a_file_that_is_not_a_profile_alone(call, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    done = call("learn", ink(tmp_path / "a.jsonl", "木", char="木"), "--profile", notes)
    assert (done.returncode, notes.read_text()) == (1, "mine")
    assert "is not a profile" in done.stderr


def test_learn_takes_a_video(call, tmp_path):
    video, profile = tmp_path / "a.mp4", tmp_path / "mine"
    assert call("simulate", "十", "-o", video, "--size", "320x240", "--fps", 15).returncode == 0
    with pytest.raises(InktraceError, match="say what is written with --expect"):
        labels(video, None)
    assert call("learn", video, "--expect", "✚", "--profile", profile).returncode == 0
    (sample,) = load_profile(profile)
    assert (sample.label, len(sample.first_point) - 1) == ("✚", 2)


def test_labels_come_from_the_text_or_else_the_file(tmp_path):
    source = ink(tmp_path / "a.jsonl", "木林", char="wood")
    assert labels(source, None) == ["wood", "wood"]
    assert labels(source, "森") == ["森", "森"]
    assert labels(source, "か\u3099❤\ufe0f") == ["が", "❤\ufe0f"]
    with pytest.raises(InktraceError, match="holds 2 characters, but --expect names 3"):
        labels(source, "abc")
    with pytest.raises(InktraceError, match="has no labels"):
        labels(ink(source, "木"), None)
