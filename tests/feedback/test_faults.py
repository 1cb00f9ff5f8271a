from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inktrace import Candidate, Character
from inktrace.feedback._intent import best_turn, pair_with_text
from inktrace.feedback._judge import check_character
from inktrace.feedback._order import order_mistakes
from inktrace.ink._geometry import resample, turn_upright
from inktrace.recognition._distort import distort
from inktrace.recognition._templates import standard_forms


def written(char, lang="ja", seed=0):
    return distort(standard_forms(char, lang)[0].strokes, np.random.default_rng(seed))


def check(strokes, char, lang="ja", **fields):
    return check_character(Character(tuple(strokes), char, **fields), lang=lang)


def faults(*arguments, **fields):
    return [(fault.kind, fault.stroke) for fault in check(*arguments, **fields).faults]


@pytest.mark.parametrize("char", "一十口心永国書鬱あんシツ0、")
def test_correct_writing_has_no_fault(char):
    assert [faults(written(char, seed=seed), char) for seed in range(3)] == [[]] * 3


@pytest.mark.parametrize("char", "天口心の是")
def test_each_reversed_stroke_is_named(char):
    strokes = written(char)
    for k, stroke in enumerate(strokes):
        assert faults([*strokes[:k], stroke[::-1], *strokes[k + 1 :]], char) == [
            ("direction", k + 1)
        ]


@pytest.mark.parametrize(
    ("char", "a", "b"), [("月", 2, 3), ("是", 2, 3), ("是", 3, 4), ("三", 0, 2)]
)
def test_parallel_bars_are_told_apart(char, a, b):
    for seed in range(3):
        strokes = written(char, seed=seed)
        strokes[a], strokes[b] = strokes[b], strokes[a]
        assert faults(strokes, char) == [("order", a + 1), ("order", b + 1)]
    assert check(strokes, char).sentences == [f"strokes {a + 1} and {b + 1} were swapped"]


def test_missing_extra_joined_and_split():
    a, b, c, d, e = written("永")
    turn = resample(b, 20)
    stray = np.array([[0.8, 0.05], [0.95, 0.1]])
    assert faults([b, c, d, e], "永") == [("missing", 1)]
    assert faults([a, b, stray, c, d, e], "永") == [("extra", 3)]
    assert faults([a, b, c, np.vstack((d, e))], "永") == [("joined", 4), ("joined", 5)]
    assert faults([a, turn[:6], turn[5:], c, d, e], "永") == [("split", 2)]


def test_strokes_that_meet_may_be_joined_out_of_turn():
    left, turn, bottom = written("口")
    assert faults([np.vstack((left, bottom)), turn], "口") == [("joined", 1), ("joined", 3)]


def test_half_of_a_simple_character():
    assert faults(written("十")[:1], "十") == [("missing", 2)]
    assert faults(written("大"), "天") == [("missing", 1)]


def test_advice_says_which_way():
    across, down = written("十")
    assert check([across[::-1], down[::-1]], "十").sentences == [
        "stroke 1 was drawn backwards: it should run from left to right",
        "stroke 2 was drawn backwards: it should run from top to bottom",
    ]


@pytest.mark.parametrize("char", "田必王")
def test_each_language_has_its_standard_and_all_accepts_either(char):
    for lang, other in (("ja", "zh"), ("zh", "ja")):
        strokes = written(char, lang)
        assert faults(strokes, char, lang) == faults(strokes, char, "all") == []
        assert {kind for kind, _ in faults(strokes, char, other)} == {"order"}


def test_nothing_is_said_of_an_unsure_stroke():
    a, b, c, d = written("天")
    strokes = [d[::-1], a, b[::-1], c]
    assert faults(strokes, "天") == [("direction", 2), ("order", 4), ("direction", 4)]
    verdict = check(strokes, "天", certainty=(0.1, 1, 1, 1))
    assert [(fault.kind, fault.stroke) for fault in verdict.faults] == [("direction", 2)]
    assert verdict.caveat == "stroke 4 could not be seen well enough to judge"


def test_a_second_backward_stroke_needs_less_evidence_than_the_first():
    across, down = written("十")
    assert faults([across, down[::-1]], "十", certainty=(1, 0.4)) == []
    assert len(faults([across[::-1], down[::-1]], "十", certainty=(1, 0.4))) == 2


@pytest.mark.parametrize(
    "strokes", [written("我"), [np.zeros((1, 2))], [np.ones((3, 2))] * 4, written("一") * 500]
)
def test_something_else_altogether_never_passes(strokes):
    verdict = check(strokes, "回")
    assert verdict.is_other_character and not verdict.is_right and len(verdict.sentences) == 1


def test_a_character_without_a_standard_is_not_checked():
    verdict = check(written("十"), "✚")
    assert verdict.faults == () and "no standard" in verdict.caveat


@settings(max_examples=20)
@given(power=st.integers(-60, 60), shift=st.floats(-1e6, 1e6), turn=st.sampled_from([0, 90, 270]))
def test_place_size_and_the_cameras_turn_change_nothing(power, shift, turn):
    a, b, c, d = written("木")
    strokes = [
        turn_upright((each + shift) * 10.0**power, 360 - turn) for each in (b, a, c[::-1], d)
    ]
    assert faults(strokes, "木", rotation=turn) == [("order", 1), ("order", 2), ("direction", 3)]


@pytest.mark.parametrize(
    ("order", "sentence"),
    [
        ([4, 2, 3, 1], "strokes 1 and 4 were swapped"),
        ([1, 5, 2, 3, 4], "stroke 5 was written too early: it comes after stroke 4"),
        ([2, 3, 4, 1], "stroke 1 was written too late: it comes before stroke 2"),
        ([4, 5, 6, 7, 1, 2, 3], "strokes 1 to 3 were written too late: they come before stroke 4"),
        ([2, 1, 4, 3, 6, 5], "the strokes were written in the order 2, 1, 4, 3, 6, 5"),
    ],
)
def test_an_order_is_explained_by_the_fewest_mistakes(order, sentence):
    assert [message for _, message in order_mistakes(order)] == [sentence]


def test_every_wrong_order_is_noticed_and_only_strokes_out_of_turn_are_blamed():
    for order in permutations(range(1, 7)):
        blamed = [number for numbers, _ in order_mistakes(order) for number in numbers]
        assert bool(blamed) == (list(order) != sorted(order))
        assert len(blamed) == len(set(blamed))
        for number in blamed:
            assert set(order[: order.index(number)]) != set(range(1, number))


def test_expected_text_is_paired_with_what_was_written():
    dot = (np.zeros((1, 2)),)
    read = [Character(dot, "日"), Character(dot, "詰", (Candidate("語", 0.2),))]
    assert pair_with_text(read, "月 か\u3099") == (["月", "が"], "")
    assert pair_with_text(read, "永") == (["永", "永"], "")
    assert pair_with_text(read, "日本語") == (["日", "語"], "本")
    assert pair_with_text([*read, read[0]], "日語") == (["日", "語", "日"], "")


def test_the_expected_text_corrects_a_wrong_turn():
    strokes = tuple(turn_upright(each, 90) for each in written("上"))
    assert best_turn([Character(strokes, "下", rotation=90)], "上", "ja") == 270


@pytest.mark.parametrize(("char", "meant"), ["入人", "下上"])
def test_another_character_is_not_turned_into_a_faulty_one(char, meant):
    assert best_turn([Character(standard_forms(char, "ja")[0].strokes)], meant, "ja") == 0
