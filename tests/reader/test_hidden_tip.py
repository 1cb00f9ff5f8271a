"""Fingers between the camera and the tip."""

import numpy as np
import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.reading import _advice


@pytest.mark.parametrize("condition", ["handheld", "marker", "marker inset"])
@pytest.mark.parametrize(("char", "seed"), [("天", 0), ("月", 3)])
def test_the_ink_is_traced_and_its_order_is_called_a_guess(watch, char, condition, seed):
    seen = watch(Film(char, scene("hidden-tip", *condition.split(), fps=15, linger=1.0), seed=seed))
    assert (seen.text, seen.notes) == (char, (_advice.TIP_HIDDEN,))
    assert seen.ink.kept > 0.95 * seen.ink.ink
    (character,) = seen.characters
    assert max(character.certainty) < 0.5
    assert all((np.diff(stroke[:, 2]) > 0).all() for stroke in character.strokes)


def test_old_writing_that_the_hand_covers_for_a_while_is_not_traced(watch):
    film = Film("天", scene("hidden-tip", fps=15, linger=1.0))
    frames, done = list(film), film.characters[0].strokes[-1][-1, 2]
    late = [frame for frame, seconds in frames if seconds > done]
    shown = [*late[::-1], *[late[0]] * 30, *late]
    seen = watch(film, ((frame, index / 15) for index, frame in enumerate(shown)))
    assert (seen.characters, seen.notes) == ([], (_advice.NO_WRITING,))
