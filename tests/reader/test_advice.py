"""A note appears when its cause is there and has done harm, and not otherwise."""

import pytest

from inktrace.reading import _advice
from tests.films import small_film


@pytest.mark.parametrize(
    ("condition", "settings", "advice"),
    [
        ("too-small", {"character_size": 0.09}, _advice.TOO_SMALL),
        ("out-of-focus", {}, _advice.OUT_OF_FOCUS),
        ("too-dark", {}, _advice.TOO_DARK),
        ("cut-off", {"character_size": 0.4}, _advice.CUT_OFF),
    ],
    ids=["small", "blurred", "dark", "cut-off"],
)
def test_a_picture_that_spoils_the_reading_is_named(watch, condition, settings, advice):
    assert watch(small_film("永", condition, **settings)).notes == (advice,)


def test_a_hand_that_stays_on_the_last_stroke_is_named(watch):
    assert watch(small_film("文", "never-uncovered")).notes == (_advice.NEVER_UNCOVERED,)


def test_a_dim_picture_that_reads_well_gets_no_note(watch):
    seen = watch(small_film("文", brightness=0.16, noise=1.0))
    assert (seen.text, seen.notes) == ("文", ())


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("condition", ["room", "shown"])
def test_a_video_without_writing_gives_no_strokes_and_one_note(watch, condition, seed):
    seen = watch(small_film("文", condition, fps=15, seed=seed))
    assert (seen.characters, seen.notes) == ([], (_advice.NO_WRITING,))
