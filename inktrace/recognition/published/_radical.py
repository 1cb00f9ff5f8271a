"""Radical-based cube search (RBCS): Cai's thesis, chapter 5.

Strokes may come in any order within a radical, and radicals in any order, but a radical is
finished before the next is begun. `_decomposition` says how radicals are chosen and shared. They
are small enough that the engine needs no beam.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition._engine import Engine, Shortlist
from inktrace.recognition._templates import Templates, offsets
from inktrace.recognition.published import _cube_beam
from inktrace.recognition.published._cube import walk_cube
from inktrace.recognition.published._distances import dp_matching
from inktrace.recognition.published._matrix import NEVER, Costs, Floats, Ints, Order, warn_of_beam
from inktrace.recognition.published._one_to_one import ODDS
from inktrace.recognition.published._patterns import Patterns
from inktrace.recognition.published._two_level import TwoLevel, reachable_starts, walk_radicals

LARGEST_CUBE = 16
"""The most radicals, and the most strokes in one, that `search` takes exactly."""


def build(templates: Templates, shortlist: Shortlist) -> Engine:
    """The engine."""
    return TwoLevel(templates, shortlist, _radical_level, 0, ODDS)


def search(costs: Costs, sizes: Ints) -> Order:
    """The best order, where the columns of `costs` form radicals of these sizes."""
    if max(len(sizes), sizes.max()) > LARGEST_CUBE:
        warn_of_beam(f"radical search is exact up to {LARGEST_CUBE} radicals of as many strokes")
        return _cube_beam.search(costs)
    return walk_both_levels(costs, sizes)[0]


def walk_both_levels(costs: Costs, sizes: Ints) -> tuple[Order, int]:
    """The best order, and the number of edges walked."""
    rows, columns = np.arange(len(sizes)), offsets(sizes)
    starts = reachable_starts(rows, sizes, offsets([len(sizes)]), np.zeros(1, np.int64), len(sizes))
    table = np.full((len(sizes), len(costs), 1), NEVER)
    owners = np.empty((*table.shape, sizes.max()), dtype=np.int64)
    edges = sum(
        _walk_from_starts(costs, columns[row], sizes[row], starts[row], table[row], owners[row])
        for row in rows
    )
    _, path, between = walk_radicals(table, rows, sizes, 0)
    chosen = owners[rows, path[:, 0], 0]
    return np.argsort(chosen[np.arange(sizes.max()) < sizes[:, None]]), edges + between


@kernel
def _radical_level(
    written: Patterns,
    references: Patterns,
    first: int,
    size: int,
    starts: int,
    table: Floats,
    owners: Ints,
) -> None:
    """A `RadicalLevel`. Stroke distances are computed only where a start needs them."""
    cuts = references.first_point[first : first + size + 1]
    costs = np.empty((len(table), size))
    row = np.empty(cuts[-1] - cuts[0])
    needed = 0
    for shift in range(size):
        needed |= starts << shift
    for k in range(len(costs)):
        if needed >> k & 1:
            stroke = written.points[written.first_point[k] : written.first_point[k + 1]]
            for column in range(size):
                reference = references.points[cuts[column] : cuts[column + 1]]
                costs[k, column] = dp_matching(stroke, reference, row)
    _walk_from_starts(costs, 0, size, starts, table, owners)


@kernel
def _walk_from_starts(
    costs: Costs, column: int, size: int, starts: int, table: Floats, owners: Ints
) -> int:
    """λ(s, p) for one radical and each of its starts (5.2); returns the edges walked."""
    order = np.empty(size, dtype=np.int64)
    walked = 0
    for start in range(len(table) - size + 1):
        if starts >> start & 1:
            table[start, 0], edges = walk_cube(costs, start, column, order)
            walked += edges
            for k in range(size):
                owners[start, 0, order[k]] = start + k
    return walked
