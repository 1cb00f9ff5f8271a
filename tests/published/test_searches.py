"""The searches on plain tables, against the thesis's figures and against brute force."""

import doctest
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from inktrace import InktraceError, searches
from inktrace.recognition.published._cube import walk_cube
from inktrace.recognition.published._linking import UNLINKED, link
from inktrace.recognition.published._radical import walk_both_levels
from inktrace.recognition.published._two_level import walk_radicals

FIGURE_4_4 = [[62, 14, 13, 87], [61, 139, 10, 86], [87, 25, 97, 36], [158, 64, 97, 42]]
FIGURE_4_7 = [
    [15, 44, 10, 95, 96, 38, 90],
    [3, 21, 37, 70, 62, 72, 61],
    [13, 4, 65, 29, 18, 70, 42],
    [98, 63, 121, 23, 59, 79, 98],
    [74, 35, 128, 10, 23, 90, 62],
    [37, 43, 20, 68, 66, 7, 63],
    [49, 37, 75, 27, 18, 53, 22],
]

tables = st.integers(1, 6).flatmap(lambda n: arrays(int, (n, n), elements=st.integers(-20, 99)))


def brute_force(costs, allowed=lambda order: True):
    orders = filter(allowed, permutations(range(len(costs))))
    return min(sum(costs[k][stroke] for k, stroke in enumerate(order)) for order in orders)


def from_one(result):
    return [stroke + 1 for stroke in result.order]


@pytest.mark.parametrize(
    ("search", "order"),
    [
        (searches.individual, [3, 3, 2, 4]),
        (searches.stable_marriage, [2, 3, 4, 1]),
        (searches.cube, [1, 3, 2, 4]),
        (searches.bipartite, [1, 3, 2, 4]),
    ],
)
def test_figure_4_4(search, order):
    result = from_one(search(FIGURE_4_4))
    assert result == order


@pytest.mark.parametrize(
    ("search", "order", "distance"),
    [
        (searches.cube, [3, 1, 2, 4, 5, 6, 7], 92),
        (searches.bipartite, [3, 1, 2, 4, 5, 6, 7], 92),
        (searches.individual, [3, 1, 2, 4, 4, 6, 5], 75),
        (searches.stable_marriage, [3, 1, 2, 7, 4, 6, 5], 150),
        (searches.deviation, [1, 3, 2, 4, 5, 6, 7], 131),
        (searches.cube_beam, [3, 1, 2, 4, 5, 6, 7], 92),
        (searches.direct, [1, 2, 3, 4, 5, 6, 7], 176),
    ],
)
def test_figure_4_7(search, order, distance):
    result = search(FIGURE_4_7)
    assert (from_one(result), result.distance) == (order, distance)


@given(tables)
def test_the_exact_searches_equal_brute_force(costs):
    unpruned = searches.cube_beam(costs, threshold=np.inf)
    for result in (searches.cube(costs), searches.bipartite(costs), unpruned):
        assert sorted(result.order) == list(range(len(costs)))
        assert result.distance == brute_force(costs)


@pytest.mark.parametrize("size", [7, 12, 18])
def test_cube_equals_bipartite_where_brute_force_cannot_go(size):
    costs = np.random.default_rng(size).random((size, size))
    assert searches.cube(costs) == searches.bipartite(costs)


@given(tables)
def test_deviation_is_the_best_order_within_one_place(costs):
    best = brute_force(costs, lambda order: all(abs(k - at) <= 1 for k, at in enumerate(order)))
    assert searches.deviation(costs).distance == best


@given(tables)
def test_no_couple_would_leave_a_stable_marriage(costs):
    order = np.array(searches.stable_marriage(costs).order)
    assert sorted(order) == list(range(len(costs)))
    his, hers = costs[range(len(costs)), order], costs[np.argsort(order), range(len(costs))]
    assert not ((costs < his[:, None]) & (costs < hers)).any()


@given(tables, st.sets(st.integers(1, 5)))
def test_radical_is_the_best_order_that_finishes_each_radical(costs, cuts):
    sizes = np.diff([0, *sorted(cut for cut in cuts if cut < len(costs)), len(costs)])
    radical_of = np.repeat(range(len(sizes)), sizes)

    def unbroken(order):
        return sum(radical_of[a] != radical_of[b] for a, b in pairwise(order)) == len(sizes) - 1

    result = searches.radical(costs, sizes)
    assert unbroken(result.order)
    assert result.distance == brute_force(costs, unbroken)


