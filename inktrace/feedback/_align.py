"""Which written strokes stand for which standard ones, by shape and place alone.

A recogniser prefers the usual order and direction, and so explains away the very faults that
feedback is after. Here neither counts. Every plausible link (one to one, joined, split, missing,
extra) gets a price, and the cheapest set of links that uses each stroke once is found exactly. The
standard form is then bent toward the ink, and the links are chosen again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import TypeAlias

import numpy as np

from inktrace.feedback._distance import POINTS, Paths, distances, lengths, spaced
from inktrace.feedback._fit import bend, normalise
from inktrace.ink import Stroke

UNMATCHED = 0.42
"""The distance at which a pair is as dear as a missing and an extra one. Higher is lenient."""
JOIN = 0.1
"""The price of each join. Higher is lenient."""
SPLIT = 0.1
"""The price of each split. Higher is lenient."""
GAP = 0.15
"""The price of each length of a split stroke that was left without ink."""
TOUCHING = 0.3
"""Ends this near may be joined, or be the halves of a split stroke, in any order and direction."""
STROKE_WEIGHT = 0.3
"""Added to a stroke's length to weigh it, so that dots count."""
MAX_MISFIT = 0.42
"""Ink that fits worse is another character, and its strokes are not judged. Higher is lenient."""
MISFIT_OF_ONE_STROKE = 0.3
"""Allowed besides, divided by the stroke count: simple characters vary more. Higher is lenient."""
MAX_JOINED = 5
MAX_PIECES = 3
ROUNDS = 3
_SHORTLIST = 5
_MAX_TOUCHING = 800  # more than any character has; in a scribble every end touches every other

Run: TypeAlias = tuple[tuple[int, bool], ...]
"""Strokes laid end to end: the index of each, and whether it is taken backwards."""


@dataclass(frozen=True)
class Link:
    """Strokes that make the same path. At most one side has several; one side may have none."""

    written: Run
    standard: Run
    price: float = field(compare=False)


@dataclass(frozen=True, eq=False)
class Alignment:
    """The links, and the paths between which they were found."""

    links: tuple[Link, ...]
    written: Paths
    standard: Paths
    """Bent toward the ink."""
    misfit: float
    """From 0 for a perfect copy to 1 if no stroke could be matched."""

    @property
    def is_close(self) -> bool:
        """Whether the ink is enough like the standard for its strokes to be judged."""
        return self.misfit <= MAX_MISFIT + MISFIT_OF_ONE_STROKE / len(self.standard)

    @property
    def mismatches(self) -> int:
        """The links that are not of one stroke to one."""
        return sum(not len(link.written) == len(link.standard) == 1 for link in self.links)


def align(written: Sequence[Stroke], standard: Sequence[Stroke]) -> Alignment:
    """Link upright ink, of any scale and origin, to a standard form."""
    ink, model = normalise(written, standard)
    bent = model
    links = _cheapest_cover(_offers(ink, bent), len(ink), len(model))
    for _ in range(ROUNDS - 1):
        matched = [link for link in links if link.written and link.standard]
        if not matched:
            break
        bent = bend(
            model,
            _paths(model, [link.standard for link in matched]),
            _paths(ink, [link.written for link in matched]),
        )
        before, links = links, _cheapest_cover(_offers(ink, bent), len(ink), len(model))
        if set(links) == set(before):
            break
    return Alignment(tuple(links), ink, bent, _misfit(links, ink, bent))


def _misfit(links: Sequence[Link], ink: Paths, model: Paths) -> float:
    worst = UNMATCHED * (_weights(ink).sum() + _weights(model).sum())
    unmatched = [link for link in links if not (link.written and link.standard)]
    # A few strokes too few, or too many, do not make it another character.
    few = len(unmatched) == abs(len(ink) - len(model)) <= (len(model) + 1) // 3
    excused = sum(link.price for link in unmatched) if few else 0.0
    return (sum(link.price for link in links) - excused) / (worst - excused)


def _weights(paths: Paths) -> np.ndarray:
    return (STROKE_WEIGHT + lengths(paths)) / 2


