"""The tip's track, checked against the ink that stays."""

import numpy as np

from inktrace.page import View
from inktrace.page._audit import TrackAudit
from inktrace.page._composite import Composite


def audited(track_row, draw):
    """Twenty surveys of a tip that goes along a row. `draw(picture, step)` adds the marks."""
    composite, verdicts = Composite((240, 240)), []
    audit = TrackAudit(composite, np.array([60.0, 150]))
    for step in range(20):
        picture = np.zeros((240, 240), np.uint8)
        draw(picture, step)
        clear = np.full_like(picture, 255)
        composite.visit(*np.array([(30, track_row), (30 + 9.0 * step, track_row)]), step / 6)
        view = View(step / 6, np.eye(3), (0, 0), picture, clear, np.zeros((0, 3)))
        verdicts.append(audit.confirms(view))
        composite.add(view, 1.0)
    return audit, any(verdicts)


def line(picture, step):
    picture[149:152, 30 : 30 + 9 * step] = 200


def test_ink_on_the_track_confirms_it():
    audit, confirmed = audited(150, line)
    assert confirmed and audit.place[0] > 140


def test_a_track_along_the_barrel_is_not_confirmed():
    assert not audited(70, line)[1]


def test_marks_that_move_with_the_pen_confirm_nothing():
    def lettering(picture, step):
        picture[110:130, 30 + 9 * step : 33 + 9 * step] = 200

    assert not audited(120, lettering)[1]


def test_fresh_ink_is_followed_beyond_where_the_tip_was_seen():
    composite, clear = Composite((240, 240)), np.full((240, 240), 255, np.uint8)
    picture = np.zeros_like(clear)
    for step in range(12):
        line(picture, 20 * (step > 5))
        composite.add(View(0, np.eye(3), (0, 0), picture, clear, np.zeros((0, 3))), 1.0)
    composite.visit(np.array([30.0, 150]), np.array([40.0, 150]), 1.0)
    assert not composite.fresh_cells()[37, 25]
    composite.follow(picture[2::4, 2::4] > 0, 1.0)
    assert composite.fresh_cells()[37, 8:52].all()


def test_the_writing_is_kept_when_the_focus_strays_onto_the_desk():
    composite, clear = Composite((300, 300)), np.full((300, 300), 255, np.uint8)
    composite.add(View(0, np.eye(3), (0, 0), 0 * clear, clear, np.zeros((0, 3))), 1.0)
    composite.visit(np.array([100.0, 220]), np.array([200.0, 220]), 1.0)
    desk = np.zeros((75, 75), np.float32)
    desk[:30] = 1
    for focus in (150.0, 220), (150.0, 40):
        composite.note_clutter(desk, np.array(focus), 20)
    assert composite.sheet[55, 40] and not composite.sheet[10, 40] and composite.fresh()
