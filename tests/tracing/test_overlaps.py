"""A tip that runs along ink that is there already, on a drawn track."""

from types import SimpleNamespace

import numpy as np
import pytest

from inktrace.tracing._overlaps import cut_at_flights, cut_at_returns, drop_covered, extend_over_ink
from inktrace.tracing._traced import Traced

LINE = np.column_stack((np.arange(0.0, 82, 2), np.zeros(41)))
STATIONS = SimpleNamespace(points=LINE, swell=np.zeros(len(LINE)))


def traced(stations, times):
    stations, times = np.array(stations), np.array(times, float)
    return Traced(np.column_stack((LINE[stations], times)), 1.0, stations, times)


def start_after(before):
    """The tip comes by these places, and writes the line's second half at 8 pixels a view."""
    way = np.array([*before, *((x, 0) for x in range(40, 81, 8))], float)
    times = np.arange(len(way)) / 30
    stroke = traced(range(20, 41), np.linspace(times[len(before)], times[-1], 21))
    tips = np.column_stack((way, np.ones(len(way))))
    return extend_over_ink([stroke], STATIONS, tips, times, 3.0)[0].stroke[0, 0]


def test_a_stroke_begins_where_the_tip_set_off_along_the_ink():
    assert start_after([(16, 0), (16, 0), (24, 0), (32, 0)]) == pytest.approx(16)


@pytest.mark.parametrize(
    "before",
    [
        [(24, 0), (32, 0), (40, 0), (40, 0)],
        [(16, 24), (24, 16), (32, 8)],
        [(x, 0) for x in range(-48, 40, 8)],
    ],
    ids=["stopped to land", "came from aside", "flew in from beyond the ink"],
)
def test_a_pen_that_was_in_the_air_adds_nothing(before):
    assert start_after(before) == 40


@pytest.mark.parametrize(("rest", "ends"), [(0.8, [(0, 20), (10, 24)]), (0.1, [(0, 24)])])
def test_going_back_along_its_own_line_parts_a_stroke_only_after_a_rest(rest, ends):
    way = [*range(21), *range(19, 9, -1), 21, 22, 23, 24]
    times = np.arange(len(way)) / 50 + rest * (np.arange(len(way)) > 20)
    parts = cut_at_returns([traced(way, times)])
    assert [tuple(each.stations[[0, -1]]) for each in parts] == ends


def test_a_brush_that_goes_to_and_fro_as_it_lands_makes_one_stroke():
    way = [*range(7), *range(5, 0, -1), *range(2, 30)]
    times = np.arange(len(way)) / 20 + (np.arange(len(way)) > 6)
    assert [each.stations.tolist() for each in cut_at_returns([traced(way, times)])] == [
        [*range(30)]
    ]


@pytest.mark.parametrize(("pace", "ends"), [(0.03, [(0, 9), (29, 39)]), (0.1, [(0, 39)])])
def test_only_a_pen_that_hurries_along_an_earlier_stroke_is_in_the_air(pace, ends):
    earlier = traced(range(10, 30), np.arange(20) / 10)
    later = traced(range(40), 3 + np.cumsum([0.1] * 10 + [pace] * 20 + [0.1] * 10))
    parts = cut_at_flights([earlier, later])
    assert [tuple(each.stations[[0, -1]]) for each in parts] == [(10, 29), *ends]


@pytest.mark.parametrize(("back", "end"), [(4, 19), (12, 7)])
def test_only_a_short_way_back_at_the_end_is_dropped(back, end):
    stations = np.r_[0:20, 18 : 18 - back : -1]
    times = np.arange(len(stations)) / 30
    stroke = Traced(np.column_stack((3.0 * stations, 0 * times, times)), 1.0, stations, times)
    assert [each.stations[-1] for each in cut_at_returns([stroke])] == [end]


def test_only_a_stroke_that_lies_wholly_on_another_is_dropped():
    flown, long, onward = (traced(way, way) for way in (range(9, 4, -1), range(30), range(25, 35)))
    assert drop_covered([flown, long, onward]) == [long, onward]


@pytest.mark.parametrize(("rests", "ends"), [(0, [(0, 80)]), (6, [(0, 40), (40, 80)])])
def test_two_pieces_are_one_if_the_tip_ran_on_from_one_to_the_other(rests, ends):
    way = np.array([*range(0, 40, 4), *[40] * rests, *range(40, 81, 4)], float)
    times = np.arange(len(way)) / 30
    first = traced(range(11), np.linspace(0, times[5], 11))
    second = traced(range(30, 41), np.linspace(times[-6], times[-1], 11))
    tips = np.column_stack((way, 0 * way, 1 + 0 * way))
    whole = extend_over_ink([first, second], STATIONS, tips, times, 3.0)
    assert [tuple(each.stroke[[0, -1], 0]) for each in whole] == ends
    assert np.diff(np.vstack([each.stroke for each in whole])[:, 2]).min() >= 0
