"""One simulated character for each way in which people really film."""

import numpy as np
import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.ink.formats._json import character_from_json, character_to_json

# Conditions that do not interfere share a film, and most are at 20 frames a second, for speed.
CONDITIONS = [
    *("20fps zooming model", "20fps steep", "20fps card", "20fps inset", "20fps tiny"),
    *("20fps captions clock glimpse", "12fps fade-in fade-out", "black-ends repeated"),
    *("120fps quick chalk", "pale-pen", "jolt", "20fps rolled hunting"),
]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_every_stroke_is_right_and_nothing_is_advised(watch, condition):
    seen = watch(Film("文", scene(*condition.split())))
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("文", 0, 0, ())


def test_a_cut_starts_a_new_sheet(watch):
    seen = watch(Film("大\f文", scene("cut", fps=20)))
    assert (seen.text, seen.errors) == ("大\n文", 0)


def test_strokes_lie_as_in_the_frame_in_which_the_character_was_finished(watch):
    film = Film("文", scene("handheld", "desk", fps=20))
    seen = watch(film)
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("文", 0, 0, ())
    for traced, true in zip(seen.characters[0].strokes, film.characters[0].strokes, strict=True):
        assert traced[0, :2] == pytest.approx(true[0, :2], abs=10)


def test_a_roll_is_undone_in_the_upright_strokes_and_saved_with_them(watch):
    seen = watch(Film("王", scene("rolled", fps=20)))
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("王", 0, 0, ())
    character = seen.characters[0]
    for each in character, character_from_json(character_to_json(character)):
        across, down = each.upright()[0][-1, :2] - each.upright()[0][0, :2]
        assert abs(np.degrees(np.arctan2(down, across))) < 20
    across, down = character.strokes[0][-1, :2] - character.strokes[0][0, :2]
    assert abs(np.degrees(np.arctan2(down, across))) > 25


def test_what_the_writer_joined_stays_joined(watch):
    film = Film("三", scene(joined=1.0, fps=20))
    seen = watch(film)
    assert ([len(each.strokes) for each in seen.characters], seen.errors) == ([1], 0)
