"""Klein, *The Stroke Correspondence Problem, Revisited*: coarse, then fine classification (5.1).

The weight uses the directional distance below S strokes and whole-whole otherwise, as section 6.2
has it. Where the paper is silent:

- Coarse classification divides by min(n, m), as the fine one does, and a template's stroke count
  must be within `MOST_JOINS` above or `MOST_SPLITS` below the ink's. A bare sum over the
  shorter character would fill the hundred places with templates of one or two strokes.
- Of equally good split points the first is taken.
"""

from collections.abc import Sequence

import numpy as np

from inktrace._jit import kernel
from inktrace.ink import Candidate, Stroke
from inktrace.recognition._engine import Engine, Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._distances import (
    DIRECTIONAL,
    ENDPOINT,
    INITIAL,
    WHOLE_WHOLE,
    klein_distance,
)
from inktrace.recognition.published._linking import ROUNDS, UNLINKED, link
from inktrace.recognition.published._matrix import NEVER, Floats, Ints
from inktrace.recognition.published._normalisation import Normalisation
from inktrace.recognition.published._patterns import Patterns, pattern_of, patterns_of
from inktrace.recognition.published._ranking import Odds, candidates

COARSE_CANDIDATES = 100
FEW_STROKES = 4
"""S. Larger favours kana and costs a little on kanji (Table 3)."""
MOST_JOINS = 6
MOST_SPLITS = 2
ODDS = Odds(sharpness=13.0, stranger=46.0)
DIRECTIONAL_ODDS = Odds(sharpness=4.5, stranger=16.0)


def build(templates: Templates, shortlist: Shortlist) -> Engine:
    """The engine. Its coarse classification takes the place of the shortlist."""
    return Klein(templates)


class Klein:
    """Free of stroke order and of stroke count."""

    def __init__(
        self,
        templates: Templates,
        normalisation: Normalisation | None = None,
        few_strokes: int = FEW_STROKES,
    ) -> None:
        self._templates = templates
        self._normalisation = normalisation
        self._few_strokes = few_strokes
        self._references = patterns_of(templates, normalisation)

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        """See `Engine`."""
        written = pattern_of(strokes, self._normalisation)
        surplus = self._templates.stroke_counts - len(strokes)
        forms = np.flatnonzero((surplus >= -MOST_SPLITS) & (surplus <= MOST_JOINS))
        coarse = _weights(written, self._references, forms, ENDPOINT, ENDPOINT)
        forms = forms[np.argsort(coarse, kind="stable")[: max(COARSE_CANDIDATES, 2 * top)]]

        few = len(strokes) < self._few_strokes
        measure = DIRECTIONAL if few else WHOLE_WHOLE
        fine = _weights(written, self._references, forms, INITIAL, measure)

        def matches(place: int) -> list[list[int]]:
            _, links = correspond(written, self._references, forms[place], INITIAL, measure)
            if len(links) == len(strokes):
                return links[:, None].tolist()
            return [np.flatnonzero(links == k).tolist() for k in range(len(strokes))]

        odds = DIRECTIONAL_ODDS if few else ODDS
        return candidates(self._templates, forms, fine, odds, top, matches)


@kernel
def _weights(
    written: Patterns, references: Patterns, forms: Ints, linking: int, measure: int
) -> Floats:
    weights = np.empty(len(forms))
    for place in range(len(forms)):
        weights[place] = correspond(written, references, forms[place], linking, measure)[0]
    return weights


@kernel
def correspond(
    written: Patterns, references: Patterns, form: int, linking: int, measure: int
) -> tuple[float, Ints]:
    """The weight W, and for each stroke of the longer character its stroke in the other.

    Strokes are linked by the distance `linking`, and completed and weighed by `measure`.
    """
    many, many_cuts = written.points, written.first_point
    few = references.points
    few_cuts = references.first_point[
        references.first_stroke[form] : references.first_stroke[form + 1] + 1
    ]
    if len(many_cuts) < len(few_cuts):
        many, many_cuts, few, few_cuts = few, few_cuts, many, many_cuts
    costs = np.empty((len(many_cuts) - 1, len(few_cuts) - 1))
    for i in range(costs.shape[0]):
        for j in range(costs.shape[1]):
            one, other = many[many_cuts[i] : many_cuts[i + 1]], few[few_cuts[j] : few_cuts[j + 1]]
            costs[i, j] = klein_distance(linking, one, other)
    links = link(costs, ROUNDS)
    return _complete(links, many, many_cuts, few, few_cuts, measure) / costs.shape[1], links


@kernel
def _complete(
    links: Ints, many: Floats, many_cuts: Ints, few: Floats, few_cuts: Ints, measure: int
) -> float:
    """Join each unlinked stroke to the linked one before or after it; return the sum of γ·d."""
    weight = 0.0
    start = linked = 0  # the run being settled begins at `start` and holds stroke `linked`
    while links[linked] == UNLINKED:
        linked += 1
    while linked < len(links):
        following = linked + 1
        while following < len(links) and links[following] == UNLINKED:
            following += 1
        target = few[few_cuts[links[linked]] : few_cuts[links[linked] + 1]]

        stop = following
        if linked + 1 < following < len(links):
            next_target = few[few_cuts[links[following]] : few_cuts[links[following] + 1]]
            least = NEVER
            for split in range(linked + 1, following + 1):
                before = many[many_cuts[start] : many_cuts[split]]
                after = many[many_cuts[split] : many_cuts[following + 1]]
                cost = klein_distance(measure, before, target)
                cost += klein_distance(measure, after, next_target)
                if cost < least:
                    least, stop = cost, split

        joined = many[many_cuts[start] : many_cuts[stop]]
        gamma = 1.0
        if stop - start > 1 and measure != ENDPOINT:
            gamma = max(len(joined), len(target)) / min(len(joined), len(target))
        weight += gamma * klein_distance(measure, joined, target)
        for stroke in range(start, stop):
            links[stroke] = links[linked]
        start, linked = stop, following
    return weight
