"""Klein's normalisations, distances and completion, on shapes worked out by hand."""

import numpy as np
import pytest

from inktrace.recognition._templates import offsets
from inktrace.recognition.published import _distances as distances
from inktrace.recognition.published._klein import correspond
from inktrace.recognition.published._normalisation import (
    DOT_DENSITY,
    LINE_DENSITY,
    LINEAR,
    MOMENT,
    Normalisation,
    line_intervals,
)
from inktrace.recognition.published._patterns import Patterns, pattern_of, strokes_of

ALL = [LINEAR, MOMENT, DOT_DENSITY, LINE_DENSITY]
# Three upright bars crowded to the left, and one far to the right.
BARS = [[(x, 0), (x, 100)] for x in (0, 10, 20, 100)]


def normalised(strokes, method, alpha=2.0):
    pattern = pattern_of([np.array(s, float) for s in strokes], Normalisation(method, alpha))
    return strokes_of(pattern, 0, len(strokes))


def places(method, alpha=2.0):
    return np.array([bar[0, 0] for bar in normalised(BARS, method, alpha)])


def as_is(*strokes):
    points = np.concatenate(strokes, dtype=float)
    return Patterns(points, offsets([len(each) for each in strokes]), offsets([len(strokes)]))


def test_linear_normalisation_fills_the_square():
    (stroke,) = normalised([[(10, 10), (110, 60)]], LINEAR)
    assert stroke[[0, -1]] == pytest.approx(np.array([[0, 0], [255, 255]]), abs=1)


def test_moment_normalisation_centres_the_ink_in_four_deviations():
    assert (places(MOMENT).mean(), places(MOMENT).std()) == pytest.approx((127.5, 64), abs=1)


def test_dot_density_gives_each_column_room_for_its_ink_and_alpha():
    # 256 columns of alpha and four bars of 256 pixels; the second bar is in column 26.
    assert places(DOT_DENSITY, 2.0)[1] == round(255 * (2 * 256 + 27 * 2) / (4 * 256 + 256 * 2))
    assert places(DOT_DENSITY, 1e6) == pytest.approx(places(LINEAR), abs=1)


def test_line_density_spaces_bars_evenly():
    assert np.diff(places(LINE_DENSITY)) == pytest.approx([85, 85, 85], abs=3)


def test_line_intervals_follow_definition_10():
    rows = np.array([[0, 0, 0, 0, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0, 1, 0]])
    assert line_intervals(rows).tolist() == [[32] * 8, [16, 16, 5, 4.5, 4.5, 4.5, 4.5, 16]]


@pytest.mark.parametrize("method", ALL)
def test_a_slender_character_keeps_its_aspect_ratio(method):
    (stroke,) = normalised([[(0, 0), (100, 10)]], method)
    assert stroke[-1] - stroke[0] == pytest.approx([255, 25.5], abs=1)
    assert (stroke[0, 1] + stroke[-1, 1]) / 2 == pytest.approx(127.5, abs=1)


@pytest.mark.parametrize("method", ALL)
def test_a_dot_is_two_points_in_the_centre(method):
    assert normalised([[(7, 7)]], method)[0].tolist() == [[128, 128]] * 2


def test_feature_points_are_twenty_pixels_apart_however_sparse_the_ink():
    (sparse,) = normalised([[(0, 0), (1, 0)]], LINEAR)
    (dense,) = normalised([[(x, 0) for x in range(999)]], LINEAR)
    assert sparse[:, 0].tolist() == dense[:, 0].tolist() == [*range(0, 241, 20), 255]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (distances.ENDPOINT, 1 + 3),
        (distances.INITIAL, 5 / 3 * (1 + 11 + 23)),
        (distances.WHOLE_WHOLE, (1 + 1 + 3) / 3),
        (distances.DIRECTIONAL, (0 + 2) / 3),
    ],
)
def test_the_four_stroke_distances(kind, expected):
    longer = np.array([[0.0, 0], [10, 0], [20, 0], [30, 0], [40, 0]])
    shorter = np.array([[0.0, 1], [20, 1], [40, 3]])
    assert distances.klein_distance(kind, longer, shorter) == pytest.approx(expected)
    assert distances.klein_distance(kind, shorter, longer) == pytest.approx(expected)


def test_dp_matching_weighs_position_and_direction_but_not_pace():
    def distance(one, other):
        one, other = (distances.with_directions(as_is(each)) for each in (one, other))
        return distances.stroke_distances(one, other, 0)[0, 0]

    line = [(0, 0), (20, 0), (40, 0)]
    assert distance(line, [(0, 0), (0, 0), (20, 0), (40, 0)]) == 0
    assert distance(line, [(0, 5), (20, 5), (40, 5)]) == pytest.approx(5)
    assert distance(line, line[::-1]) > 4 * distances.TURN


def test_completion_joins_strokes_before_between_and_after_the_linked_ones():
    top = [[(0, 0), (10, 0)], [(10, 0), (90, 0)], [(90, 0), (100, 0)]]
    low = [[(0, 50), (10, 50)], [(10, 50), (90, 50)], [(90, 50), (100, 50)]]
    pieces, whole = as_is(*top, *low), as_is([(0, 50), (100, 50)], [(0, 0), (100, 0)])
    for one, other in ((pieces, whole), (whole, pieces)):
        weight, links = correspond(one, other, 0, distances.ENDPOINT, distances.ENDPOINT)
        assert (weight, links.tolist()) == (0, [1, 1, 1, 0, 0, 0])


def test_a_joined_stroke_is_weighted_by_the_ratio_of_points():
    halves, whole = as_is([(0, 2), (5, 2)], [(5, 2), (9, 2)]), as_is([(0, 0), (9, 0)])
    assert correspond(halves, whole, 0, distances.INITIAL, distances.WHOLE_WHOLE)[0] == 4 / 2 * 2
