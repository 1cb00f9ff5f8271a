"""A note appears when its cause is there and has done harm, and not otherwise."""

import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.reading import _advice


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        (scene("too-small", fps=20), _advice.TOO_SMALL),
        (scene("out-of-focus", fps=20), _advice.OUT_OF_FOCUS),
        (scene("too-dark", fps=20), _advice.TOO_DARK),
        (scene("cut-off", fps=20), _advice.CUT_OFF),
        (scene("never-uncovered", fps=20), _advice.NEVER_UNCOVERED),
    ],
    ids=["small", "blurred", "dark", "cut-off", "covered"],
)
def test_a_picture_that_spoils_the_reading_is_named(watch, settings, advice):
    assert watch(Film("永", settings)).notes == (advice,)


def test_a_dim_picture_that_reads_well_gets_no_note(watch):
    seen = watch(Film("文", scene(brightness=0.16, noise=1.0, fps=20)))
    assert (seen.text, seen.notes) == ("文", ())


@pytest.mark.parametrize("condition", ["room", "shown"])
def test_a_video_without_writing_gives_no_strokes_and_one_note(watch, condition):
    seen = watch(Film("文", scene(condition, fps=15)))
    assert (seen.characters, seen.notes) == ([], (_advice.NO_WRITING,))
