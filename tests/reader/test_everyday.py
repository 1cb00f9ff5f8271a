"""One simulated character for each way in which people really film."""

import numpy as np
import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.ink.formats._json import character_from_json, character_to_json
from tests.films import small_film

# Conditions that do not interfere share a film, to keep the tests quick.
SMALL = ["steep", "inset", "captions clock glimpse", "12fps fade-in fade-out", "rolled hunting"]
FILMS = {each: small_film("文", *each.split()) for each in SMALL}
FILMS |= {each: small_film("文", *each.split(), fps=30) for each in ("black-ends repeated", "jolt")}
LARGE = ["20fps card", "20fps tiny", "20fps zooming model", "120fps quick chalk", "pale-pen"]
FILMS |= {each: Film("文", scene(*each.split())) for each in LARGE}
FILMS["zoom beside an inset"] = Film("文", scene("20fps", "inset", "card", zoom=2.0))


@pytest.mark.parametrize("condition", FILMS)
def test_every_stroke_is_right_and_nothing_is_advised(watch, condition):
    seen = watch(FILMS[condition])
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("文", 0, 0, ())


def test_a_cut_starts_a_new_sheet(watch):
    seen = watch(small_film("大\f文", "cut"))
    assert (seen.text, seen.errors) == ("大\n文", 0)


def test_strokes_lie_as_in_the_frame_in_which_the_character_was_finished(watch):
    film = small_film("文", "handheld", "desk")
    seen = watch(film)
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("文", 0, 0, ())
    for traced, true in zip(seen.characters[0].strokes, film.characters[0].strokes, strict=True):
        assert traced[0, :2] == pytest.approx(true[0, :2], abs=6)


def test_a_roll_is_undone_in_the_upright_strokes_and_saved_with_them(watch):
    seen = watch(small_film("王", "rolled"))
    assert (seen.text, seen.errors, seen.rotation, seen.notes) == ("王", 0, 0, ())
    character = seen.characters[0]
    for each in character, character_from_json(character_to_json(character)):
        across, down = each.upright()[0][-1, :2] - each.upright()[0][0, :2]
        assert abs(np.degrees(np.arctan2(down, across))) < 20
    across, down = character.strokes[0][-1, :2] - character.strokes[0][0, :2]
    assert abs(np.degrees(np.arctan2(down, across))) > 25


def test_what_the_writer_joined_stays_joined(watch):
    film = small_film("三", joined=1.0)
    seen = watch(film)
    assert ([len(each.strokes) for each in seen.characters], seen.errors) == ([1], 0)
