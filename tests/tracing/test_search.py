"""The pen's path, on frames drawn from a known one, with no registration and no ink layer."""

from dataclasses import replace

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.page import FreshInk, FreshWriting, Steadied
from inktrace.tracing import Habits, Measure, _pen, trace
from inktrace.tracing._lines import measure_ink

STEP = 8  # pixels a frame
PEN = np.array([(0, 0), (30, 12), (150, 90), (120, 130), (18, 28)])


def filmed(*moves, stray=(), pale=()):
    """Each move is (down, point) for a straight line, or (down, frames) for a wait.

    `stray` lines are there all along, though called new. The `pale` strokes are faint.
    """
    page, frames, strokes = np.zeros((120, 120), np.uint8), [], 0
    marked_at, place = np.zeros(page.shape, np.float32), np.array(moves[0][1], float)
    cv2.polylines(page, np.array(stray), False, 170, 2, cv2.LINE_AA)

    def shoot(down):
        grey, seconds = 220 - page, len(frames) / 30
        tip = np.rint(place + (not down) * np.array((3, -5))).astype(int)
        cv2.fillConvexPoly(grey, PEN + tip, 110, cv2.LINE_AA)
        marked_at[(page > 20) & (marked_at == 0)] = seconds
        frames.append(Steadied(seconds, np.eye(3), cv2.GaussianBlur(grey, (0, 0), 0.7), np.eye(3)))

    for down, goal in [*moves, (False, np.array((160, 160)))]:
        if isinstance(goal, int):
            ways = [place] * goal
        else:
            ways = np.linspace(place, goal, int(np.hypot(*(goal - place)) / STEP) + 2)[1:]
            strokes += not down
        for point in ways:
            if down and not isinstance(goal, int):
                line = cv2.line(
                    0 * page,
                    *np.rint([place, point]).astype(int),
                    50 if strokes in pale else 170,
                    2,
                    cv2.LINE_AA,
                )
                np.maximum(page, line, out=page)
            place = point
            shoot(down)
    page, everywhere = cv2.GaussianBlur(page, (0, 0), 0.7), np.ones(page.shape, bool)
    bare_at = (marked_at - 0.5).clip(0)
    fresh = FreshInk(
        (0, 0),
        page,
        0 * page,
        page,
        everywhere,
        ~everywhere,
        everywhere,
        bare_at,
        marked_at,
        marked_at - bare_at,
        0,
    )
    return FreshWriting(fresh, frames, 3.5)


def ends(writing):
    return [
        (each.stroke[[0, -1], :2] / 10).round().astype(int).tolist()
        for each in trace(writing).strokes
    ]


def stroke(*points):
    return [(False, points[0]), (False, 2), (True, 1), *((True, each) for each in points[1:])]


def test_strokes_go_through_a_crossing_in_the_order_and_direction_written():
    moves = stroke((60, 100), (60, 20)) + stroke((100, 60), (20, 60))
    assert ends(filmed(*moves)) == [[[6, 10], [6, 2]], [[10, 6], [2, 6]]]


def test_flying_back_along_a_stroke_is_a_lift():
    moves = stroke((20, 20), (20, 100)) + stroke((20, 20), (100, 20))
    assert ends(filmed(*moves)) == [[[2, 2], [2, 10]], [[2, 2], [10, 2]]]


@pytest.mark.xfail(reason="a pen that goes back over its last line is often taken to have lifted")
def test_a_stroke_that_ends_by_going_back_over_itself_is_kept_whole():
    assert ends(filmed(*stroke((20, 30), (100, 30), (50, 30)))) == [[[2, 3], [5, 3]]]


@pytest.mark.xfail(reason="a stroke is cut where it turns back a little way along itself")
def test_a_quick_retrace_is_no_lift():
    assert ends(filmed(*stroke((20, 30), (100, 30), (92, 30), (60, 100)))) == [[[2, 3], [6, 10]]]


def test_a_long_rest_at_a_corner_is_no_lift():
    moves = [*stroke((20, 20), (100, 20)), (True, 12), (True, (100, 100))]
    assert ends(filmed(*moves)) == [[[2, 2], [10, 10]]]


def test_hovering_along_a_line_before_writing_it_does_not_turn_it():
    moves = [(False, (100, 60)), *stroke((20, 60), (100, 60))]
    assert ends(filmed(*moves)) == [[[2, 6], [10, 6]]]


