"""A* for the cheapest match between two attributed relational graphs.

Level i of the search tree gives node i of the first graph a node of the second, or none. The
estimate of what remains is a row and column reduction of the node costs, which never overshoots.
"""

import heapq
from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published._matrix import NEVER, Floats, Ints

UNMATCHED = -1


class Problem(NamedTuple):
    """The prices of matching a graph of n nodes with one of m."""

    pairs: Floats
    """Shape (n, m): of matching two nodes."""
    extra: Floats
    """Shape (n,): of leaving a node of the first graph unmatched."""
    missing: Floats
    """Shape (m,): the same for the second graph."""
    arcs: Floats
    """Shape (n, n, relations), each 1 for yes, -1 for no, or 0 for either."""
    other_arcs: Floats
    """Shape (m, m, relations)."""
    conflict: float
    """The price of each relation that one graph affirms and the other denies."""


@kernel
def a_star(problem: Problem, width: int) -> tuple[float, float]:
    """The cost of the best match found, and a lower bound on the best of all.

    At most `width` states are expanded on a level. If that is enough the two figures are equal;
    if not, the search has turned into a beam.
    """
    pairs, extra, missing = problem.pairs, problem.extra, problem.missing
    rows, columns = pairs.shape
    states = [(0, UNMATCHED, 0, 0.0)]  # parent, choice, level and cost so far
    frontier = [(0.0, 0)]
    expanded = np.zeros(rows + 1, dtype=np.int64)
    chosen, free = np.empty(rows, dtype=np.int64), np.empty(columns, dtype=np.int64)
    row_floor, column_floor = np.empty(rows), np.empty(columns)
    dropped = NEVER
    while True:
        estimate, state = heapq.heappop(frontier)
        _, _, row, cost = states[state]
        if row > rows:
            return cost, min(cost, dropped)
        if expanded[row] == width:
            dropped = min(dropped, estimate)
            continue
        expanded[row] += 1

        free[:] = 1
        ancestor = state
        for level in range(row - 1, -1, -1):
            ancestor, chosen[level], _, _ = states[ancestor]
            if chosen[level] != UNMATCHED:
                free[chosen[level]] = 0
        rest = _reduce(problem, row, free, row_floor, column_floor)

        for column in range(UNMATCHED, columns if row < rows else 0):
            if row == rows:  # all that remains is the second graph's unmatched nodes
                step, ahead = rest, 0.0
            elif column == UNMATCHED:
                step, ahead = extra[row], rest - row_floor[row]
            elif free[column] and pairs[row, column] < extra[row] + missing[column]:
                conflicts = _conflicts(problem, chosen, row, column)
                step = pairs[row, column] + problem.conflict * conflicts
                ahead = rest - row_floor[row] - column_floor[column]
            else:
                continue
            heapq.heappush(frontier, (max(estimate, cost + step + ahead), len(states)))
            states.append((state, column, row + 1, cost + step))


@kernel
def _reduce(
    problem: Problem, first_row: int, free: Ints, row_floor: Floats, column_floor: Floats
) -> float:
    """Fill in the least that each open row and free column must cost, and return the sum."""
    for column in range(len(free)):
        column_floor[column] = problem.missing[column]
    bound = 0.0
    for row in range(first_row, len(row_floor)):
        least = problem.extra[row]
        for column in range(len(free)):
            if free[column]:
                least = min(least, problem.pairs[row, column])
        for column in range(len(free)):
            column_floor[column] = min(column_floor[column], problem.pairs[row, column] - least)
        row_floor[row] = least
        bound += least
    for column in range(len(free)):
        bound += free[column] * column_floor[column]
    return bound


@kernel
def _conflicts(problem: Problem, chosen: Ints, row: int, column: int) -> int:
    """How many relations to the pairs already matched this pair would contradict."""
    count = 0
    for earlier in range(row):
        if chosen[earlier] != UNMATCHED:
            for relation in range(problem.arcs.shape[2]):
                theirs = problem.other_arcs[column, chosen[earlier], relation]
                count += problem.arcs[row, earlier, relation] * theirs < 0
    return count
