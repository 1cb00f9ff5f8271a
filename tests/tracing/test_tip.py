"""The belief in the tip, from fits written out by hand."""

import numpy as np
import pytest

from inktrace.tracing._tip import Views, presence


def belief(fits):
    fits = np.array(fits, np.float32)
    stations, frames = np.nonzero(fits)
    views = Views(stations, frames, np.zeros((len(frames), 0), np.uint8), fits.shape)
    return presence(views, fits[stations, frames], np.ones_like(fits))


def test_the_tip_has_one_place():
    found = belief([[0.8, 0.4, 0, 0, 0], [0.4, 0.8, 0, 0, 0]])
    assert found[:, :2] == pytest.approx(np.eye(2), abs=0.05)
    assert not found[:, 2:].any()


def test_what_never_leaves_a_station_is_not_the_tip():
    edge_of_the_sheet = [0.9] * 5
    found = belief([edge_of_the_sheet, [0, 0.6, 0, 0, 0], [0, 0, 0.6, 0, 0]])
    assert found[0].max() < 0.01
    assert found[[1, 2], [1, 2]] == pytest.approx([1, 1])
