"""Paths, walks and bending, on shapes that can be worked out by hand."""

import numpy as np
import pytest

from inktrace.recognition import _walk
from inktrace.recognition._bend import bend
from inktrace.recognition._path import (
    CLOSES,
    DOWN,
    DX,
    DY,
    MOST_STEPS,
    OPENS,
    STROKE,
    X,
    Y,
    even_out,
    flatten,
    make_path,
)

TOP, BOTTOM = [[0, 0], [1, 0]], [[0, 1], [1, 1]]


def path(*strokes, spacing=0.17):
    return make_path(*flatten([np.array(stroke, float) for stroke in strokes]), spacing)


def walk(first, second):
    return _walk.walk(first, second, 5.0, 0.3, 0.5)


def test_a_path_alternates_strokes_and_travel():
    two = path(TOP, BOTTOM)
    assert two[DOWN].tolist() == [1, 1, 1, 1, 0, 0, 0, 0, 0, 1, 1, 1, 1]
    assert two[STROKE].tolist() == [0] * 4 + [1] * 9
    assert np.flatnonzero(two[OPENS]).tolist() == [0, 9]
    assert np.flatnonzero(two[CLOSES]).tolist() == [3, 12]
    assert np.allclose(two[[DX, DY], 0], [1, 0])
    assert np.allclose(two[[X, Y]].mean(axis=1), 0, atol=0.01)


def test_a_long_scribble_takes_longer_steps():
    assert path(np.random.default_rng(0).random((5000, 2))).shape[1] == MOST_STEPS


def test_evening_out_spreads_crowded_bars():
    bars = path(*([[0, y], [1, y]] for y in (0, 0.1, 1)))

    def first_gap():
        first, second, third = (bars[Y, bars[OPENS] > 0]).tolist()
        return (second - first) / (third - first)

    assert first_gap() == pytest.approx(0.1)
    even_out(bars)
    assert 0.2 < first_gap() < 0.5


def test_a_path_walks_along_itself_for_nothing():
    two = path(TOP, BOTTOM)
    partners, _, price = walk(two, two)
    assert partners.tolist() == list(range(13))
    assert price == 0


def test_a_backward_stroke_pays_one_jump_and_a_toll_a_step():
    forward = path(TOP)
    steps = forward.shape[1]
    backward = forward.copy()
    backward[[X, Y]] = forward[[X, Y], ::-1]
    backward[DX] *= -1
    partners, _, price = walk(backward, forward)
    assert partners.tolist() == list(range(steps))[::-1]
    assert price == pytest.approx(_walk.JUMP + _walk.ABOUT_TURN + steps * _walk.BACKWARDS, abs=1e-4)


def test_another_order_pays_two_jumps_and_its_travel():
    swapped = path(BOTTOM, TOP)
    partners, costs, price = walk(swapped, path(TOP, BOTTOM))
    inked = swapped[DOWN] > 0
    assert partners[inked].tolist() == [9, 10, 11, 12, 0, 1, 2, 3]
    assert np.allclose(costs[inked], 0, atol=1e-4)
    travel = 5 * (_walk.AIR_WEIGHT * _walk.AIR_LIMIT + _walk.STAY)
    assert 2 * _walk.JUMP < price <= 2 * _walk.JUMP + travel + 1e-4


def test_bending_takes_up_a_slant():
    form = path(TOP, BOTTOM, [[0.5, 0], [0.5, 1]], spacing=0.09)
    ink = form.copy()
    ink[X] += 0.3 * ink[Y]
    steps = np.arange(form.shape[1])
    bent = bend(form, ink, steps, np.zeros(len(steps), np.float32))
    assert np.abs(bent[X] - ink[X]).max() < 0.25 * np.abs(form[X] - ink[X]).max()
    assert bent[DX, -1] > 0.1
