import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inktrace import Character
from inktrace.evaluation._metrics import (
    StrokeErrors,
    character_error_rate,
    character_errors,
    pair_strokes,
    stroke_errors,
)


def bar(y, backwards=False):
    stroke = np.array([[0.0, y], [100.0, y]])
    return stroke[::-1] if backwards else stroke


def written(*strokes):
    return [Character(strokes)]


FOUR = written(bar(0), bar(30), bar(60), bar(90))


@pytest.mark.parametrize(
    ("traced", "structure", "direction", "order"),
    [
        ([bar(0), bar(30), bar(60), bar(90)], 0, 0, 0),
        ([bar(5.9), bar(30), bar(60), bar(90)], 0, 0, 0),
        ([bar(6.1), bar(30), bar(60), bar(90)], 1, 0, 0),
        ([bar(0), bar(30), bar(60)], 1, 0, 0),
        ([bar(0), bar(15), bar(30), bar(45), bar(60), bar(90)], 2, 0, 0),
        ([bar(0), bar(30, True), bar(60), bar(90)], 0, 1, 0),
        ([bar(90), bar(0), bar(30), bar(60)], 0, 0, 1),
        ([bar(90), bar(60), bar(30), bar(0)], 0, 0, 3),
        ([bar(90, True), bar(0), bar(30), bar(60)], 0, 1, 0),  # one stroke, so one error
    ],
)
def test_errors_are_counted_by_kind(traced, structure, direction, order):
    assert stroke_errors(FOUR, written(*traced)) == StrokeErrors(4, structure, direction, order)


def test_more_pairs_beat_closer_pairs():
    pairs = pair_strokes(written(bar(0), bar(5)), written(bar(5), bar(10)))
    assert [(pair.true, pair.traced) for pair in pairs] == [(0, 0), (1, 1)]
    assert [pair.distance for pair in pairs] == pytest.approx([0.05, 0.05])


def test_distance_is_in_sizes_of_the_true_character():
    true = written(bar(0)) + written(bar(500) / 10)
    assert stroke_errors(true, written(bar(2), bar(500) / 10 + (0, 2))) == StrokeErrors(2, 1)


def test_nothing_written_nothing_traced_and_a_single_dot():
    dot = written(np.array([[3.0, 4.0]]))
    assert stroke_errors(dot, dot).accuracy == stroke_errors([], []).accuracy == 1
    assert stroke_errors(FOUR, []).accuracy == 0
    assert stroke_errors([], FOUR).structure == 4


def test_counts_add_up_over_videos():
    assert sum([StrokeErrors(2, 1), StrokeErrors(8, 0, 1, 1)], StrokeErrors()).accuracy == 0.7


def test_character_error_rate_ignores_white_space():
    assert character_error_rate("今日は\n晴れ", "今日　は晴れ") == 0
    assert character_error_rate("明日", "日月日") == 1
    assert character_error_rate("明日", "") == 1


def by_definition(one, other):
    if not one or not other:
        return len(one + other)
    return min(
        by_definition(one[1:], other) + 1,
        by_definition(one, other[1:]) + 1,
        by_definition(one[1:], other[1:]) + (one[0] != other[0]),
    )


@given(st.text("日月𠮷", max_size=5), st.text("日月𠮷", max_size=5))
def test_edit_distance_meets_its_definition(one, other):
    assert character_errors(one, other) == (by_definition(one, other), len(one))