def _paths(strokes: Paths, runs: Sequence[Run]) -> Paths:
    """Each run as one path, inked from the end of each stroke to the start of the next."""
    paths = np.empty((len(runs), POINTS), dtype=complex)
    both_ways = np.stack((strokes, strokes[:, ::-1]), axis=1)
    for size in {len(run) for run in runs}:
        rows = [row for row, run in enumerate(runs) if len(run) == size]
        parts = np.array([runs[row] for row in rows])
        paths[rows] = spaced(both_ways[parts[..., 0], parts[..., 1]].reshape(len(rows), -1))
    return paths


def _backwards(run: Run) -> Run:
    return tuple((index, not back) for index, back in reversed(run))


def _offers(ink: Paths, model: Paths) -> list[Link]:
    """Every link that is cheaper than leaving its strokes unmatched, and those that do so."""
    ink_weights, model_weights = _weights(ink), _weights(model)
    ink_singles = [((index, False),) for index in range(len(ink))]
    model_singles = [((index, False),) for index in range(len(model))]
    offers = [Link(run, (), UNMATCHED * ink_weights[run[0][0]]) for run in ink_singles]
    offers += [Link((), run, UNMATCHED * model_weights[run[0][0]]) for run in model_singles]
    joins, splits = _runs(model, MAX_JOINED), _runs(ink, MAX_PIECES)
    join_prices = np.array([JOIN * (len(run) - 1) for run in joins])
    split_prices = np.array([SPLIT * (len(run) - 1) + GAP * _gaps(ink, run) for run in splits])
    for written, standard, fees in (
        (ink_singles, model_singles, np.zeros(1)),
        (ink_singles, joins, join_prices),
        (splits, model_singles, split_prices[:, None]),
    ):
        if not (written and standard):
            continue
        both_ways = distances(_paths(ink, written), _paths(model, standard), UNMATCHED)
        weights = np.add.outer(_total(ink_weights, written), _total(model_weights, standard))
        prices = both_ways.min(axis=0) * weights + fees
        savings = UNMATCHED * weights - prices
        # Only each stroke's best few are ever chosen, and the rest would slow the solver.
        axis = int(written is ink_singles)
        ranks = np.argsort(np.argsort(prices / weights, axis=axis), axis=axis)
        for a, b in np.argwhere((savings > 0) & (ranks < _SHORTLIST)):
            run = _backwards(written[a]) if both_ways[:, a, b].argmin() else written[a]
            offers.append(Link(run, standard[b], prices[a, b]))
    return offers


def _total(weights: np.ndarray, runs: Sequence[Run]) -> list[float]:
    return [sum(weights[index] for index, _ in run) for run in runs]


def _gaps(strokes: Paths, run: Run) -> float:
    return sum(
        abs(strokes[a, 0 if a_back else -1] - strokes[b, -1 if b_back else 0])
        for (a, a_back), (b, b_back) in pairwise(run)
    )


def _runs(strokes: Paths, longest: int) -> list[Run]:
    """The ways that strokes might make one path: in their own order, or where their ends touch."""
    runs: list[Run] = [
        tuple((index, False) for index in range(start, start + count))
        for count in range(2, longest + 1)
        for start in range(len(strokes) - count + 1)
    ]
    return list(dict.fromkeys([*runs, *islice(_touching(strokes), _MAX_TOUCHING)]))


def _touching(strokes: Paths) -> Iterator[Run]:
    ends = strokes[:, [0, -1]]
    gaps = np.abs(ends[:, :, None, None] - ends)
    for a, a_end, b, b_end in np.argwhere(gaps < TOUCHING).tolist():
        if a < b:
            yield (a, a_end == 0), (b, b_end == 1)


def _cheapest_cover(offers: Sequence[Link], written: int, standard: int) -> list[Link]:
    """Set partitioning. It is nearly an assignment problem, so the solver seldom branches."""
    from scipy.optimize import LinearConstraint, milp

    uses = np.zeros((written + standard, len(offers)))
    for column, link in enumerate(offers):
        uses[[i for i, _ in link.written] + [written + i for i, _ in link.standard], column] = 1
    chosen = milp(
        [link.price for link in offers],
        constraints=LinearConstraint(uses, 1, 1),
        integrality=1,
        options={"presolve": False},
    ).x
    return [link for link, taken in zip(offers, chosen, strict=True) if taken > 0.5]
