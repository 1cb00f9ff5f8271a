"""Every recognised way to write a character passes, in its own language."""

import pytest

from inktrace import Character
from inktrace.feedback import check_character
from inktrace.ink import resample
from inktrace.recognition import standard_forms


def strokes_of(char, lang):
    return list(standard_forms(char, lang)[0].strokes)


def faults(strokes, char, lang):
    verdict = check_character(Character(tuple(strokes), char), lang=lang)
    return [(fault.kind, fault.stroke) for fault in verdict.faults]


@pytest.mark.parametrize(
    ("char", "order"),
    [("快", "1324567"), ("必", "12354"), ("成", "123465"), ("出", "31245"), ("里", "1234657")],
)
def test_taiwans_order_is_right_too(char, order):
    mainland = strokes_of(char, "zh")
    taiwan = [mainland[int(number) - 1] for number in order]
    assert faults(mainland, char, "zh") == faults(taiwan, char, "zh") == []
    assert faults(taiwan, char, "all") == []


def test_taiwans_order_is_no_excuse_in_japanese_or_in_a_simplified_character():
    for char, lang in ("快", "ja"), ("忆", "zh"):
        a, b, c, *rest = strokes_of(char, lang)
        assert faults([a, c, b, *rest], char, lang) == [("order", 2), ("order", 3)]


def test_the_grass_radical_has_three_strokes_or_four():
    bar, left, right, *rest = strokes_of("草", "zh")
    bar = resample(bar, 20)
    assert faults([left, bar[:9], bar[11:], right, *rest], "草", "zh") == []


def test_both_shapes_of_a_character_pass_and_a_fault_is_numbered_by_the_one_written():
    nine, twelve = strokes_of("為", "ja"), strokes_of("為", "zh")
    assert faults(nine, "為", "zh") == faults(twelve, "為", "zh") == []
    assert faults([*nine[:8], nine[8][::-1]], "為", "zh") == [("direction", 9)]


def test_the_road_radical_may_have_one_dot_where_print_has_two():
    strokes = strokes_of("遜", "ja")
    assert faults(strokes[:10] + strokes[11:], "遜", "ja") == []
    assert faults(strokes[:10] + strokes[12:], "遜", "ja") == [("missing", 11)]
