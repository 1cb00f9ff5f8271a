import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inktrace import Character, InktraceError
from inktrace.evaluation._metrics import (
    StrokeErrors,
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


def timed(strokes, began, matrix=((1, 0), (0, 1)), shift=(0, 0)):
    """A character whose strokes take a second each."""
    return Character(
        tuple(
            np.column_stack((stroke @ np.transpose(matrix) + shift, (began + n, began + n + 1)))
            for n, stroke in enumerate(strokes)
        )
    )


SHAPE = (bar(0), bar(45) * (0.6, 1), np.array([[20.0, 0], [30, 100]]))


@pytest.mark.parametrize(
    ("matrix", "shift"),
    [
        (np.eye(2), (300, -80)),
        (1.8 * np.eye(2), (40, 0)),
        (((0.98, -0.17), (0.17, 0.98)), (15, 15)),
        (((1.1, 0.15), (0, 0.9)), (0, 20)),
    ],
    ids=["shifted", "zoomed", "turned", "sheared"],
)
def test_moving_forgives_another_view_of_the_same_strokes(matrix, shift):
    true, traced = [timed(SHAPE, 0)], [timed(SHAPE, 0, matrix, shift)]
    assert stroke_errors(true, traced).structure == 3
    assert stroke_errors(true, traced, moving=True) == StrokeErrors(3)


def test_moving_forgives_nothing_else():
    def errors(strokes, matrix=((1, 0), (0, 1))):
        return stroke_errors([timed(SHAPE, 0)], [timed(strokes, 0, matrix, (70, 9))], moving=True)

    first, second, third = SHAPE
    assert errors((first[::-1], second, third)) == StrokeErrors(3, direction=1)
    assert errors((second, first, third)) == StrokeErrors(3, order=1)
    assert errors(SHAPE, ((0, -1), (1, 0))).total >= 2


def test_moving_fits_each_character_alone_and_finds_its_strokes_by_time():
    true = [timed(SHAPE, 0), timed(SHAPE, 5, shift=(150, 0))]
    swapped = timed(SHAPE, 0.4, shift=(150, 0)).strokes + timed(SHAPE, 5.8, shift=(0, 30)).strokes
    assert stroke_errors(true, [Character(swapped)], moving=True) == StrokeErrors(6)


def test_moving_takes_a_single_dot_but_needs_times():
    dot = [Character((np.array([[3.0, 4.0, 1.0]]),))]
    assert stroke_errors(dot, dot, moving=True) == StrokeErrors(1)
    with pytest.raises(InktraceError, match="needs its time"):
        stroke_errors(FOUR, FOUR, moving=True)


@pytest.mark.parametrize(("off", "structure"), [(5.9, 0), (6.1, 1)])
def test_running_holds_a_small_mark_to_the_limit_of_the_median_stroke(off, structure):
    # Most characters are small here, but most strokes are in a large one.
    stop, comma = bar(2000) / 10, bar(3000) / 10
    true = FOUR + written(stop) + written(comma)
    traced = FOUR + written(stop + np.array((0, off)), comma)
    assert stroke_errors(true, traced).structure == 1
    assert stroke_errors(true, traced, running=True).structure == structure


def test_size_is_that_of_the_resampled_character():
    # No resampled point falls on the turn, so the size is 96.8, which allows 5.8.
    there_and_back = np.array([[0.0, 0], [100, 0], [0, 0]])
    traced = there_and_back + np.array((0, 5.9))
    assert stroke_errors(written(there_and_back), written(traced)).structure == 1


def test_full_width_and_composed_forms_equal_their_plain_ones():
    assert character_errors("好，Ａ１！が", "好,A1!か\u3099") == (0, 6)
    assert character_errors("…", "") == (3, 3)


def test_counts_add_up_over_videos():
    assert sum([StrokeErrors(2, 1), StrokeErrors(8, 0, 1, 1)], StrokeErrors()).accuracy == 0.7


def test_character_errors_ignore_white_space():
    assert character_errors("今日は\n晴れ", "今日　は晴れ") == (0, 5)
    assert character_errors("明日", "日月日") == (2, 2)
    assert character_errors("明日", "") == (2, 2)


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
