"""On traced ink, a slip that the tracer could have made is a doubt, and never a fault."""

import numpy as np
import pytest

from inktrace import Character
from inktrace.feedback import check_character
from inktrace.ink import resample
from inktrace.recognition import standard_forms


def strokes_of(char):
    return [resample(stroke, 20) for stroke in standard_forms(char, "ja")[0].strokes]


def check(strokes, char, certainty=None, pause_after=None):
    """Each stroke takes 0.3 s and each lift 0.2 s."""
    timed = []
    for turn, stroke in enumerate(strokes):
        start = 0.5 * turn + 0.5 * (pause_after is not None and turn > pause_after)
        timed.append(np.column_stack((stroke, start + np.linspace(0, 0.3, len(stroke)))))
    certainty = (1.0,) * len(strokes) if certainty is None else certainty
    verdict = check_character(Character(tuple(timed), char, certainty=certainty), lang="ja")
    return [(fault.kind, fault.stroke) for fault in verdict.faults], verdict.unsure


def test_strokes_that_meet_are_called_joined_only_on_a_tablet():
    a, b, c, d, e = strokes_of("永")
    strokes = [a, b, c, np.vstack((d, e))]
    assert check(strokes, "永") == ([], (4, 5))
    assert check(strokes, "永", certainty=()) == ([("joined", 4), ("joined", 5)], ())


@pytest.mark.parametrize(("certainty", "is_accused"), [((0.3, 0.3), False), ((0.3, 0.9), True)])
def test_ink_is_another_character_only_if_some_of_it_is_sure(certainty, is_accused):
    faults, _ = check(strokes_of("人"), "森", certainty=certainty)
    assert bool(faults) == is_accused


def test_a_join_back_along_the_ink_is_a_doubt():
    left, turn, bottom = strokes_of("口")
    assert check([np.vstack((left, turn)), bottom], "口") == ([], (1, 2))


def test_a_join_that_lays_ink_of_its_own_is_named():
    a, b, c = strokes_of("三")
    assert check([np.vstack((a, b)), c], "三") == ([("joined", 1), ("joined", 2)], ())


def test_a_rest_is_no_split_but_a_gap_is():
    left, turn, bottom = strokes_of("口")
    assert check([left, turn[:10], turn[9:], bottom], "口") == ([], (2,))
    assert check([left, turn[:9], turn[11:], bottom], "口") == ([("split", 2)], ())


def test_a_stroke_is_missing_unless_the_tracer_may_have_lost_it():
    strokes = strokes_of("目")
    del strokes[3]
    ((fault,), unsure) = check(strokes, "目")
    assert fault == ("missing", 4) and not unsure
    assert check(strokes, "目", pause_after=2) == ([], (4,))
    assert check(strokes, "目", certainty=(0.1, 1, 1, 1)) == ([], (1, 4))


@pytest.mark.parametrize(("certainty", "faults"), [(1, [("extra", 6)]), (0.4, [])])
def test_an_extra_stroke_must_be_sure(certainty, faults):
    strokes = [*strokes_of("永"), np.array([[0.8, 0.05], [0.95, 0.1]])]
    assert check(strokes, "永", certainty=(1,) * 5 + (certainty,)) == (faults, ())


def test_a_faint_stroke_passes_if_it_is_right_and_is_a_doubt_if_it_is_not():
    across, down = strokes_of("十")
    assert check([across, down], "十", certainty=(1, 0.4)) == ([], ())
    assert check([across, down[::-1]], "十", certainty=(1, 0.4)) == ([], (2,))
    assert check([down, across], "十", certainty=(0.4, 1)) == ([], (2,))


def test_ink_that_was_hardly_seen_is_not_called_another_character():
    strokes = tuple(strokes_of("我"))
    verdict = check_character(Character(strokes, "回", certainty=(0.1, 0.1, 0.1, 1, 1, 1, 1)))
    assert not verdict.faults and "could not be seen" in verdict.caveat
    assert check(strokes, "回")[0]


def test_traced_ink_needs_no_times():
    strokes = tuple(strokes_of("永"))
    verdict = check_character(Character(strokes[:2] + strokes[3:], "永", certainty=(1,) * 4))
    assert verdict.sentences == ["stroke 3 is missing"]
