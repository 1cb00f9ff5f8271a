"""Thinning, forks and the joining of segments, on shapes small enough to check by eye."""

import numpy as np
import pytest

from inktrace._opencv import cv2
from inktrace.tracing._graph import build_graph
from inktrace.tracing._skeleton import crossing_numbers, delete_crowded, open_blocks, thin
from inktrace.tracing.published._chains import join_segments, opposite_pairs


def picture(text):
    return np.array([[mark == "#" for mark in row] for row in text.split()])


def drawn(*lines, width=5):
    ink = np.zeros((80, 80), np.uint8)
    cv2.polylines(ink, [np.array(line) for line in lines], False, 1, width)
    return ink.view(bool)


def graph_of(ink):
    return build_graph(ink, thin(ink))


@pytest.mark.parametrize("text", ["... ... ...", "... .#. ...", "..... .###. ....."])
def test_empty_one_pixel_and_thin_shapes_stay_as_they_are(text):
    assert np.array_equal(thin(picture(text)), picture(text))


def test_a_bar_thins_to_its_middle_line():
    bar = np.zeros((9, 30), bool)
    bar[2:7, 3:27] = True
    assert np.array_equal(np.argwhere(thin(bar)[:, 8:22])[:, 0], np.full(14, 4))


def test_crossing_numbers_of_ends_lines_and_forks():
    numbers = crossing_numbers(picture("..#.. ..#.. ##### ..#.. ....."))
    assert numbers[2].tolist() == [1, 2, 4, 2, 1]
    assert numbers[:, 2].tolist() == [1, 2, 4, 1, 0]
    assert crossing_numbers(picture("#.# .#. .#."))[1, 1] == 3


def test_a_four_pixel_block_is_opened_into_two_forks():
    block = picture("#....# .#..#. ..##.. ..##.. .#..#. #....#")
    assert crossing_numbers(block).max() == 2
    opened = open_blocks(block)
    assert np.array_equal(opened, picture("#....# .##.#. ...#.. ..#... .#.##. #....#"))
    assert np.argwhere(crossing_numbers(opened) > 2).tolist() == [[2, 3], [3, 2]]


def test_a_crowded_pixel_is_deleted_and_spares_its_neighbour():
    # (2, 2) and (2, 3) each have three 4-connected neighbours and a crossing number of 2.
    crowded = picture("...#.. ...#.. ####.. ..##.. .#..#. #....#")
    assert crossing_numbers(crowded)[2:4, 2:4].max() == 2
    corrected = delete_crowded(crowded)
    assert np.argwhere(crowded & ~corrected).tolist() == [[2, 2]]
    assert crossing_numbers(corrected)[3, 2] == 3


def test_a_plain_tee_is_left_alone():
    tee = picture("##### ..#.. ..#..")
    assert np.array_equal(delete_crowded(tee), tee)


def test_forks_within_one_maximum_circle_are_one_fork():
    graph = graph_of(drawn([(10, 20), (70, 60)], [(10, 60), (70, 20)], width=7))
    assert (len(graph.forks), len(graph.segments)) == (1, 4)
    assert graph.forks[0].centre == pytest.approx((40, 40), abs=1.5)


def test_forks_far_apart_stay_two():
    graph = graph_of(drawn([(20, 10), (20, 70)], [(60, 10), (60, 70)], [(20, 40), (60, 40)]))
    assert (len(graph.forks), len(graph.segments)) == (2, 5)


def test_a_ring_is_one_segment_and_one_chain():
    graph = graph_of(drawn([(20, 20), (60, 20), (60, 60), (20, 60), (20, 20)]))
    assert (len(graph.forks), join_segments(graph)) == (0, [[(0, False)]])


def test_the_papers_fork_of_six_segments():
    # Figure 11: 1-4 and 2-6 choose each other; 3 and 5 both choose 1, which does not choose them.
    directions = np.radians([0, 70, 160, 182, 205, 252])
    assert opposite_pairs(directions) == [(0, 3), (1, 5)]


@pytest.mark.parametrize(("angle", "pairs"), [(130, []), (140, [(0, 1)])])
def test_arms_join_only_beyond_135_degrees(angle, pairs):
    assert opposite_pairs(np.radians([0, angle])) == pairs


def test_a_cross_is_two_strokes_and_a_tee_is_a_bar_and_a_stem():
    cross = graph_of(drawn([(10, 40), (70, 40)], [(40, 10), (40, 70)]))
    tee = graph_of(drawn([(10, 20), (70, 20)], [(40, 20), (40, 70)]))
    assert sorted(map(len, join_segments(cross))) == [2, 2]
    assert sorted(map(len, join_segments(tee))) == [1, 2]
