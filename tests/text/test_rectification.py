"""The camera's slant and roll, on strokes taken straight from the templates."""

import numpy as np
import pytest

from inktrace import Recognizer
from inktrace.ink import turn_upright
from inktrace.text._rectification import Slant, find_slant, line_slant


@pytest.mark.parametrize(("degrees", "squash", "turn"), [(35, 1, 0), (-25, 0.65, 0), (20, 1, 90)])
def test_slant_and_roll_are_found_from_the_writing(written, degrees, squash, turn):
    camera = np.diag([1, squash]) @ Slant(np.radians(-degrees - turn)).matrix
    seen = [[stroke @ camera.T for stroke in written(char)] for char in "国語東"]
    recognizer = Recognizer()
    slant, found = find_slant(seen, (Slant(), 0), (0, 90, 180, 270), recognizer)
    upright = [[turn_upright(s, found) for s in slant.undo(each)] for each in seen]
    assert found == turn
    assert [recognizer.recognize(each)[0].char for each in upright] == list("国語東")


def test_writing_that_reads_well_is_left_as_it_is(written):
    seen = [written(char) for char in "人大"]
    assert find_slant(seen, (Slant(), 0), (0,), Recognizer()) == (Slant(), 0)


def test_a_line_is_levelled_and_a_lone_character_is_not(written):
    climbing = Slant(-0.4).undo(written("山川日月"))
    assert line_slant(climbing).roll == pytest.approx(0.4, abs=0.05)
    assert line_slant(Slant(-0.4).undo(written("国"))) == Slant()
