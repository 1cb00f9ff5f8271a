import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from inktrace.page import _convolution
from inktrace.page._convolution import Convolution
from inktrace.page._unet import _add_doubled


def bordered(maps):
    return np.pad(maps, ((1, 1), (1, 1), (0, 0))).astype(np.float32)


@pytest.mark.parametrize("compiled", [True, False], ids=["compiled", "interpreted"])
@pytest.mark.parametrize("width", [2, 12, 14])
@pytest.mark.parametrize(
    ("side", "stride", "floor"), [(3, 1, 0.0), (3, 2, 0.0), (4, 2, 0.0), (1, 1, -1e30)]
)
def test_it_agrees_with_the_definition(monkeypatch, compiled, width, side, stride, floor):
    if not compiled:
        kernel = getattr(_convolution._convolve, "py_func", _convolution._convolve)
        monkeypatch.setattr(_convolution, "_convolve", kernel)
        monkeypatch.setattr(_convolution, "_fill_cells", _convolution._in_numpy)
    rng = np.random.default_rng(0)
    maps, weights, bias = (rng.normal(size=s) for s in ((4, width, 5), (32, 5, side, side), 32))
    windows = sliding_window_view(bordered(maps) if side > 1 else maps, (side, side), (0, 1))
    sums = np.einsum("yxcij,ocij->yxo", windows[::stride, ::stride], weights) + bias
    made = Convolution.of(weights, bias)(bordered(maps), stride, floor)
    np.testing.assert_allclose(made, bordered(np.maximum(sums, floor)), atol=1e-4)


def test_a_coarse_cell_is_added_to_four_fine_ones_and_not_to_the_border():
    fine = bordered(np.ones((2, 4, 1)))
    _add_doubled(bordered(np.array([[[1], [2]]])), fine)
    assert (fine == bordered(np.array([[[2], [2], [3], [3]]] * 2))).all()
