"""The searches as `inktrace.searches` offers them: input checked, and a plain result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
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

_LARGEST_COST = 1e100


@dataclass(frozen=True)
class Correspondence:
    """What a search found."""

    order: tuple[int, ...]
    """For each input stroke its reference stroke, counted from 0."""
    distance: float
    """The sum of the costs of those pairs."""


def direct(costs: ArrayLike) -> Correspondence:
    """Strokes pair up in the order written."""
    table = _checked(costs)
    return _result(table, _direct.search(table))


def individual(costs: ArrayLike) -> Correspondence:
    """Each input stroke takes its nearest reference stroke, so one may be taken twice."""
    table = _checked(costs)
    return _result(table, _individual.search(table))


def stable_marriage(costs: ArrayLike) -> Correspondence:
    """The stable matching in which input strokes propose. Only the ranks of the costs matter."""
    table = _checked(costs)
    return _result(table, _stable_marriage.search(table))


def deviation(costs: ArrayLike) -> Correspondence:
    """The best order in which no stroke moves by more than one place."""
    table = _checked(costs)
    return _result(table, _deviation.search(table))


def bipartite(costs: ArrayLike) -> Correspondence:
    """The best of all orders, as a perfect matching of least weight."""
    table = _checked(costs)
    return _result(table, _bipartite.search(table))


def cube(costs: ArrayLike) -> Correspondence:
    """The best of all orders, as a shortest path across the cube.

    From 19 to 63 strokes this is `cube_beam`, with a `RuntimeWarning`. More are refused.
    """
    table = _checked(costs, _matrix.MOST_STROKES)
    return _result(table, _cube.search(table))


def cube_beam(
    costs: ArrayLike, *, width: int = _cube_beam.WIDTH, threshold: float | None = None
) -> Correspondence:
    """Cube search on up to 63 strokes, pruned at each stage.

    It keeps the `width` best nodes that are within `threshold` of the best one. The default
    threshold is the mean of the table less its minimum.
    """
    table = _checked(costs, _matrix.MOST_STROKES)
    if not width >= 1 or not (threshold is None or threshold >= 0):
        raise InktraceError("a beam needs a width of at least 1 and a threshold of at least 0")
    if threshold is not None:
        threshold = min(float(threshold), _matrix.NEVER)
    return _result(table, _cube_beam.search(table, int(width), threshold))


def radical(costs: ArrayLike, sizes: Sequence[int]) -> Correspondence:
    """The best order that finishes each radical before it begins another, on up to 63 strokes.

    `sizes` divides the reference strokes into radicals: (4, 3, 3) for 桜. Past 16 radicals, or 16
    strokes in one, this is `cube_beam`, with a `RuntimeWarning`.
    """
    table, parts = _checked(costs, _matrix.MOST_STROKES), np.array(sizes)
    whole = parts.ndim == 1 and parts.dtype.kind in "iu"
    if not whole or parts.sum() != len(table) or parts.min() < 1:
        raise InktraceError(f"sizes must be positive whole numbers that add up to {len(table)}")
    return _result(table, _radical.search(table, parts.astype(np.int64)))


def klein(costs: ArrayLike, *, rounds: int = _linking.ROUNDS) -> Correspondence:
    """Greedy linking, then `rounds` passes that swap two links wherever that costs less."""
    table = _checked(costs)
    return _result(table, _linking.link(table, int(rounds)))


def _checked(costs: ArrayLike, most: int | None = None) -> _matrix.Costs:
    try:
        table = np.array(costs, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InktraceError("costs must be a square table of numbers") from error
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise InktraceError(f"costs must be a square table of numbers, not of shape {table.shape}")
    if not (np.abs(table) <= _LARGEST_COST).all():
        raise InktraceError(f"costs must be finite, and no larger than {_LARGEST_COST:g}")
    if most and len(table) > most:
        raise InktraceError(f"this search takes up to {most} strokes, not {len(table)}")
    return table


def _result(table: _matrix.Costs, order: _matrix.Order) -> Correspondence:
    return Correspondence(tuple(order.tolist()), _matrix.total(table, order))
