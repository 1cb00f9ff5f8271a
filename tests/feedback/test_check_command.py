import json
from pathlib import Path

import cv2
import pytest

import inktrace
from inktrace.api import Checker
from inktrace.feedback._judge import check_character
from inktrace.reading import Options
from inktrace.recognition._templates import standard_forms


@pytest.fixture
def homework(tmp_path):
    a, b, c, d = (each.tolist() for each in standard_forms("天", "ja")[0].strokes)
    records = [{"id": 1, "strokes": [a, b, c, d]}, {"char": "天", "strokes": [a, c, b, d[::-1]]}]
    path = tmp_path / "homework.jsonl"
    path.write_text("".join(json.dumps(each) + "\n" for each in records))
    return path


def test_sentences_and_a_report_despite_a_bad_input(call, homework, tmp_path):
    (tmp_path / "empty.jsonl").touch()
    result = call("check", "empty.jsonl", homework.name, "-o", "report.html")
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
    options = ("--expect", "大", "--lang", "ja", "--json", "-o", saved)
    result = run("check", homework, *options, env={"PYTHONPATH": str(tmp_path)})
    assert result.returncode == 0, result.stderr
    first, second = records = list(map(json.loads, result.stdout.splitlines()))
    assert (first["id"], first["char"], first["candidates"][0]["char"]) == (1, "大", "天")
    assert first["faults"] == [{"kind": "extra", "stroke": 1}]
    assert first["instead"] == "天"
    assert second["faults"] == [
        {"kind": "order", "stroke": 1},
        {"kind": "order", "stroke": 2},
        {"kind": "direction", "stroke": 3},
        {"kind": "extra", "stroke": 1},
    ]
    assert list(map(json.loads, saved.read_text("utf-8").splitlines())) == records


def test_a_video_is_checked_against_the_expected_text():
    video = Path(__file__).parents[2] / "samples" / "mountain.mp4"
    checker = Checker(Options(snapshots=True), "出")
    (reading,) = checker.load(str(video), pytest.fail, lambda share: None)
    ((character, verdict),) = checker.judge(reading)
    assert (character.char, character.candidates[0].char) == ("出", "山")
    assert verdict.faults and character.snapshot
    assert check_character(character, "山").faults == ()


def test_a_poor_video_of_faultless_writing_is_not_accused():
    video = cv2.VideoCapture(str(Path(__file__).parents[2] / "samples" / "eternity.mp4"))
    reader, characters, number = inktrace.Reader(context=False), [], 0
    while (frame := video.read()[1]) is not None:
        if number % 5 in (0, 3):  # 12 frames a second, faded in and compressed
            faded = cv2.convertScaleAbs(frame, alpha=min(number / 15, 1))
            _, jpeg = cv2.imencode(".jpg", faded, (cv2.IMWRITE_JPEG_QUALITY, 20))
            characters += reader.push(cv2.imdecode(jpeg, cv2.IMREAD_COLOR), number / 30)
        number += 1
    (character,) = [*characters, *reader.finish()]
    verdict = check_character(character, "永")
    assert not verdict.faults and verdict.misfit < 1 and len(verdict.unsure) < 4
