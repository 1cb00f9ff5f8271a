"""Baum-Welch and level building, against sums and maxima over every path."""

from itertools import combinations, pairwise, product

import numpy as np
import pytest

from inktrace.recognition._templates import offsets, standard_forms
from inktrace.recognition.published._hmm import observe
from inktrace.recognition.published._hmm_training import baum_welch
from inktrace.recognition.published._markov import Model, backtrack, build_levels, expected_counts

# After Figure 5: whole characters, and left radicals whose ligatures lead to shared right ones.
NETWORK = np.array(
    [[0, 1, 0], [0, 2, 1], [1, 3, 2], [2, 3, 2], [2, 4, 3], [3, 5, 4], [4, 5, 0], [0, 5, 4]]
)
SENTENCES = [[7], [0, 2, 5], [1, 3, 5], [1, 4, 6]]


def random_model(states, rng):
    return Model(rng.dirichlet([1] * 3, states), rng.dirichlet([1] * 8, states))


def paths(model, codes):
    """Every state sequence from the first state to the last, with its probability."""
    for moves in product(range(3), repeat=len(codes) - 1):
        states = np.cumsum([0, *moves])
        if states[-1] == len(model.moves) - 1:
            yield states, np.prod(model.moves[states, [*moves, 1]] * model.outputs[states, codes])


@pytest.mark.parametrize("seed", range(8))
def test_level_building_equals_exhaustive_decoding(seed):
    rng = np.random.default_rng(seed)
    models, codes = [random_model(n, rng) for n in (2, 3, 1, 2, 4)], rng.integers(8, size=7)
    decodings = []
    for edges in SENTENCES:
        for cuts in combinations(range(1, len(codes)), len(edges) - 1):
            parts = zip(NETWORK[edges, 2], pairwise((0, *cuts, len(codes))), strict=True)
            best = [
                max((chance for _, chance in paths(models[model], codes[a:b])), default=0)
                for model, (a, b) in parts
            ]
            decodings.append((np.prod(best), edges))
    chance, edges = max(decodings)
    levels = build_levels(models, NETWORK, codes)
    assert levels.costs[5, -1] == pytest.approx(-np.log(chance))
    assert backtrack(levels, NETWORK, 5) == edges


def test_expected_counts_equal_the_sum_over_every_path():
    model, codes = random_model(3, np.random.default_rng(0)), np.array([0, 2, 2, 5, 0])
    every = list(paths(model, codes))
    total = sum(chance for _, chance in every)
    moves, outputs = np.zeros((3, 3)), np.zeros((3, 8))
    for states, chance in every:
        np.add.at(moves, (states, [*np.diff(states), 1]), chance / total)
        np.add.at(outputs, (states, codes), chance / total)
    counts, likelihood = expected_counts(model, codes, offsets([5]))
    assert likelihood == pytest.approx(np.log(total))
    assert (counts.moves, counts.outputs) == (pytest.approx(moves), pytest.approx(outputs))


def test_baum_welch_learns_a_corner_wherever_it_falls():
    corners = [[0] * across + [2] * (10 - across) for across in (2, 3, 2, 4, 1, 3)]
    codes, cuts = np.concatenate(corners), offsets([10] * 6)
    before, after = (baum_welch(codes, cuts, 2, rounds) for rounds in (0, 5))
    assert after.outputs.argmax(axis=1).tolist() == [0, 2]
    assert expected_counts(after, codes, cuts)[1] > expected_counts(before, codes, cuts)[1]


def test_a_character_is_70_codes_with_the_hops_of_the_pen():
    codes = observe(standard_forms("十")[0].strokes)
    assert len(codes) == 70
    assert codes[[10, 35, 60]].tolist() == [0, 5, 2]
