"""Fingers between the camera and the tip."""

import pytest

from inktrace.evaluation.simulator import Film, scene
from inktrace.reading import _advice


# Beside an animated inset only about half of the takes are read; the last is one of those.
@pytest.mark.parametrize(
    ("char", "conditions", "seed"),
    [("天", ["handheld"], 0), ("月", ["marker"], 0), ("月", ["marker", "inset"], 3)],
)
def test_the_ink_alone_is_traced_and_its_order_is_called_a_guess(watch, char, conditions, seed):
    seen = watch(Film(char, scene("hidden-tip", *conditions, fps=15, linger=1.0), seed=seed))
    assert (seen.text, seen.notes) == (char, (_advice.TIP_HIDDEN,))
    (character,) = seen.characters
    assert set(character.certainty) == {0}
    times = [point[2] for stroke in character.strokes for point in stroke]
    assert times == sorted(times)


def test_old_writing_that_the_hand_covers_for_a_while_is_not_traced(watch):
    film = Film("天", scene("hidden-tip", fps=15, linger=1.0))
    frames, done = list(film), film.characters[0].strokes[-1][-1, 2]
    late = [frame for frame, seconds in frames if seconds > done]
    shown = [*late[::-1], *[late[0]] * 30, *late]
    seen = watch(film, ((frame, index / 15) for index, frame in enumerate(shown)))
    assert (seen.characters, seen.notes) == ([], (_advice.NO_WRITING,))
