"""A later mark that loops over a word's box strikes it out only if it lies on its ink."""

import numpy as np
import pytest

from inktrace.arranging import arrange
from inktrace.ink import Character

STEMS = [np.array([(x, 0 if x == 0 else 70), (x, 100)], float) for x in range(0, 201, 25)]


@pytest.mark.parametrize(("middle", "kind"), [(40, "word"), (85, "deleted")])
def test_loops_above_the_small_letters_are_no_strike(middle, kind):
    turn = np.linspace(0, 10 * np.pi, 200)
    loops = np.column_stack((30 + 5 * turn + 20 * np.sin(turn), middle + 20 * np.cos(turn)))
    word = Character(tuple(STEMS), "human", kind="word")
    assert arrange([word, Character((loops,), "", kind="drawing")], edits=True)[0].kind == kind
