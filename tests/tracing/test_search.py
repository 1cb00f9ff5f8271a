"""The pen's path, on footage drawn from a known one, with no front end."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.page import Footage, FreshInk, View
from inktrace.tracing import trace

STEP = 6  # pixels a frame


def filmed(*moves, hidden=False, stray=None, since=0, pale=np.s_[:0], step=STEP):
    """Each move is (down, point) for a straight line, or (down, frames) for a wait."""
    page, views = np.zeros((120, 120), np.uint8), []
    place = np.array(moves[0][1], float)

    def shoot():
        clarity = np.full_like(page, 0 if hidden and len(views) > 0 else 255)
        tips = np.array([(*place, 0.95)])
        views.append(View(len(views) / 30, np.eye(3), (0, 0), page.copy(), clarity, tips))
        if place[0] < len(page):
            views[-1].darkness[pale] = 0

    shoot()
    for down, goal in moves:
        ways = [place] * goal if isinstance(goal, int) else []
        if not ways:
            ways = np.linspace(place, goal, int(np.hypot(*(goal - place)) / step) + 2)[1:]
        for point in ways:
            if down:
                cv2.line(
                    page, place.round().astype(int), point.round().astype(int), 200, 2, cv2.LINE_AA
                )
            place = point
            shoot()
    if stray:
        cv2.line(page, *stray, 200, 2, cv2.LINE_AA)
    hidden, place = False, np.array([500.0, 500])
    for _ in range(4):
        shoot()
    blank, views = views[since].darkness, tuple(views[since:])
    found = trace(Footage(FreshInk((0, 0), page, blank, cv2.subtract(page, blank)), views))
    return [(each.stroke[[0, -1], :2] / 10).round().astype(int).tolist() for each in found.strokes]


def stroke(*points):
    return [(False, points[0]), (False, 2), *((True, each) for each in points[1:]), (False, 2)]


def test_strokes_go_through_a_crossing_in_the_order_and_direction_written():
    moves = stroke((60, 100), (60, 20)) + stroke((100, 60), (20, 60))
    assert filmed(*moves) == [[[6, 10], [6, 2]], [[10, 6], [2, 6]]]


def test_flying_back_along_a_stroke_is_a_lift():
    moves = stroke((20, 20), (20, 100)) + stroke((20, 20), (100, 20))
    assert filmed(*moves) == [[[2, 2], [2, 10]], [[2, 2], [10, 2]]]


def test_a_quick_retrace_is_no_lift():
    assert filmed(*stroke((20, 30), (100, 30), (95, 30), (60, 100))) == [[[2, 3], [6, 10]]]


def test_a_slow_pen_that_hides_a_lone_line_and_comes_back_along_it_stays_down():
    moves = stroke((20, 10), (70, 10), (70, 110), (70, 40), (110, 40))
    assert filmed(*moves, hidden=True, step=1) == [[[2, 1], [11, 4]]]


def test_a_long_rest_at_a_corner_is_no_lift():
    moves = [(False, (20, 20)), (False, 2), (True, (100, 20)), (True, 12), (True, (100, 100))]
    assert filmed(*moves) == [[[2, 2], [10, 10]]]


def test_hovering_along_a_line_before_writing_it_does_not_turn_it():
    moves = [(False, (100, 60)), *stroke((20, 60), (100, 60))]
    assert filmed(*moves) == [[[2, 6], [10, 6]]]


@pytest.mark.parametrize("ends", [((20, 30), (100, 90)), ((100, 90), (20, 30))])
def test_the_tip_times_a_stroke_that_was_hidden_throughout(ends):
    assert filmed(*stroke(*ends), hidden=True) == [(np.array(ends) // 10).tolist()]


def test_a_touch_that_continues_a_line_belongs_to_its_stroke():
    moves = [*stroke((20, 60), (92, 60)), (False, (92, 30)), *stroke((93, 60), (98, 60))]
    assert filmed(*moves) == [[[2, 6], [10, 6]]]


def test_a_line_that_a_pale_pen_hid_for_a_while_is_whole():
    moves = stroke((20, 60), (100, 60)) + stroke((20, 100), (100, 100))
    assert filmed(*moves, pale=np.s_[50:70, 60:]) == [[[2, 6], [10, 6]], [[2, 10], [10, 10]]]


def test_the_last_bit_of_a_stroke_that_was_reported_is_no_new_stroke():
    moves = stroke((20, 20), (80, 20)) + stroke((20, 60), (100, 60))
    assert filmed(*moves, since=15) == [[[2, 6], [10, 6]]]


def test_a_mark_that_the_pen_never_came_to_is_no_stroke():
    assert filmed(*stroke((20, 20), (100, 20)), stray=((50, 100), (62, 100))) == [[[2, 2], [10, 2]]]
