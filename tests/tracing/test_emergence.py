"""Emergence frames and their fits, on lines written out by hand."""

import numpy as np
import pytest

from inktrace import InktraceError, stages
from inktrace.ink import resample
from inktrace.tracing.published._jumps import split_at_jumps
from inktrace.tracing.published._line_fit import fit_line, longest_monotonic_run
from inktrace.tracing.published._occupancy import emergence_frame, occupancies, thresholds
from inktrace.tracing.published._switch import switch_frame, switches


@pytest.mark.parametrize(
    ("line", "frame"),
    [
        ("0000111111", 4),
        ("0000110011111", 4),  # a short drop-out is noise
        ("011000000111", 9),  # a shadow passed long before
        ("1111", 0),
    ],
)
def test_switch_line(line, frame):
    assert switch_frame(np.array([mark == "1" for mark in line])) == frame


def test_a_switch_forgives_one_pixel_and_a_window_counts():
    binary = np.zeros((9, 9), bool)
    binary[4] = True
    points = np.array([(4.0, 5.0), (4.0, 6.0)])
    assert switches(binary, points).tolist() == [True, False]
    assert occupancies(binary, points, 5).tolist() == [5, 5]


def test_thresholds_are_the_papers_unless_the_stroke_is_thin_there():
    assert thresholds(width=3, window=9, finished=50) == (27, 54)
    assert thresholds(width=3, window=9, finished=20) == (11, 46)


@pytest.mark.parametrize(
    ("line", "frame"),
    [
        ([0, 0, 40, 81, 81, 60, 35, 30, 31, 30], 7),  # the shadow comes first, Figure 5(a)
        ([81, 81, 81, 81, 50, 30, 30, 30], 5),  # it is there from the start, 5(b)
        ([0, 0, 10, 35, 48, 36, 30, 30], 4),  # the tip passes from the side, 5(c)
        ([0, 45, 0, 0, 35, 48, 30, 30], 5),  # an early shadow that left no ink
    ],
)
def test_occupancy_line(line, frame):
    assert emergence_frame(np.array(line), low=27, high=54) == frame


def test_the_line_is_fitted_to_the_longest_monotonic_run():
    frames = np.array([2, 11, 12, 13, 14, 15, 3, 3, 18])  # an early start, and a crossing
    assert longest_monotonic_run(frames) == slice(1, 6)
    assert fit_line(frames) == pytest.approx(np.arange(10, 19))
    assert fit_line(frames[::-1]) == pytest.approx(np.arange(18, 9, -1))


def test_a_stroke_within_one_frame_has_a_flat_line():
    assert fit_line(np.array([7, 7, 7])).tolist() == [7, 7, 7]


@pytest.mark.parametrize("start", [0, 10, 45, 70])
def test_a_ring_is_cut_where_time_jumps_and_not_at_the_corner_within_a_stroke(start):
    left = resample(np.array([[0, 0, 0], [0, 40, 0.3]]), 20)
    bend = resample(np.array([[0, 0, 0.6], [40, 0, 0.9], [40, 40, 1.2]]), 40)
    bottom = resample(np.array([[0, 40, 1.5], [40, 40, 1.8]]), 20)
    ring = np.roll(np.vstack((bend, bottom[::-1], left[::-1])), start, axis=0)
    pieces = split_at_jumps(ring[:, :2], ring[:, 2], width=3)
    middles = sorted(np.median(ring[each, 2]) for each in pieces)
    assert middles == pytest.approx([0.15, 0.9, 1.65], abs=0.05)


def test_the_stages_follow_a_line_that_grows_to_the_left():
    frames = np.full((12, 40, 80, 3), 220, np.uint8)
    for number, frame in enumerate(frames):
        frame[18:23, 70 - 6 * min(number, 10) : 70] = 40
    binary = [stages.binarize(each) for each in frames]
    (chain,) = stages.find_chains(binary[-1], stages.correct_forks(stages.skeletonize(binary[-1])))
    lines = stages.occupancy_line(iter(binary), chain)
    fitted = stages.fit_line(stages.emergence_frames(lines))
    assert np.polyfit(chain[:, 0], fitted, 1)[0] == pytest.approx(-1 / 6, rel=0.1)
    alone = stages.occupancy_line(binary, chain[5])
    assert alone.tolist() == lines[5].tolist()
    assert stages.emergence_frames(alone) == stages.emergence_frames(lines)[5]


@pytest.mark.parametrize("pixels", [0, 1])
def test_the_stages_take_a_blank_picture_and_a_single_pixel(pixels):
    binary = np.pad([[255 * pixels]], 3)
    skeleton = stages.correct_forks(stages.skeletonize(binary))
    chains = stages.find_chains(binary, skeleton)
    assert (skeleton.sum(), len(chains), stages.stroke_width(binary)) == (pixels, pixels, 1)
    assert all(len(stages.split_at_jumps(each, np.zeros(len(each)))) == 1 for each in chains)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("binarize", [np.ones((9, 9))], "BGR or grey uint8"),
        ("skeletonize", [np.ones((9, 9, 3))], r"shape \(height, width\)"),
        ("correct_forks", ["a.png"], "finite numbers"),
        ("find_chains", [np.ones((9, 9)), np.ones((8, 9))], "but skeleton has"),
        ("occupancy_line", [[np.ones((9, 8))], (8, 0)], "outside the 8×9 frame"),
        ("occupancy_line", [[], (0, 0)], "no frames"),
        ("emergence_frames", [[[1, 2], [3]]], "finite numbers"),
        ("split_at_jumps", [[(0, 0), (1, 1)], [0]], "1 times for 2 points"),
        ("fit_line", [[1, np.nan]], "finite numbers"),
    ],
)
def test_the_stages_refuse_in_one_line(name, arguments, cause):
    with pytest.raises(InktraceError, match=cause):
        getattr(stages, name)(*arguments)