def test_5120_edges_against_236_for_sakura():
    costs, sizes = np.ones((10, 10)), np.array([4, 3, 3])
    whole, *within = (walk_cube(costs, 0, 0, np.empty(n, np.int64))[1] for n in (10, *sizes))
    between = walk_radicals(np.ones((3, 10, 1)), np.arange(3), sizes, 0)[2]
    assert (whole, within, between) == (5120, [32, 12, 12], 12)
    # Each radical's cube stands in for a third of the edges between radicals.
    assert between // 3 * sum(within) + between == 236
    # Of those, 木 after ツ and 木 after 女 start at the same stroke, and are walked once.
    assert walk_both_levels(costs, sizes)[1] == 236 - 32


def test_a_beam_of_one_is_greedy():
    assert searches.cube_beam([[1, 2], [1, 9]], width=1).distance == 10
    assert searches.cube_beam([[1, 2], [1, 9]], threshold=0).distance == 10
    assert searches.cube_beam([[1, 2], [1, 9]], width=2).distance == 3


@pytest.mark.parametrize("size", [19, 30, 63])
@pytest.mark.parametrize("search", [searches.cube, lambda t: searches.radical(t, [len(t)])])
def test_past_its_limit_a_search_takes_the_beam_and_says_so(search, size):
    rng = np.random.default_rng(size)
    costs, planted = 1 + rng.random((size, size)), rng.permutation(size)
    costs[range(size), planted] = 0
    with pytest.warns(RuntimeWarning, match="beam"):
        assert search(costs).order == tuple(planted)


def test_kleins_second_example():
    # Greedy linking takes 3 + 4; one swap finds 4 + 1.
    assert searches.klein([[3, 1], [4, 4]], rounds=0).distance == 7
    assert searches.klein([[3, 1], [4, 4]], rounds=1) == searches.Correspondence((1, 0), 5)


@given(tables)
def test_linking_lies_between_brute_force_and_greed(costs):
    greedy, improved = (searches.klein(costs, rounds=rounds) for rounds in (0, 99))
    assert brute_force(costs) <= improved.distance <= greedy.distance
    linked = costs[:, improved.order]
    assert (linked + linked.T >= np.add.outer(linked.diagonal(), linked.diagonal())).all()


def test_linking_equals_brute_force_on_displaced_points():
    rng, right, greedy_right = np.random.default_rng(0), 0, 0
    for _ in range(200):
        points = rng.random((5, 2))
        costs = np.abs(points[:, None] - rng.permutation(points + rng.normal(0, 0.1, (5, 2)))).sum(
            2
        )
        best = pytest.approx(brute_force(costs.tolist()))
        right += searches.klein(costs).distance == best
        greedy_right += searches.klein(costs, rounds=0).distance == best
    assert right >= 190 > greedy_right


def test_a_link_moves_to_an_unlinked_stroke():
    costs = np.array([[1.0, 0.0], [9.0, 5.0], [2.0, 9.0]])
    assert link(costs, 0).tolist() == [0, 1, UNLINKED]
    assert link(np.array([[1.0, 0.0], [3.0, 5.0], [2.0, 9.0]]), 3).tolist() == [1, UNLINKED, 0]


@pytest.mark.parametrize(
    "costs", [[], [[]], [[1, 2]], [[1], [1, 2]], "text", [[np.nan]], [[np.inf]], np.ones((64, 64))]
)
def test_a_bad_table_is_refused(costs):
    with pytest.raises(InktraceError):
        searches.cube(costs)


@pytest.mark.parametrize("sizes", [[], [3], [5, -1], [4, 0], [2.0, 2.0], [[2, 2]]])
def test_bad_sizes_are_refused(sizes):
    with pytest.raises(InktraceError, match="add up to 4"):
        searches.radical(FIGURE_4_4, sizes)


@pytest.mark.parametrize("options", [{"width": 0}, {"threshold": -1}, {"threshold": np.nan}])
def test_an_empty_beam_is_refused(options):
    with pytest.raises(InktraceError, match="beam"):
        searches.cube_beam(FIGURE_4_4, **options)


def test_the_example_in_the_docstring():
    assert doctest.testmod(searches) == (0, 2)
