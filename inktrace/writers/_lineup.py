"""Ranking known writers by how well their habits predict the choices in a sample.

The thesis observes that writers keep to their own order, and proposes no classifier. This one is
naive Bayes. A writer's chance of a departure starts from everyone's rate at that place, leans by
the writer's habit on strokes of the same shape, and yields to what the writer did at that place.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inktrace.writers._habits import Choice

# How many observations each starting belief is worth. Smaller trusts a few samples more.
PLACE_PRIOR = 6.0
HABIT_PRIOR = 0.8
OWN_PRIOR = 1.0

TEMPER = 0.5
"""The weight of each choice: less than 1, since the choices in a character hang together."""
CLEAR_LEAD = 3.0
"""How many times as likely as the runner-up a writer must be to be named. Smaller is lenient."""


@dataclass(frozen=True)
class Verdict:
    """Who wrote a sample, supposing that one of the known writers did."""

    ranking: tuple[tuple[str, float], ...]
    """Every known writer with their chance, best first."""

    @property
    def contenders(self) -> list[str]:
        """The writers whom the sample cannot tell from the first; only the first if it can."""
        return [name for name, chance in self.ranking if chance * CLEAR_LEAD > self.ranking[0][1]]

    @property
    def writer(self) -> str | None:
        """The first of the ranking, if clearly ahead."""
        return self.contenders[0] if len(self.contenders) == 1 else None


class Lineup:
    """The known writers."""

    def __init__(self, known: Mapping[str, Sequence[Choice]]) -> None:
        self._names = sorted(known)
        # For each place or habit, shape (writers, 2): times kept to the standard, and departed.
        self._counts: dict[Hashable, NDArray[np.float64]] = defaultdict(self._nobody)
        tallies = [Counter(known[name]) for name in self._names]
        for row, tally in enumerate(tallies):
            for choice, count in tally.items():
                self._counts[choice.place][row, int(choice.departed)] += count
                self._counts[choice.habit][row, int(choice.departed)] += count
        # The same for each habit, had everyone written as the average writer does.
        self._expected: dict[Hashable, NDArray[np.float64]] = defaultdict(self._nobody)
        for choice in {each.place: each for tally in tallies for each in tally}.values():
            visits = self._counts[choice.place].sum(axis=1, keepdims=True)
            self._expected[choice.habit] += visits * self._common_rates(choice)

    def identify(self, sample: Sequence[Choice]) -> Verdict:
        """Rank the writers for the choices made in all of a sample's characters."""
        evidence = np.zeros(len(self._names))
        for choice in filter(self._divides, sample):
            evidence += TEMPER * np.log(self._rates(choice)[:, int(choice.departed)])
        chances = np.exp(evidence - evidence.max())
        ranking = zip(self._names, (chances / chances.sum()).tolist(), strict=True)
        return Verdict(tuple(sorted(ranking, key=lambda entry: -entry[1])))

    def _nobody(self) -> NDArray[np.float64]:
        return np.zeros((len(self._names), 2))

    def _divides(self, choice: Choice) -> bool:
        """Where all agree, a choice would only favour the writer with the most samples."""
        here = self._counts[choice.place]
        agreed = not here[:, int(not choice.departed)].any() and here.any(axis=1).sum() > 1
        return not agreed and bool(self._counts[choice.habit].any(axis=0).all())

    def _common_rates(self, choice: Choice) -> NDArray[np.float64]:
        habit = self._counts[choice.habit].sum(axis=0) + 0.5
        here = self._counts[choice.place].sum(axis=0) + PLACE_PRIOR * habit / habit.sum()
        return here / here.sum()

    def _rates(self, choice: Choice) -> NDArray[np.float64]:
        seen, expected = self._counts[choice.habit], self._expected[choice.habit]
        leaning = self._common_rates(choice) * (seen + HABIT_PRIOR) / (expected + HABIT_PRIOR)
        own = self._counts[choice.place] + OWN_PRIOR * leaning / leaning.sum(axis=1, keepdims=True)
        return own / own.sum(axis=1, keepdims=True)
