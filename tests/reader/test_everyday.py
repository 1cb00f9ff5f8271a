"""Simulated characters for each way in which people really film."""

from functools import partial

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink.formats._json import character_from_json, character_to_json
from tests.films import small_film, small_scene

# Conditions that do not interfere share a film, to keep the tests quick.
SMALL = ["steep", "inset", "captions clock glimpse", "12fps fade-in fade-out", "rolled hunting"]
SCENES = {each: small_scene(*each.split()) for each in SMALL}
SCENES |= {each: small_scene(*each.split(), fps=30) for each in ("black-ends repeated", "jolt")}
LARGE = ["20fps card", "20fps tiny", "20fps zooming model", "120fps quick chalk", "pale-pen"]
SCENES |= {each: scene(*each.split()) for each in LARGE}
SCENES["zoom beside an inset"] = scene("20fps", "inset", "card", zoom=2.0)


@pytest.mark.parametrize("condition", SCENES)
def test_both_takes_are_read_with_at_most_one_stroke_wrong(takes, condition):
    assert takes(partial(Film, scene=SCENES[condition])) <= 1


@pytest.mark.parametrize(("char", "seed"), [("文", 0), ("木", 1)])
def test_ruling_that_a_waking_camera_could_not_see_is_no_ink(watch, char, seed):
    def woken(frame, seconds):
        dark = cv2.convertScaleAbs(frame, alpha=min(0.1 + 2 * seconds, 1))
        return cv2.imdecode(cv2.imencode(".jpg", dark, (cv2.IMWRITE_JPEG_QUALITY, 30))[1], 1)

    film = small_film(char, "pencil", "ruled", seed=seed)
    seen = watch(film, ((woken(*each), each[1]) for each in film))
    assert (seen.text, seen.errors, seen.ink.false) == (char, 0, 0)


def test_a_cut_starts_a_new_sheet(watch):
    seen = watch(small_film("大\f文", "cut"))
    assert (seen.text, seen.errors) == ("大\f文", 0)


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
