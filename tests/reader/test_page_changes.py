"""Simulated writing that is rubbed out, taken again, broken off, or filmed by a turning phone."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.evaluation.simulator import Film, scene
from inktrace.ink import project
from tests.films import small_film

TAKES = [("天", 1), ("山", 2)]


def at_20(pictures):
    return ((picture, index / 20) for index, picture in enumerate(pictures))


def counts(characters):
    return [len(each.strokes) for each in characters]


@pytest.mark.parametrize(("char", "seed"), TAKES)
@pytest.mark.parametrize("fading", [0, 30], ids=["second take", "rubbed out"])
def test_both_tries_in_one_place_are_read(watch, char, seed, fading):
    film = small_film(char, seed=seed)
    take = [picture for picture, _ in film]
    wipe = [cv2.addWeighted(take[-1], 1 - s, take[0], s, 0) for s in np.linspace(0, 1, fading)]
    seen = watch(film, at_20(take + wipe + take))
    assert seen.text.split() == [char, char]
    assert counts(seen.characters) == 2 * counts(film.characters)
    assert [each.page for each in seen.characters] == [1, 2]


@pytest.mark.parametrize(("char", "seed"), TAKES)
def test_a_pause_of_45_seconds_does_not_cut_a_character(watch, char, seed):
    film = small_film(char, seed=seed)
    frames, stop = list(film), film.characters[0].strokes[1][-1, 2] + 0.05
    before = [each for each in frames if each[1] < stop]
    paused = [(before[-1][0], stop + 3 * step) for step in range(15)]
    seen = watch(
        film, before + paused + [(picture, at + 45) for picture, at in frames[len(before) :]]
    )
    assert (seen.text, seen.errors, seen.notes) == (char, 0, ())


@pytest.mark.parametrize(
    ("text", "turn"),
    [("大山上下", cv2.ROTATE_90_CLOCKWISE), ("日月大小", cv2.ROTATE_90_COUNTERCLOCKWISE)],
)
def test_a_phone_that_turns_stays_on_its_page(watch, text, turn):
    film = Film(
        text, scene("quick", "grid", size=(480, 240), character_size=0.3, character_mm=18.0, fps=20)
    )
    at = film.characters[2].strokes[0][0, 2] - 0.2
    seen = watch(
        film, ((cv2.rotate(picture, turn) if t > at else picture, t) for picture, t in film)
    )
    assert (seen.text, {each.page for each in seen.characters}) == (text, {1})
    assert [bool(each.on_page) for each in seen.characters] == [False, False, True, True]
    last = seen.characters[-1]
    start = project(np.reshape(last.on_page, (3, 3)), last.strokes[0][0, :2])
    assert start == pytest.approx(film.characters[-1].strokes[0][0, :2], abs=6)
