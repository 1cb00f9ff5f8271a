"""Left-to-right hidden Markov models: Kim and others, sections 2 and 4.

The paper leaves Δ open: here a state stays, steps or skips one. The last state's step leaves the
model, so that no model can dwell there for free.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inktrace._jit import kernel
from inktrace.recognition._templates import offsets
from inktrace.recognition.published._matrix import NEVER, Floats, Ints

SYMBOLS = 8
MOVES = 3


class Model(NamedTuple):
    """Probabilities, one row a state."""

    moves: Floats
    """Shape (states, 3): A, as stay, step and skip."""
    outputs: Floats
    """Shape (states, 8): B."""


class Levels(NamedTuple):
    """The arrays of level building, each of shape (nodes, observations consumed + 1)."""

    costs: Floats
    """-log P̂, or `NEVER`."""
    edges: Ints
    """Ŵ: the edge by which the node was reached."""
    entries: Ints
    """B̂: how many observations had been consumed when that edge was entered."""


@kernel
def expected_counts(model: Model, codes: Ints, cuts: Ints) -> tuple[Model, float]:
    """The numerators of equations 2 and 3, and log P, over sequences `cuts[k]` to `cuts[k + 1]`.

    A sequence that is too short to cross the model counts for nothing.
    """
    moves, outputs = model
    states = len(moves)
    counts = Model(np.zeros((states, MOVES)), np.zeros((states, SYMBOLS)))
    likelihood = 0.0
    for k in range(len(cuts) - 1):
        seen = codes[cuts[k] : cuts[k + 1]]
        if 2 * len(seen) <= states:
            continue
        # Sequences are short enough for float64 without the scaling of section 2.2.
        forward = np.zeros((len(seen), states))
        forward[0, 0] = outputs[0, seen[0]]
        for t in range(1, len(seen)):
            for state in range(states):
                for move in range(min(MOVES, state + 1)):
                    forward[t, state] += forward[t - 1, state - move] * moves[state - move, move]
                forward[t, state] *= outputs[state, seen[t]]
        chance = forward[-1, -1] * moves[-1, 1]
        if chance < 1e-280:
            continue
        likelihood += np.log(chance)

        backward = np.zeros((len(seen), states))  # already divided by P
        backward[-1, -1] = moves[-1, 1] / chance
        counts.moves[-1, 1] += 1
        counts.outputs[-1, seen[-1]] += 1
        for t in range(len(seen) - 2, -1, -1):
            for state in range(states):
                for move in range(min(MOVES, states - state)):
                    onward = outputs[state + move, seen[t + 1]] * backward[t + 1, state + move]
                    backward[t, state] += moves[state, move] * onward
                    counts.moves[state, move] += forward[t, state] * moves[state, move] * onward
                counts.outputs[state, seen[t]] += forward[t, state] * backward[t, state]
    return counts, likelihood


def build_levels(models: Sequence[Model], network: Ints, codes: Ints) -> Levels:
    """Level building under a construction rule (4.3), from node 0.

    `network` has a row of source, target and model for each edge; the edges into a node come
    before those out of it.
    """
    with np.errstate(divide="ignore"):
        moves, outputs = (
            np.minimum(-np.log(np.concatenate(part)), NEVER) for part in zip(*models, strict=True)
        )
    shape = network[:, 1].max() + 1, len(codes) + 1
    levels = Levels(np.full(shape, NEVER), np.zeros(shape, np.int64), np.zeros(shape, np.int64))
    levels.costs[0, 0] = 0.0
    first_state = offsets([len(model.moves) for model in models])
    _build_levels(moves, outputs, first_state, network, codes, levels)
    return levels


def backtrack(levels: Levels, network: Ints, node: int) -> list[int]:
    """The edges of the best path that reaches `node` with the last observation (4.2)."""
    path, time = [], levels.costs.shape[1] - 1
    while node:
        edge, time = int(levels.edges[node, time]), levels.entries[node, time]
        path.append(edge)
        node = network[edge, 0]
    return path[::-1]


@kernel
def _build_levels(
    moves: Floats, outputs: Floats, first_state: Ints, network: Ints, codes: Ints, levels: Levels
) -> None:
    """Equations 19 to 24, on negative logarithms."""
    for edge in range(len(network)):
        source, target, model = network[edge, 0], network[edge, 1], network[edge, 2]
        first, states = first_state[model], first_state[model + 1] - first_state[model]
        delta, entries = np.full(states, NEVER), np.zeros(states, dtype=np.int64)
        for t in range(len(codes)):
            for state in range(states - 1, -1, -1):  # backwards, so that one row serves
                least, entry = (NEVER if state else levels.costs[source, t]), t
                for move in range(min(MOVES, state + 1)):
                    cost = delta[state - move] + moves[first + state - move, move]
                    if cost < least:
                        least, entry = cost, entries[state - move]
                delta[state], entries[state] = least + outputs[first + state, codes[t]], entry
            cost = delta[-1] + moves[first + states - 1, 1]
            if cost < levels.costs[target, t + 1]:
                levels.costs[target, t + 1] = cost
                levels.edges[target, t + 1], levels.entries[target, t + 1] = edge, entries[-1]
