"""No fault means that the right character was seen in full, and nothing less does."""

import csv
import json

import numpy as np
import pytest

from inktrace import Character
from inktrace.feedback import check_character
from inktrace.recognition import standard_forms
from inktrace.recognition._distort import distort

LOOK_ALIKES = ("士土", "未末", "己已", "入人", "力刀", "夫天", "曰日")


def written(char, seed=0):
    return tuple(distort(standard_forms(char)[0].strokes, np.random.default_rng(seed)))


def saved(path, text, **fields):
    records = ({"strokes": [each.tolist() for each in written(char)]} | fields for char in text)
    path.write_text("".join(json.dumps(each) + "\n" for each in records))
    return path


def test_look_alikes_are_told_apart():
    named = accused = 0
    pairs = [(pair[::way], seed) for pair in LOOK_ALIKES for way in (1, -1) for seed in range(10)]
    for (char, other), seed in pairs:
        ink = Character(written(char, seed))
        named += check_character(ink, other).sentences == [f"another character: {char}"]
        accused += bool(check_character(ink, char).faults)
    assert named >= 0.9 * len(pairs) and accused == 0


@pytest.mark.parametrize(("char", "meant"), ["日川", "山火", "水木", "あ川"])
def test_a_different_character_gets_no_advice_on_strokes(char, meant):
    verdict = check_character(Character(written(char)), meant)
    assert verdict.sentences == [f"another character: {char}"]
    assert verdict.is_other_character and verdict.json_fields()["instead"] == char


def test_a_missing_stroke_that_makes_another_character_is_still_named():
    verdict = check_character(Character(written("大")), "天")
    assert verdict.sentences == ["stroke 1 is missing"]
    assert verdict.caveat == "as written, it is another character: 大"


def test_a_look_alike_that_was_traced_unsurely_is_not_checked():
    verdict = check_character(Character(written("士"), certainty=(1, 0.3, 1)), "土")
    assert (verdict.faults, verdict.caveat) == ((), "not checked: it could be 土 or 士")


@pytest.mark.parametrize(("char", "twin"), ["力カ", "口ロ", "二ニ"])
def test_characters_of_one_shape_are_not_accused(char, twin):
    assert check_character(Character(written(char)), twin).is_right


def test_another_form_of_a_letter_is_no_fault():
    loop = np.array([[9, 1], [5, 0], [1, 2], [0, 6], [3, 9], [8, 7], [9, 1]], float)
    tail = np.array([[9, 1], [9, 16], [7, 20], [3, 20], [1, 17], [6, 13], [14, 9]], float)
    verdict = check_character(Character((np.vstack((loop, tail)),)), "g", lang="en")
    assert not verdict.is_other_character


def test_the_command_names_the_other_character_only_if_one_was_asked_for(call, tmp_path):
    ink = saved(tmp_path / "a.jsonl", "曰")
    assert call("check", ink, "--expect", "日").stdout == "日: another character: 曰\n"
    assert "another" not in call("check", ink).stdout
    assert "another character" in call("check", saved(ink, "曰", char="日")).stdout


@pytest.mark.parametrize("text", ["山火王山火王", "王火山"])
def test_the_text_may_be_written_in_any_order_and_twice(call, tmp_path, text):
    done = call("check", saved(tmp_path / "a.jsonl", text), "--expect", "山火王", "--top", "1")
    assert done.stdout.splitlines() == [f"{n}. {c}: no fault" for n, c in enumerate(text, 1)]
    assert "expected" not in done.stderr


@pytest.mark.parametrize("certainty", [[0.1] * 5, [1, 1, 0.1, 1, 1]])
def test_what_was_not_seen_in_full_is_not_right(call, tmp_path, certainty):
    ink = saved(tmp_path / "a.jsonl", "永", certainty=certainty)
    done = call("check", ink, "--expect", "永", "-o", "a.csv")
    assert done.stdout.startswith("永: not checked: ") and "no fault" not in done.stdout
    _, row, total, _ = csv.reader((tmp_path / "a.csv").read_text("utf-8").splitlines())
    assert (row[1:3], total[2]) == (["0", "not checked"], "0")
    assert json.loads(call("check", ink, "--json", "-o", "a.html").stdout)["unchecked"]
    assert "✓" not in (tmp_path / "a.html").read_text("utf-8").partition("<main>")[2]


def test_a_doubtful_mark_besides_the_strokes_is_not_passed():
    strokes = (*written("永"), np.array([[0.8, 0.05], [0.95, 0.1]]))
    verdict = check_character(Character(strokes, "永", certainty=(1,) * 5 + (0.4,)))
    assert verdict.caveat == "not checked: a further mark could not be seen well enough to judge"
