"""The fewest mistakes that explain a stroke order."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from inktrace.feedback._types import name_strokes

MAX_TOLD_APART = 2
"""With more mistakes than this, the order as a whole is easier to take in than each of them."""


def order_mistakes(sequence: Sequence[int]) -> list[tuple[list[int], str]]:
    """Each mistake's strokes and its sentence, given their standard numbers in written order."""
    mistakes = list(_each_mistake(sequence))
    if len(mistakes) <= MAX_TOLD_APART:
        return mistakes
    numbers = sorted({number for strokes, _ in mistakes for number in strokes})
    return [(numbers, f"the strokes were written in the order {', '.join(map(str, sequence))}")]


def _each_mistake(sequence: Sequence[int]) -> Iterator[tuple[list[int], str]]:
    order = list(sequence)
    while swap := _best_swap(order):
        a, b = swap
        order[a], order[b] = order[b], order[a]
        pair = sorted((order[a], order[b]))
        yield pair, f"{name_strokes(pair)} were swapped"
    in_turn = _longest_rise(order)
    # Strokes that moved together, such as a whole component, are one mistake.
    for _, group in groupby(enumerate(order), key=lambda each: each[1] - each[0]):
        moved = [number for _, number in group if number not in in_turn]
        if not moved:
            continue
        place = sequence.index(moved[0])
        overtaken = [each for each in sequence[place:] if each < moved[0]]
        let_past = [each for each in sequence[:place] if each > moved[0]]
        were, they = ("was", "it comes") if len(moved) == 1 else ("were", "they come")
        written = f"{name_strokes(moved)} {were} written"
        if len(overtaken) > len(let_past):
            yield moved, f"{written} too early: {they} after stroke {max(overtaken)}"
        elif let_past:
            yield moved, f"{written} too late: {they} before stroke {min(let_past)}"


def _best_swap(order: list[int]) -> tuple[int, int] | None:
    """Two places whose exchange puts both strokes in turn, if there are such."""
    in_turn = _longest_rise(order)
    ranks = {number: rank for rank, number in enumerate(sorted(order))}
    gains = {}
    for a, b in combinations(range(len(order)), 2):
        if order[a] < order[b] or (order[a] in in_turn and order[b] in in_turn):
            continue
        # Of two neighbours, one already counts as in turn.
        neighbours = b - a == 1 == ranks[order[a]] - ranks[order[b]]
        exchanged = [*order[:a], order[b], *order[a + 1 : b], order[a], *order[b + 1 :]]
        gain = len(_longest_rise(exchanged)) - len(in_turn)
        if gain >= 2 - neighbours:
            gains[a, b] = gain
    return max(gains, key=gains.__getitem__, default=None)


def _longest_rise(order: Sequence[int]) -> set[int]:
    """A longest increasing subsequence."""
    runs: list[tuple[int, ...]] = []
    for number in order:
        length = bisect_left(runs, number, key=lambda run: run[-1])
        runs[length : length + 1] = [(*(runs[length - 1] if length else ()), number)]
    return set(runs[-1] if runs else ())
