"""``evaluate`` names what is wrong with a folder of labelled videos."""

import json
import shutil

import numpy as np
import pytest

from inktrace.capture import recording

ACROSS, DOWN = [[5, 20, 0.0], [60, 20, 0.1]], [[30, 2, 0.15], [30, 45, 0.2]]


def label(path, strokes=(ACROSS, DOWN), character=None, **fields):
    characters = [{"char": "十", "strokes": strokes} | (character or {})]
    path.write_text(json.dumps({"text": "十", "characters": characters} | fields))


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "set").mkdir()
    for shade, name in enumerate("ab"):
        with recording(folder / f"{name}.avi", 30) as video:
            for number in range(8):
                video.write(np.full((48, 64, 3), 100 * shade, np.uint8), number / 30)
        label(folder / f"{name}.json")
    (folder / "README.md").touch()
    (folder / "LICENSE").touch()
    return folder


def test_a_sound_set_passes(call, folder):
    done = call("evaluate", "set", "--check")
    assert (done.returncode, done.stdout) == (0, "labelled videos: 2; strokes: 4; faults: 0\n")


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda b: b.unlink(), "b.avi: has no labels; they belong in b.json"),
        (lambda b: b.write_text('{"text": '), "b.json: "),
        (lambda b: b.with_suffix(".avi").write_text("?"), "b.avi: "),
        (lambda b: b.with_suffix(".avi").unlink(), "b.json: is the label file of no video"),
        (lambda b: shutil.copy(b.with_name("a.avi"), b.with_suffix(".avi")), "is a copy of"),
        (lambda b: b.with_name("LICENSE").unlink(), "set: has no LICENSE"),
        (lambda b: label(b, [ACROSS, [[900, 2, 0.2]]]), "stroke 2, point 1: (900, 2) is outside"),
        (lambda b: label(b, [ACROSS, DOWN[::-1]]), "backwards in character 1, stroke 2"),
        (lambda b: label(b, [ACROSS, [[3, 3]]]), "character 1, stroke 2 has no times"),
        (lambda b: label(b, count=3), '"count" of 3, but 2 strokes'),
        (lambda b: label(b, text="十一"), "no strokes for 一"),
        (lambda b: label(b, text="千"), "have strokes for 十"),
        (lambda b: label(b, character={"confirmed": [True, False]}), "1 of its 2 labelled strokes"),
    ],
)
def test_each_fault_gets_one_line_and_nothing_is_changed(call, folder, spoil, fault):
    spoil(folder / "b.json")
    before = {each: each.read_bytes() for each in folder.iterdir()}
    done = call("evaluate", "set", "--check")
    line, summary = done.stdout.splitlines()
    assert (done.returncode, fault in line, summary.endswith("faults: 1")) == (1, True, True)
    assert {each: each.read_bytes() for each in folder.iterdir()} == before


def test_two_videos_may_not_share_their_labels(call, folder):
    (folder / "b.avi").rename(folder / "a.mkv")
    assert "a.mkv: shares its name" in call("evaluate", "set", "--check").stdout


def test_scoring_refuses_labels_of_another_video_and_counts_what_is_unconfirmed(call, folder):
    shutil.copytree(folder, folder.with_name("second"))
    label(folder / "a.json", character={"confirmed": [True, False]})
    label(folder / "b.json", [[[5, 5, 9.0]]])
    done = call("evaluate", "set", "--results", "second", "--json")
    total = json.loads(done.stdout.splitlines()[-1])
    assert (done.returncode, total["videos"], total["unconfirmed_strokes"]) == (1, 1, 1)
    assert "b.json: character 1: stroke 1, point 1: 9 s is outside" in done.stderr
