"""Radicals, the multilayer cube, and attributed relational graphs."""

from itertools import combinations, permutations, product

import numpy as np
import pytest

from inktrace.recognition._templates import load_templates
from inktrace.recognition.published._a_star import Problem, a_star
from inktrace.recognition.published._arg import graph_of, segments_of
from inktrace.recognition.published._decomposition import LARGEST, decompose
from inktrace.recognition.published._matrix import NEVER
from inktrace.recognition.published._multilayer import chains_of, walk_layers
from inktrace.recognition.published._patterns import patterns_of


@pytest.fixture(scope="module")
def radicals():
    templates = load_templates("ja")
    return decompose(templates, patterns_of(templates))


def radicals_of(radicals, char, source="ja"):
    templates = load_templates("ja")
    forms = (form for form, each in enumerate(templates.chars) if each == char)
    form = next(f for f in forms if templates[f].source == source and not templates[f].variant)
    return range(*radicals.first_radical[form : form + 2])


@pytest.mark.parametrize(
    ("char", "source", "sizes"),
    [
        ("桜", "ja", [4, 3, 3]),  # the thesis's Figure 5.1
        ("材", "ja", [4, 3]),  # the paper's Figure 4
        ("王", "ja", [4]),
        ("林", "zh", [4, 4]),  # without groups
        ("晶", "zh", [4, 4, 4]),
    ],
)
def test_characters_split_into_their_radicals(radicals, char, source, sizes):
    assert np.diff(radicals.first_stroke)[radicals_of(radicals, char, source)].tolist() == sizes


def test_radicals_are_small_and_shared_only_with_their_like(radicals):
    sizes = np.diff(radicals.first_stroke)
    assert sizes.max() <= LARGEST
    assert (sizes[radicals.prototype] == sizes).all()
    trees = {radicals.prototype[radicals_of(radicals, char)[0]] for char in "材村林松板枝枯柱校根"}
    assert len(trees) < 8
    assert radicals.prototype[radicals_of(radicals, "物")[0]] not in trees


@pytest.mark.parametrize("seed", range(4))
def test_the_multilayer_cube_equals_brute_force(seed):
    chains = chains_of(4)
    costs = np.random.default_rng(seed).random((5, len(chains)))
    members = [[first + step * n for n in range(length)] for first, step, length, _ in chains]
    distances, owners = np.empty(5), np.empty((5, 4), dtype=np.int64)
    walk_layers(costs, chains, 4, 1, distances, owners)
    assert distances[4] == NEVER
    for joins in range(4):
        short = [chain for chain, strokes in enumerate(members) if len(strokes) <= joins + 1]
        best, picks = min(
            (costs[range(1, 5 - joins), picks].sum(), picks)
            for picks in permutations(short, 4 - joins)
            if sorted(stroke for chain in picks for stroke in members[chain]) == [0, 1, 2, 3]
        )
        assert distances[joins] == pytest.approx(best)
        assert all((owners[joins, members[chain]] == k).all() for k, chain in enumerate(picks, 1))


def test_a_corner_makes_two_segments_and_a_wobble_none():
    stroke = np.array([[0.0, 0], [50, 4], [100, 0], [100, 100]])
    assert sorted(segments_of([stroke]).tolist()) == [[0, 0, 100, 0], [100, 0, 100, 100]]


@pytest.mark.parametrize(
    ("top", "relations"), [(0, [0, 0, 1]), (100, [0, 1, 0]), (150, [0, 1, -1])], ids="十丁_"
)
def test_arcs_say_right_of_below_and_crossing(top, relations):
    graph = graph_of(np.array([[0.0, 100, 300, 100], [150, top, 150, 200]]))
    assert graph.arcs[1, 0].tolist() == relations


def cost_of(problem, choice):
    pairs = [(row, column) for row, column in enumerate(choice) if column >= 0]
    cost = problem.extra.sum() + problem.missing.sum()
    cost += sum(problem.pairs[i, j] - problem.extra[i] - problem.missing[j] for i, j in pairs)
    for (i, j), (k, m) in combinations(pairs, 2):
        cost += problem.conflict * (problem.arcs[k, i] * problem.other_arcs[m, j] < 0).sum()
    return cost


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (4, 4), (3, 5), (5, 3), (4, 3), (5, 4)])
def test_a_star_equals_brute_force_and_a_beam_brackets_it(rows, columns):
    rng = np.random.default_rng(rows * columns)
    arcs = (rng.integers(-1, 2, (n, n, 3)).astype(float) for n in (rows, columns))
    problem = Problem(
        rng.random((rows, columns)), rng.random(rows), rng.random(columns), *arcs, 0.3
    )
    best = min(
        cost_of(problem, choice)
        for choice in product(range(-1, columns), repeat=rows)
        if len(set(choice) - {-1}) == rows - choice.count(-1)
    )
    assert a_star(problem, 10_000) == pytest.approx((best, best))
    found, bound = a_star(problem, 1)
    assert bound - 1e-9 <= best <= found + 1e-9
