import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from inktrace.page import _convolution
from inktrace.page._convolution import LEAST, ONE, Convolution
from inktrace.page._unet import _add_doubled


def bordered(maps):
    return np.pad(maps, ((1, 1), (1, 1), (0, 0))).astype(np.int16)


@pytest.mark.parametrize("compiled", [True, False], ids=["compiled", "interpreted"])
@pytest.mark.parametrize("width", [2, 12, 14])
@pytest.mark.parametrize(
    ("side", "stride", "floor"), [(3, 1, 0), (3, 2, 0), (4, 2, 0), (1, 1, LEAST)]
)
def test_it_agrees_with_the_definition(monkeypatch, compiled, width, side, stride, floor):
    if not compiled:
        kernel = getattr(_convolution._convolve, "py_func", _convolution._convolve)
        monkeypatch.setattr(_convolution, "_convolve", kernel)
        monkeypatch.setattr(_convolution, "_fill_cells", _convolution._in_numpy)
    rng = np.random.default_rng(0)
    maps = rng.integers(-ONE, ONE, (4, width, 6))
    weights, bias = rng.normal(size=(32, 6, side, side)), rng.normal(size=32)
    windows = sliding_window_view(bordered(maps) if side > 1 else maps, (side, side), (0, 1))
    sums = np.einsum("yxcij,ocij->yxo", windows[::stride, ::stride], weights) + bias * ONE
    made = Convolution.of(weights, bias)(bordered(maps), stride, floor)
    np.testing.assert_allclose(made, bordered(np.maximum(sums, floor).round()), atol=2)


def test_a_sum_past_the_range_stops_at_its_end():
    weights = np.repeat([4.0, -4.0], 16).reshape(16, 2, 1, 1)
    made = Convolution.of(weights, np.zeros(16))(bordered(np.full((1, 1, 2), 20 * ONE)), 1, LEAST)
    assert made[1, 1].tolist() == [32 * ONE - 1] * 8 + [-32 * ONE] * 8


def test_a_weight_past_the_range_is_refused():
    with pytest.raises(ValueError, match="within ±8"):
        Convolution.of(np.full((16, 2, 1, 1), 9.0), np.zeros(16))


def test_a_coarse_cell_is_added_to_four_fine_ones_and_not_to_the_border():
    fine = bordered(np.ones((2, 4, 1)))
    _add_doubled(bordered(np.array([[[1], [2]]])), fine)
    assert (fine == bordered(np.array([[[2], [2], [3], [3]]] * 2))).all()
