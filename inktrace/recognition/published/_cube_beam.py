"""Cube search with a beam (CSBS): Cai's thesis, 3.3 and 4.3.2.

The thesis prunes by a threshold that it does not state. Here a node is dropped when it trails the
best of its stage by more than the mean distance of the table, which suits tables of any scale,
and only the `WIDTH` best are kept, which bounds the time when all distances are alike.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition.published._matrix import Costs, Order

WIDTH = 200
"""Nodes kept at each stage. Larger is slower and misses the best order less often."""


def search(costs: Costs, width: int = WIDTH, threshold: float | None = None) -> Order:
    """The shortest path across the cube among the nodes that survive pruning."""
    if threshold is None:
        threshold = float(costs.mean() - costs.min())
    return _walk_beam(costs, width, threshold)


@kernel
def _walk_beam(costs: Costs, width: int, threshold: float) -> Order:
    size = len(costs)
    nodes, distances = np.zeros(1, dtype=np.int64), np.zeros(1)
    trail = []  # for each stage and kept node, the edge that led there: parent * size + stroke
    for k in range(size):
        edges = np.empty(len(nodes) * (size - k), dtype=np.int64)
        reached = np.empty(len(edges))
        count = 0
        for parent in range(len(nodes)):
            for stroke in range(size):
                if not nodes[parent] >> stroke & 1:
                    edges[count] = parent * size + stroke
                    reached[count] = distances[parent] + costs[k, stroke]
                    count += 1
        near = np.flatnonzero(reached - reached.min() <= threshold)
        kept, children, seen = [], [], {0}
        for index in near[np.argsort(reached[near])]:
            child = nodes[edges[index] // size] | 1 << edges[index] % size
            if child not in seen:  # the first way to a node is its shortest
                seen.add(child)
                kept.append(index)
                children.append(child)
                if len(kept) == width:
                    break
        nodes, distances = np.array(children), reached[np.array(kept)]
        trail.append(edges[np.array(kept)])

    order = np.empty(size, dtype=np.int64)
    place = 0
    for k in range(size - 1, -1, -1):
        place, order[k] = divmod(trail[k][place], size)
    return order
