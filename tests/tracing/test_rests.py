"""A pause between two pieces that meet, on a drawn track."""

from types import SimpleNamespace

import numpy as np
import pytest

from inktrace.tracing._mending import mend
from inktrace.tracing._rests import join_at_rests
from inktrace.tracing._traced import Traced


def traced(start, stop):
    stroke = np.linspace(start, stop, 11)
    return Traced(stroke, 1.0, np.arange(11), stroke[:, 2])


@pytest.mark.parametrize(
    ("between", "start", "count"),
    [
        ([(40, 0, 1), (40.5, 0.5, 1), (40, 0, 1)], (40, 2), 1),
        ([(40, 0, 1), (41, -4, 1), (40, 0, 1)], (40, 2), 2),
        ([(40, 0, 0.1)] * 3, (40, 2), 2),
        ([(40, 4, 1)] * 3, (40, 8), 2),
    ],
    ids=["stood still", "rose", "was not seen", "left a gap"],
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
    points, line = np.column_stack((np.arange(0.0, 44, 2), np.zeros(22))), np.arange(22)
    stations = SimpleNamespace(
        points=points, shared=line < 0, bends=0 * line, on_segments=[[(line, at)] for at in line]
    )
    times = np.append(np.linspace(0, lasted, 11), np.linspace(0, lasted, 11) + lasted + 1)
    order = np.append(line[:11], line[11:][::way])
    stroke = np.column_stack((points[order], times))
    halves = [Traced(stroke[own], 1.0, order[own], times[own]) for own in np.split(line, 2)]
    mended = mend(halves, [], stations, np.ones(22))
    assert len(mended) == count
    assert (np.diff(np.vstack([each.stroke for each in mended])[:, 2]) >= 0).all()
