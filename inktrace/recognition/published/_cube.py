"""Cube search (CS): Sakoe and Shin, in Cai's thesis, chapter 3.

A node of the cube is the set of reference strokes matched so far, one bit each. The thesis sets
no limit. Past `MOST_EXACT_STROKES` the beam takes over, with a warning.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published import _cube_beam
from inktrace.recognition.published._matrix import NEVER, Costs, Order, warn_of_beam

MOST_EXACT_STROKES = 18
"""Each stroke more doubles time and memory; at 18 a search walks 2.4 million edges."""


def search(costs: Costs) -> Order:
    """The shortest path across the cube: the best of all N! orders."""
    if len(costs) > MOST_EXACT_STROKES:
        warn_of_beam(f"cube search is exact up to {MOST_EXACT_STROKES} strokes")
        return _cube_beam.search(costs)
    order = np.empty(len(costs), dtype=np.int64)
    walk_cube(costs, 0, 0, order)
    return order


@kernel
def walk_cube(costs: Costs, row: int, column: int, order: Order) -> tuple[float, int]:
    """Equation 3.5 on the square of `costs` that starts at (row, column) and is as long as `order`.

    Fills `order`, and returns the distance and the number of edges walked.
    """
    size = len(order)
    best = np.empty(1 << size)
    stage = np.empty(1 << size, dtype=np.int8)
    best[0], stage[0] = 0.0, -1
    edges = 0
    for node in range(1, 1 << size):
        stage[node] = stage[node & (node - 1)] + 1
        k = row + stage[node]
        least, bits = NEVER, node
        while bits:
            stroke = stage[(bits & -bits) - 1] + 1  # the number of bits below the lowest
            least = min(least, best[node ^ (1 << stroke)] + costs[k, column + stroke])
            bits &= bits - 1
            edges += 1
        best[node] = least

    # Choosing again along the one best path is cheaper than a back pointer at every node.
    node = (1 << size) - 1
    for k in range(size - 1, -1, -1):
        least = NEVER
        for stroke in range(size):
            if node >> stroke & 1:
                cost = best[node ^ (1 << stroke)] + costs[row + k, column + stroke]
                if cost < least:
                    least, order[k] = cost, stroke
        node ^= 1 << order[k]
    return best[-1], edges
