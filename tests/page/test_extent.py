"""The ink layer as the sheet is slid along."""

import numpy as np
import pytest

from inktrace.page import CELL, Extent, InkLayer, Visibility

FIRST = Extent((0, 0), (200, 120))
VIEW = np.array([(20.0, 20), (180, 20), (20, 100), (180, 100)])


@pytest.mark.parametrize("way", [(1, 0), (-1, 0), (0, 1), (-1, -1)])
def test_it_follows_the_view_and_stays_bounded(way):
    extents = [FIRST]
    for step in range(0, 900, 7):
        extents.append(extents[-1].holding(view := VIEW + step * np.array(way), FIRST.size))
        assert extents[-1].holds(view)
        assert (np.array(extents[-1].size) <= 2 * np.array(FIRST.size)).all()
    assert extents[1] == FIRST and len(set(extents)) < len(extents) / 2


def show(layer, darkness, inside, seconds):
    whole = tuple(slice(0, side) for side in inside.shape)
    sight = Visibility(inside, inside, inside, inside, ~inside)
    for at in range(3):
        layer.add(darkness, whole, sight, seconds + at / 5)
    return layer.retired_likeness(darkness, whole, sight)


def written_on():
    layer, darkness = InkLayer((50, 30), 30, -1), np.zeros((120, 200), np.uint8)
    everywhere = np.ones((30, 50), bool)
    show(layer, darkness, everywhere, 0)
    darkness[40:43, 20:60] = darkness[80:83, 130:190] = 200
    show(layer, darkness, everywhere, 1)
    return layer, darkness, everywhere


def test_ink_keeps_its_place_on_the_page():
    layer = written_on()[0]
    layer.move_to(Extent((-40, 60), (300, 120)))
    fresh = layer.fresh(layer.inked_cells)
    places = np.argwhere(fresh.ink > 100)[:, ::-1] + fresh.corner
    assert [places.min(axis=0).tolist(), places.max(axis=0).tolist()] == [[130, 80], [189, 82]]


def test_a_bare_sheet_is_not_one_whose_reported_ink_has_been_pulled_out_of_view():
    layer, darkness, inside = written_on()
    layer.retire((darkness > 0) & (np.arange(200) < 100))
    inside[:, : 100 // CELL] = False
    assert show(layer, darkness, inside, 2) > 0.9
    sight, whole = Visibility(inside, inside, inside, inside, ~inside), np.s_[0:30, 0:50]
    assert layer.retired_likeness(0 * darkness, whole, sight) < 0.1
