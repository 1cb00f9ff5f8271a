"""--expect takes text as people type it, and nothing explains a mistake away."""

import numpy as np
import pytest

import inktrace
from inktrace import Candidate, Character, Reading
from inktrace.api import Checker
from inktrace.feedback import check_character, letters_of, pair_with_text
from inktrace.reading import Options
from inktrace.recognition import standard_forms

DOT = (np.zeros((1, 2)),)


def read_as(text):
    return [Character(DOT * (1 if char in "，。o" else 5), char) for char in text]


@pytest.mark.parametrize(
    ("typed", "letters"),
    [
        (" 日\u3000本\n\u00a0", "日本"),
        ("\ufeff日\u200b本\u200e", "日本"),
        ("\ufa19\uf900\U0002f800", "神豈丽"),
        ("⽇⽉", "日月"),
        ("葛\U000e0100神\ufe00", "葛神"),
        ("か\u3099は\u309aか゛", "がぱが"),
        ("ｶﾞｰＡ１", "ガーA1"),
        ("好，﨑…", "好，﨑…"),
        ("\ufe0f\udc80", ""),
    ],
)
def test_letters_are_what_a_pen_would_write(typed, letters):
    assert letters_of(typed) == list(letters)


@pytest.mark.parametrize(
    ("written", "typed", "meant", "unwritten"),
    [
        ("你好再见", "“你好，再见！”", "你好再见", ""),
        ("你好，再见。", "你好再见", "你好，再见。", ""),
        ("你好，再见", "你好, 再见.", "你好，再见", ""),
        ("你女再贝", "你好，再见。", "你好再见", ""),
        ("你，好", "你好吗", "你，好", "吗"),
        ("你好o", "你好。", "你好。", ""),
        ("水永水", "「永」", "永永永", ""),
        ("永。", "永。", "永。", ""),
        ("，", "永", "永", ""),
        ("", "你好。", "", "你好"),
    ],
)
def test_punctuation_need_not_be_both_typed_and_written(written, typed, meant, unwritten):
    assert pair_with_text(read_as(written), typed) == (list(meant), unwritten)


@pytest.mark.parametrize(
    ("written", "typed", "meant", "unwritten"),
    [
        ("山山山川川", "山川", "山山山川川", ""),
        ("山出山川川", "山川", "山山山川川", ""),
        ("山山川", "山川日", "山山川", "日"),
        ("川日月", "山川日", ["川", "日", None], "山"),
        ("山山山山", "山川日", "山山山山", "川日"),
        ("山山山日日日", "山川日", "山山山日日日", "川"),
        ("山山", "山川", "山山", "川"),
        ("川山", "山川", "川山", ""),
        ("山火王山火王", "山火王", "山火王山火王", ""),
        ("水王火山", "山火王水", "水王火山", ""),
        ("山火王山人王", "山火王", "山火王山火王", ""),
        ("王火山日", "山火王", [*"王火山", None], ""),
        ("山山川日", "山川", [*"山山川", None], ""),
        ("谢你", "谢谢你", "谢你", "谢"),
        ("射谢你", "谢谢你", "谢谢你", ""),
        ("谢谢谢你", "谢谢你", "谢谢谢你", ""),
    ],
)
def test_letters_may_come_in_any_order_and_any_number_of_times(written, typed, meant, unwritten):
    assert pair_with_text(read_as(written), typed) == (list(meant), unwritten)


def test_rows_of_look_alikes_are_told_apart():
    guesses = (Candidate("大", 0.5), Candidate("天", 0.5))
    rows = [Character(DOT * 4, char, guesses) for char in "大大大天天大天"]
    assert pair_with_text(rows, "大天") == (list("大大大天天大天"), "")


def test_a_typed_sign_does_not_swallow_a_character():
    assert pair_with_text(read_as("你好吗"), "你好。") == (["你", "好", None], "")


def test_a_letter_that_was_read_as_a_sign_is_still_checked():
    dash = Character(DOT, "-", (Candidate("一", 0.3),))
    assert pair_with_text([dash, *read_as("二")], "一，二") == (["一", "二"], "")


def test_punctuation_has_no_stroke_order_and_labels_are_typed_text():
    (ring,) = standard_forms("。")[0].strokes
    assert check_character(Character((ring[::-1],), "。")).unchecked
    verdict = check_character(Character(standard_forms("が")[0].strokes, "か\u3099"))
    assert not verdict.unchecked and not verdict.faults


def test_text_that_leaves_no_ink_is_wrong_usage(call):
    result = call("check", "any.jsonl", "--expect", "\u200b\ufe0f")
    assert result.returncode == 2 and "at least one character" in result.stderr


def test_the_language_model_never_hides_a_wrong_character(tmp_path):
    forms = [standard_forms(char, "zh")[0].strokes for char in "今夭天气很好"]
    line = [
        100 * (stroke + np.array([1.1 * n, 0])) for n, form in enumerate(forms) for stroke in form
    ]
    assert inktrace.read_ink(line, lang="zh").text == "今天天气很好"
    path = tmp_path / "line.inkml"
    traces = (",".join(f"{x:.1f} {y:.1f}" for x, y in stroke) for stroke in line)
    path.write_text(f"<ink>{''.join(f'<trace>{each}</trace>' for each in traces)}</ink>")

    def check(expect):
        checker = Checker(Options("zh"), expect)
        (reading,) = checker.load(str(path), pytest.fail, lambda share: None)
        return [(each.char, each.extras["advice"]) for each, _ in checker.judge(reading)]

    assert check(None)[1] == ("夭", [])
    assert check("今天，天气很好。")[1] == ("天", ["another character: 夭"])


def test_a_video_is_read_without_the_language_model(monkeypatch):
    asked = {}
    monkeypatch.setattr(inktrace, "read", lambda _, **how: asked.update(how) or Reading("", ()))
    Checker(Options(context=True), "永").load("any.mp4", pytest.fail, lambda share: None)
    assert asked["context"] is False
