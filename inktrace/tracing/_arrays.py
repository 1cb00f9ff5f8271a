"""The checks of what users give to `inktrace.stages`."""

from numbers import Real
from reprlib import repr as abbreviated

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._pixels import Floats, Mask

_BROADEST = 200  # pixels


def as_numbers(raw: ArrayLike, name: str, shape: str, dimensions: tuple[int, ...]) -> Floats:
    """An array that is finite and not empty. `shape` says in words what it should be."""
    try:
        array = np.asarray(raw)
    except ValueError:  # ragged
        array = np.empty(0)
    usable = array.dtype.kind in "biuf" and array.size and array.ndim in dimensions
    if not usable or (array.dtype.kind == "f" and not np.isfinite(array).all()):
        given = f"{array.dtype} {array.shape}" if isinstance(raw, np.ndarray) else abbreviated(raw)
        raise InktraceError(f"{name} must be finite numbers of shape {shape}, not {given}")
    return array


def as_mask(raw: ArrayLike, name: str) -> Mask:
    """True wherever the picture is not 0."""
    return np.ascontiguousarray(as_numbers(raw, name, "(height, width)", (2,)), bool)


def as_points(raw: ArrayLike) -> Floats:
    """Shape (2,) or (points, 2)."""
    points = as_numbers(raw, "points", "(2,) or (points, 2)", (1, 2))
    if points.shape[-1] != 2:
        raise InktraceError(f"a point must be x and y, not {points.shape[-1]} numbers")
    return points.astype(float)


def check_width(width: object) -> None:
    """Refuse what cannot be the width of a line."""
    if not (isinstance(width, Real) and 0 < float(width) <= _BROADEST):
        raise InktraceError(
            f"width must be above 0 and at most {_BROADEST} pixels, not {abbreviated(width)}"
        )
