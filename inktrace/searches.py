"""The published searches for stroke correspondence, on a plain table of costs.

``costs[k][l]`` is the distance between input stroke k and reference stroke l: a square table of
finite numbers, as lists or an array. Anything else raises `inktrace.InktraceError`.

>>> from inktrace import searches
>>> searches.cube([[5, 1], [2, 9]])
Correspondence(order=(1, 0), distance=3.0)
"""

from collections.abc import Sequence as _Sequence
from dataclasses import dataclass as _dataclass

import numpy as _np
from numpy.typing import ArrayLike as _ArrayLike

from inktrace._errors import InktraceError as _InktraceError
from inktrace.recognition.published import (
    _bipartite,
    _cube,
    _cube_beam,
    _deviation,
    _direct,
    _individual,
    _linking,
    _matrix,
    _radical,
    _stable_marriage,
)

__all__ = [
    "Correspondence", "bipartite", "cube", "cube_beam", "deviation", "direct", "individual",
    "klein", "radical", "stable_marriage",
]  # fmt: skip

_LARGEST_COST = 1e100


@_dataclass(frozen=True)
class Correspondence:
    """What a search found."""

    order: tuple[int, ...]
    """For each input stroke its reference stroke, counted from 0."""
    distance: float
    """The sum of the costs of those pairs."""


def direct(costs: _ArrayLike) -> Correspondence:
    """Strokes pair up in the order written."""
    table = _checked(costs)
    return _result(table, _direct.search(table))


def individual(costs: _ArrayLike) -> Correspondence:
    """Each input stroke takes its nearest reference stroke, so one may be taken twice."""
    table = _checked(costs)
    return _result(table, _individual.search(table))


def stable_marriage(costs: _ArrayLike) -> Correspondence:
    """The stable matching in which input strokes propose. Only the ranks of the costs matter."""
    table = _checked(costs)
    return _result(table, _stable_marriage.search(table))


def deviation(costs: _ArrayLike) -> Correspondence:
    """The best order in which no stroke moves by more than one place."""
    table = _checked(costs)
    return _result(table, _deviation.search(table))


def bipartite(costs: _ArrayLike) -> Correspondence:
    """The best of all orders, as a perfect matching of least weight."""
    table = _checked(costs)
    return _result(table, _bipartite.search(table))


def cube(costs: _ArrayLike) -> Correspondence:
    """The best of all orders, as a shortest path across the cube.

    From 19 to 63 strokes this is `cube_beam`, with a `RuntimeWarning`. More are refused.
    """
    table = _checked(costs, _matrix.MOST_STROKES)
    return _result(table, _cube.search(table))


def cube_beam(
    costs: _ArrayLike, *, width: int = _cube_beam.WIDTH, threshold: float | None = None
) -> Correspondence:
    """Cube search on up to 63 strokes, pruned at each stage.

    It keeps the `width` best nodes that are within `threshold` of the best one. The default
    threshold is the mean of the table less its minimum.
    """
    table = _checked(costs, _matrix.MOST_STROKES)
    if not width >= 1 or not (threshold is None or threshold >= 0):
        raise _InktraceError("a beam needs a width of at least 1 and a threshold of at least 0")
    if threshold is not None:
        threshold = min(float(threshold), _matrix.NEVER)
    return _result(table, _cube_beam.search(table, int(width), threshold))


def radical(costs: _ArrayLike, sizes: _Sequence[int]) -> Correspondence:
    """The best order that finishes each radical before it begins another, on up to 63 strokes.

    `sizes` divides the reference strokes into radicals: (4, 3, 3) for 桜. Past 16 radicals, or 16
    strokes in one, this is `cube_beam`, with a `RuntimeWarning`.
    """
    table, parts = _checked(costs, _matrix.MOST_STROKES), _np.array(sizes)
    whole = parts.ndim == 1 and parts.dtype.kind in "iu"
    if not whole or parts.sum() != len(table) or parts.min() < 1:
        raise _InktraceError(f"sizes must be positive whole numbers that add up to {len(table)}")
    return _result(table, _radical.search(table, parts.astype(_np.int64)))


def klein(costs: _ArrayLike, *, rounds: int = _linking.ROUNDS) -> Correspondence:
    """Greedy linking, then `rounds` passes that swap two links wherever that costs less."""
    table = _checked(costs)
    return _result(table, _linking.link(table, int(rounds)))


def _checked(costs: _ArrayLike, most: int | None = None) -> _matrix.Costs:
    try:
        table = _np.array(costs, dtype=_np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise _InktraceError("costs must be a square table of numbers") from error
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise _InktraceError(f"costs must be a square table of numbers, not of shape {table.shape}")
    if not (_np.abs(table) <= _LARGEST_COST).all():
        raise _InktraceError(f"costs must be finite, and no larger than {_LARGEST_COST:g}")
    if most and len(table) > most:
        raise _InktraceError(f"this search takes up to {most} strokes, not {len(table)}")
    return table


def _result(table: _matrix.Costs, order: _matrix.Order) -> Correspondence:
    return Correspondence(tuple(order.tolist()), _matrix.total(table, order))
