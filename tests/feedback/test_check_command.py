import json
from pathlib import Path

import pytest

from inktrace.batch._checker import Checker
from inktrace.batch._job import Options
from inktrace.feedback._judge import check_character
from inktrace.recognition._templates import standard_forms


@pytest.fixture
def homework(tmp_path):
    a, b, c, d = (each.tolist() for each in standard_forms("天", "ja")[0].strokes)
    records = [{"id": 1, "strokes": [a, b, c, d]}, {"char": "天", "strokes": [a, c, b, d[::-1]]}]
    path = tmp_path / "homework.jsonl"
    path.write_text("".join(json.dumps(each) + "\n" for each in records))
    return path


def test_sentences_and_a_report_despite_a_bad_input(run, homework, tmp_path):
    (tmp_path / "empty.jsonl").touch()
    result = run("check", "empty.jsonl", homework.name, "-o", "report.html", cwd=tmp_path)
    assert result.returncode == 1
    assert "inktrace: empty.jsonl: the file is empty" in result.stderr
    assert [line.removeprefix("homework.jsonl\t") for line in result.stdout.splitlines()] == [
        "1. 天: no fault",
        "2. 天: strokes 2 and 3 were swapped",
        "2. 天: stroke 4 was drawn backwards: it should start at the top left",
    ]
    assert "Strokes 2 and 3 were swapped." in (tmp_path / "report.html").read_text("utf-8")


def test_json_with_expected_text_and_without_opencv(run, homework, tmp_path):
    (tmp_path / "cv2.py").write_text("raise SystemExit('OpenCV was imported')")
    saved = tmp_path / "saved.jsonl"
    options = ("--expect", "大天", "--lang", "ja", "--json", "-o", saved)
    result = run("check", homework, *options, env={"PYTHONPATH": str(tmp_path)})
    assert result.returncode == 0, result.stderr
    first, second = records = list(map(json.loads, result.stdout.splitlines()))
    assert (first["id"], first["char"], first["candidates"][0]["char"]) == (1, "大", "天")
    assert first["faults"] == [{"kind": "extra", "stroke": 1}]
    assert second["faults"] == [
        {"kind": "order", "stroke": 2},
        {"kind": "order", "stroke": 3},
        {"kind": "direction", "stroke": 4},
    ]
    assert list(map(json.loads, saved.read_text("utf-8").splitlines())) == records


def test_a_video_is_checked_against_the_expected_text():
    video = Path(__file__).parents[2] / "samples" / "mountain.mp4"
    checker = Checker(Options(snapshots=True), "出")
    (reading,) = checker.load(str(video), pytest.fail, lambda share: None)
    ((character, verdict),) = checker.judge(reading)
    assert (character.char, character.candidates[0].char) == ("出", "山")
    assert verdict.faults and character._snapshot
    assert check_character(character, "山").faults == ()
