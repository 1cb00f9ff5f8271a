"""Simulated characters for each kind of pen, paper, light, writer and camera."""

from functools import partial

import numpy as np
import pytest

from inktrace import Character
from inktrace._opencv import cv2
from inktrace.evaluation.simulator import Film, scene
from tests.films import small_film

# Conditions that do not interfere share a film, to keep the tests quick.
CONDITIONS = [
    *("gel ruled scrambled", "ballpoint grid in-view", "red-ink printed shake flicker"),
    *("green-ink stains left pale-skin", "pencil dim", "marker dark-skin hand-stays slanted"),
    "highlighter",
    "large brown-paper soft-shadow auto-exposure",
    *("earlier uneven withdrawing brief-view", "white-pen grey-paper sliding"),
]


@pytest.mark.parametrize("condition", CONDITIONS)
def test_both_takes_are_read_with_at_most_one_stroke_wrong(takes, condition):
    assert takes(lambda char, seed: small_film(char, *condition.split(), seed=seed)) <= 1


def test_small_writing_on_a_desk(takes):
    small = scene("small", "desk", "black-pen", "hard-shadow", fps=20)
    assert takes(partial(Film, scene=small)) <= 1


@pytest.mark.parametrize(("char", "seed"), [("大", 0), ("天", 5), ("天", 13)])
def test_a_brush_that_rests_before_it_writes_is_no_erased_stroke(watch, char, seed):
    seen = watch(small_film(char, "brush", fps=15, seed=seed))
    assert (seen.text, seen.errors, len(seen.characters)) == (char, 0, 1)


def test_brush(watch):
    seen = watch(small_film("大", "brush", "drips", "buckling", fps=15))
    assert (seen.text, seen.errors) == ("大", 0)


@pytest.mark.parametrize("char", ["口", "心"])
def test_ends_that_meet_hooks_dots_and_starts_inside_ink(watch, char):
    seen = watch(small_film(char))
    assert (seen.text, seen.errors) == (char, 0)


def test_a_pen_that_hovers_and_rests_at_corners_has_not_lifted(watch):
    seen = watch(small_film("乙", "hesitant"))
    assert [len(each.strokes) for each in seen.characters] == [1]
    assert seen.errors == 0


@pytest.mark.parametrize(
    "strokes",
    [
        [[(0, 35), (100, 65)], [(0, 65), (100, 35)]],  # a shallow crossing
        [[(20, 20), (80, 20), (10, 80), (100, 80)], [(50, 0), (50, 100)]],  # two run together
    ],
)
def test_odd_shapes(watch, strokes):
    written = Character(tuple(np.array(stroke, float) for stroke in strokes), "x")
    assert watch(small_film([written])).errors == 0


def test_a_stroke_along_a_printed_line_stays_whole(watch):
    film = small_film("一", "pencil")
    row = round(film.characters[0].strokes[0][:, 1].mean())

    def ruled():
        for frame, seconds in film:
            frame[row - 1 : row + 1] = frame[row - 1 : row + 1] * (0.7, 0.7, 0.9)
            yield frame, seconds

    assert watch(film, ruled()).errors == 0


def test_the_turn_of_grey_frames_is_found_and_strokes_stay_in_the_frame(watch):
    film = small_film("大", rotation=270)
    seen = watch(film, ((cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY), at) for frame, at in film))
    assert (seen.text, seen.errors, seen.rotation) == ("大", 0, 270)


def test_a_mirrored_and_turned_picture(watch):
    seen = watch(small_film("右", "mirrored", "turned-90"), mirror=True)
    assert (seen.text, seen.errors, seen.rotation) == ("右", 0, 90)


@pytest.mark.parametrize("tracer", ["occupancy", "switch"])
def test_the_published_tracers_follow_a_pen_that_keeps_out_of_the_way(watch, tracer):
    seen = watch(small_film("十", shadow=0.0, speed=1.5), tracer=tracer)
    assert (seen.text, seen.errors) == ("十", 0)
