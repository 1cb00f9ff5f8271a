"""Radical-based cube search on the multilayer cube (MLCS): Cai, Uchida and Sakoe, section 3.

An edge may match one input stroke with several reference strokes of a radical, joined, and then
moves down one layer for each join. As in the paper, no join leads from one radical to another.
Where it is silent:

- The four joins are counted over the whole character.
- Any two strokes may be joined, either way round; three or more only in the standard order.
- The pen goes straight from one to the next, and the distance counts once for each of them.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition._engine import Engine, Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._distances import dp_matching
from inktrace.recognition.published._matrix import NEVER, Floats, Ints
from inktrace.recognition.published._patterns import SPACING, Patterns
from inktrace.recognition.published._ranking import Odds
from inktrace.recognition.published._two_level import TwoLevel

MOST_JOINS = 4
ODDS = Odds(sharpness=9.0, stranger=45.0)


def build(templates: Templates, shortlist: Shortlist) -> Engine:
    """The engine."""
    return TwoLevel(templates, shortlist, _radical_level, MOST_JOINS, ODDS)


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
    """A `RadicalLevel`."""
    chains = chains_of(size)
    costs = np.empty((len(table), len(chains)))
    for index in range(len(chains)):
        path = _join(references, first + chains[index, 0], chains[index, 1], chains[index, 2])
        row = np.empty(len(path))
        for k in range(len(costs)):
            stroke = written.points[written.first_point[k] : written.first_point[k + 1]]
            costs[k, index] = chains[index, 2] * dp_matching(stroke, path, row)
    for start in range(len(table)):
        if starts >> start & 1:
            walk_layers(costs, chains, size, start, table[start], owners[start])


@kernel
def chains_of(size: int) -> Ints:
    """What one input stroke may match: rows of first stroke, step to the next, length and bits."""
    chains = np.empty((size * (size + MOST_JOINS), 4), dtype=np.int64)
    count = 0
    for first in range(size):
        for last in range(size):
            for length in range(1, MOST_JOINS + 2):
                in_order = last - first == length - 1
                if in_order or (length == 2 and first != last):
                    step = 1 if in_order else last - first
                    bits = (1 << length) - 1 << first if in_order else 1 << first | 1 << last
                    chain = chains[count]
                    chain[0], chain[1], chain[2], chain[3] = first, step, length, bits
                    count += 1
    return chains[:count]


@kernel
def _join(references: Patterns, first: int, step: int, length: int) -> Floats:
    """Reference strokes as one, with feature points along the ligatures."""
    points, cuts = references.points, references.first_point
    path = [(points[cuts[first], 0], points[cuts[first], 1], points[cuts[first], 2])]
    for stroke in range(first, first + step * length, step):
        x, y, _ = path.pop()
        across, down = points[cuts[stroke], 0] - x, points[cuts[stroke], 1] - y
        code = np.rint(np.arctan2(down, across) * (4 / np.pi)) % 8
        steps = round(np.hypot(across, down) / SPACING)
        for index in range(steps):
            path.append((x + across * index / steps, y + down * index / steps, code))
        for index in range(cuts[stroke], cuts[stroke + 1]):
            path.append((points[index, 0], points[index, 1], points[index, 2]))
    return np.array(path)


@kernel
def walk_layers(
    costs: Floats, chains: Ints, size: int, start: int, distances: Floats, owners: Ints
) -> None:
    """The multilayer cube of one radical, from input stroke `start`; `costs` is (input, chain).

    For each number of joins that is possible, fills the distance and each stroke's input stroke.
    """
    layers, last = len(distances), (1 << size) - 1
    best = np.full((last + 1, layers), NEVER)
    came_by = np.zeros((last + 1, layers), dtype=np.int64)
    covered = np.zeros(last + 1, dtype=np.int64)
    best[0, 0] = 0.0
    for node in range(last):
        covered[node] = covered[node >> 1] + (node & 1)
        for layer in range(layers):
            k = start + covered[node] - layer
            if best[node, layer] >= NEVER or k >= len(costs):
                continue
            for chain in range(len(chains)):
                bits, below = chains[chain, 3], layer + chains[chain, 2] - 1
                cost = best[node, layer] + costs[k, chain]
                if below < layers and not node & bits and cost < best[node | bits, below]:
                    best[node | bits, below], came_by[node | bits, below] = cost, chain

    for joins in range(layers):
        distances[joins] = best[last, joins]
        node, layer, k = last, joins, start + size - joins
        while node and distances[joins] < NEVER:
            chain = came_by[node, layer]
            node, layer, k = node ^ chains[chain, 3], layer - chains[chain, 2] + 1, k - 1
            for stroke in range(size):
                if chains[chain, 3] >> stroke & 1:
                    owners[joins, stroke] = k