@pytest.mark.parametrize("way", [((20, 30), (100, 80)), ((100, 80), (20, 30))])
def test_a_stroke_is_timed_whether_the_pen_leads_or_hides_it(way):
    assert ends(filmed(*stroke(*way))) == [(np.array(way) // 10).tolist()]


def test_a_pale_line_that_leaves_a_dark_one_is_a_stroke():
    moves = stroke((20, 30), (100, 30)) + stroke((60, 30), (60, 100))
    assert ends(filmed(*moves, pale=[2])) == [[[2, 3], [10, 3]], [[6, 3], [6, 10]]]


def test_a_mark_that_no_pen_wrote_is_no_stroke():
    writing = filmed(*stroke((20, 20), (100, 20)), stray=[[(20, 100), (60, 100)]])
    assert ends(writing) == [[[2, 2], [10, 2]]]


def test_a_second_trace_asks_the_network_nothing_and_gives_the_same():
    writing = filmed(*stroke((60, 100), (60, 20)), *stroke((100, 60), (20, 60)))
    first = trace(writing)
    second = trace(writing, last=first.recall)
    assert [id(each.maps) for each in second.recall.windows] == [
        id(each.maps) for each in first.recall.windows
    ]
    assert [each.stroke.tolist() for each in second.strokes] == [
        each.stroke.tolist() for each in first.strokes
    ]


def test_a_pen_that_is_still_down_when_its_window_ends_is_watched_further():
    nodes = trace(filmed(*stroke((20, 60), (100, 60)))).nodes
    passes = np.full((30, len(nodes.points)), _pen._NEVER)
    passes[:10] = -6
    assert not _pen._ahead(nodes, passes).any()
    passes[9, 0] = 2
    assert _pen._ahead(nodes, passes)[10:20, 0].all()


def test_a_trace_leaves_the_writers_flights_for_the_next():
    rows = [stroke((20, y), (100, y)) for y in (20, 50, 80)]
    habits = trace(filmed(*rows[0], *rows[1], *rows[2]), habits=Habits(flights=[9.0])).habits
    assert habits.flights == pytest.approx((9, 0.47, 0.47), abs=0.1)


@pytest.mark.parametrize(("earlier", "step"), [(1.6, 1.6**0.75), (3.0, 1.0)])
def test_a_few_strokes_are_seen_at_the_scale_of_like_writing_before_them(earlier, step):
    habits = Habits().extended(Measure(3, 0.5, step=earlier, length=300), [])
    assert habits.tempered(Measure(3, 0.5, step=1, length=100)).step == pytest.approx(step)


def test_a_joined_up_word_is_seen_larger_than_a_plain_figure_of_its_size():
    zigzag = [(15 + 7 * at, 25 + 70 * (at % 2)) for at in range(13)]
    word, corner = (filmed(*stroke(*each)) for each in (zigzag, [(15, 25), (15, 95), (99, 95)]))
    assert measure_ink(word).step < 0.8 * measure_ink(corner).step


def test_a_broad_line_is_measured_as_such_though_the_first_one_was_fine():
    writing = filmed(*stroke((20, 60), (100, 60)))
    broad = replace(writing.fresh, ink=cv2.dilate(writing.fresh.ink, np.ones((4, 4))))
    widths = [measure_ink(replace(writing, fresh=broad, width=each)).width for each in (2, 6)]
    assert widths[0] > 0.75 * widths[1] > 4


def test_a_wait_at_either_end_is_no_part_of_a_strokes_time():
    moves = [(False, (20, 60)), (True, 9), (True, (100, 60)), (True, 9)]
    (found,) = trace(filmed(*moves)).strokes
    assert np.ptp(found.stroke[:, 2]) == pytest.approx(11 / 30, abs=0.05)
    assert (np.diff(found.stroke[:, 2]) > 0).all()


def test_the_tip_is_followed_through_the_air():
    first, second = trace(
        filmed(*stroke((20, 40), (100, 40)), *stroke((20, 60), (100, 60)))
    ).strokes
    x, y, seconds = second.flight.T
    assert first.stroke[-1, 2] < seconds.min() < seconds.max() < second.stroke[0, 2]
    assert np.ptp(x) > 50
    assert np.median(np.abs(y - np.interp(x, (23, 103), (55, 35)))) < 3


def with_ink_out_of_sight(line):
    """One stroke is filmed, and a line is on the finished page that no frame shows."""
    writing = filmed(*stroke((20, 20), (100, 20)), (False, (160, 160)), (False, 40))
    page = cv2.GaussianBlur(cv2.line(0 * writing.fresh.page, *line, 170, 2), (0, 0), 0.7)
    added = page > writing.fresh.page
    for picture, value in (writing.fresh.page, page), (writing.fresh.marked_at, 0 * page + 1.2):
        picture[added] = value[added]
    return writing


def test_ink_that_no_pen_was_seen_to_write_is_kept_with_no_certainty():
    seen, unseen = trace(with_ink_out_of_sight(((60, 20), (60, 100)))).strokes
    assert (seen.certainty > 0.5, unseen.certainty) == (True, 0)
    assert np.ptp(unseen.stroke[:, :2], axis=0) == pytest.approx((0, 77), abs=5)
    assert seen.stroke[-1, 2] <= unseen.stroke[0, 2]


def test_such_ink_goes_on_from_the_end_of_a_stroke():
    assert ends(with_ink_out_of_sight(((100, 20), (100, 100)))) == [[[2, 2], [10, 10]]]


def test_such_ink_is_left_if_it_touches_no_stroke():
    assert ends(with_ink_out_of_sight(((20, 80), (100, 80)))) == [[[2, 2], [10, 2]]]


def test_the_pen_network_is_asked_nothing_twice_when_the_pen_is_still_down():
    writing = filmed(*stroke((20, 20), (100, 20), (100, 100)))
    writing = replace(writing, frames=writing.frames[:-14])
    first = trace(writing)
    asked = [(tuple(e.times), e.to_page.tobytes()) for e in first.recall.windows]
    assert len(set(asked)) == len(asked) > 0
    assert len(trace(writing, last=first.recall).recall.windows) == len(asked)
