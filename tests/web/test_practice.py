"""When an attempt is over, and what comes next, on ink that needs no camera."""

import numpy as np
import pytest

from inktrace import Character, InktraceError
from inktrace.recognition import standard_forms
from inktrace.web._practice import Practice


def written(char, start, order=None, **fields):
    """A stroke each half second."""
    form = standard_forms(char, "ja")[0].strokes
    strokes = tuple(
        np.column_stack((100 * form[n], start + place / 2 + np.linspace(0, 0.3, len(form[n]))))
        for place, n in enumerate(order or range(len(form)))
    )
    return Character(strokes, certainty=(1.0,) * len(strokes), **fields)


def rest(practice, characters, start, until):
    for seconds in np.arange(start, until, 0.25):
        practice.watch([], characters, seconds)


def test_a_missed_character_comes_round_again_until_it_is_right():
    practice, page, asked = Practice("川, 十 山川😀日", "ja"), [], ""
    assert practice.unknown == ["😀"]
    while practice.queue:
        letter, start = practice.queue[0], 10 * len(page)
        page.append(written(letter, start, None if page else (1, 0, 2)))
        rest(practice, page, start + 2, start + 5)  # the earlier ones are still unsettled
        asked += letter
        assert practice.last.is_right == (len(page) > 1)
    assert asked == "川十山川日"
    assert +practice.misses == {"川": 1}


def test_an_unfinished_character_is_given_time_and_its_pieces_count_as_one():
    practice, whole = Practice("林", "ja"), written("林", 0)
    halves = [Character(whole.strokes[n : n + 4], certainty=(1.0,) * 4) for n in (0, 4)]
    rest(practice, halves[:1], 2, 8)
    assert (practice.last, len(practice.in_progress.character.strokes)) == (None, 4)
    practice.watch(halves[:1], None, 8)
    rest(practice, halves[1:], 8, 9)
    assert practice.last.is_right


def test_a_missing_stroke_is_told_after_a_long_rest_or_when_the_camera_stops():
    ink = written("日", 0, (0, 1, 3))
    for finish in (lambda each: rest(each, [ink], 3, 11), Practice.end_run):
        practice = Practice("日", "ja")
        rest(practice, [ink], 2, 3)
        finish(practice)
        assert practice.last.verdict.sentences == ["stroke 3 is missing"]


def test_the_expected_character_shows_which_way_is_up():
    practice = Practice("山", "ja")
    rest(practice, [written("山", 0, rotation=180)], 2, 4)
    assert (practice.last.is_right, practice.last.character.rotation) == (True, 0)


def test_putting_a_character_off_drops_its_ink():
    practice, ink = Practice("日十", "ja"), written("日", 0, (0, 1))
    rest(practice, [ink], 2, 3)
    practice.skip()
    rest(practice, [ink, written("十", 4)], 5, 7)
    assert (practice.last.is_right, list(practice.queue)) == (True, ["日"])


@pytest.mark.parametrize("text", ["", "。😀", "".join(map(chr, range(0x4E00, 0x4F00)))])
def test_a_list_that_cannot_be_practised_is_refused(text):
    with pytest.raises(InktraceError, match="character"):
        Practice(text, "all")
