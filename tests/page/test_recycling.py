"""Frames share their room, one after another."""

import numpy as np

from inktrace.page import prepare_frame
from inktrace.page._recycling import recycled


def test_room_is_used_again_only_once_its_last_view_is_gone():
    first = recycled((7, 9))
    address, view = first.ctypes.data, first[2:, ::2]
    del first
    second = recycled((7, 9))
    assert not np.shares_memory(second, view)
    del view
    assert recycled((7, 9)).ctypes.data == address


def test_a_frame_that_is_kept_outlasts_those_that_come_after():
    picture = np.full((48, 64, 3), 90, np.uint8)
    kept = prepare_frame(picture, 0).without_colour()
    for level in range(10):
        picture[:] = level
        assert (prepare_frame(picture, level).picture == level).all()
    assert (kept.picture == 90).all()
