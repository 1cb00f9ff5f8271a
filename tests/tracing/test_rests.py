"""A pause between two pieces that meet, on a drawn track."""

from types import SimpleNamespace

import numpy as np
import pytest

from inktrace.tracing._mending import mend
from inktrace.tracing._rests import join_at_rests
from inktrace.tracing._traced import Traced

POINTS, LINE = np.column_stack((np.arange(0.0, 44, 2), np.zeros(22))), np.arange(22)
STATIONS = SimpleNamespace(
    points=POINTS, shared=LINE < 0, bends=0 * LINE, on_segments=[[(LINE, at)] for at in LINE]
)


def piece(stations, began, ended):
    times = np.linspace(began, ended, len(stations))
    return Traced(np.column_stack((POINTS[stations], times)), 1.0, stations, times)


def traced(start, stop):
    stroke = np.linspace(start, stop, 11)
    return Traced(stroke, 1.0, np.arange(11), stroke[:, 2])


@pytest.mark.parametrize(
    ("between", "start", "count"),
    [
        ([(40, 0, 1), (40.5, 0.5, 1), (40, 0, 1)], (40, 2), 1),
        ([(40, 0, 1), (40, 0, 1), (0, 0, 0)], (40, 2), 1),
        ([(40, 0, 1), (0, 0, 0), (0, 0, 0)], (40, 2), 2),
        ([(40, 0, 1), (41, -4, 1), (40, 0, 1)], (40, 2), 2),
        ([(40, 0, 0.1)] * 3, (40, 2), 2),
        ([(40, 4, 1)] * 3, (40, 8), 2),
    ],
    ids=["stood still", "for two views", "for one", "rose", "was not seen", "left a gap"],
)
def test_a_corner_is_joined_only_if_the_tip_stood_on_it(between, start, count):
    pieces = traced((0, 0, 0), (40, 0, 1)), traced((*start, 1.4), (40, 40, 2))
    joined = join_at_rests(pieces, np.array(between, float), np.array([1.1, 1.2, 1.3]), 4.0)
    assert len(joined) == count
    assert np.array_equal(*(np.vstack([e.stroke for e in each]) for each in (joined, pieces)))


@pytest.mark.parametrize(
    ("lasted", "way", "count"),
    [(0.2, 1, 2), (1.5, 1, 1), (0.2, -1, 1)],
    ids=["a long pause for this writer", "a short one", "head on"],
)
def test_when_the_halves_of_a_line_are_joined(lasted, way, count):
    halves = piece(LINE[:11], 0, lasted), piece(LINE[11:][::way], lasted + 1, 2 * lasted + 1)
    mended = mend(halves, [], STATIONS, np.ones(22))
    assert len(mended) == count
    assert (np.diff(np.vstack([each.stroke for each in mended])[:, 2]) >= 0).all()


def test_a_middle_that_seemed_to_come_late_joins_the_pieces_on_both_sides():
    pieces = piece(LINE[:8], 0, 0.2), piece(LINE[15:], 0.4, 0.6), piece(LINE[8:15], 2, 2.2)
    (whole,) = mend(pieces, [], STATIONS, np.ones(22))
    assert whole.stations.tolist() == LINE.tolist()
    assert whole.stroke[-1, 2] == 0.6
