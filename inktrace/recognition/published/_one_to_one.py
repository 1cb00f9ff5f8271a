"""Recognition as in Cai's thesis, 4.3.1: one table of stroke distances, and a search on it.

The thesis compares the ink with all of its 882 classes that have as many strokes. Here it meets
the first stage's best templates of that many strokes; if there are none, there are no candidates.
"""

from collections.abc import Callable, Sequence

import numpy as np

from inktrace.ink import Candidate, Stroke
from inktrace.recognition._engine import Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._distances import stroke_distances, with_directions
from inktrace.recognition.published._matrix import Costs, Order, total
from inktrace.recognition.published._patterns import pattern_of, patterns_of
from inktrace.recognition.published._ranking import Odds, candidates, shortlisted

ODDS = Odds(sharpness=8.0, stranger=43.0)


class OneToOne:
    """An engine for ink that has the standard number of strokes."""

    def __init__(
        self, templates: Templates, shortlist: Shortlist, search: Callable[[Costs], Order]
    ) -> None:
        self._templates = templates
        self._shortlist = shortlist
        self._search = search
        self._references = with_directions(patterns_of(templates))

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        """See `Engine`."""
        forms = shortlisted(self._templates, self._shortlist, strokes, top, joins=0)
        written = with_directions(pattern_of(strokes))
        tables = [stroke_distances(written, self._references, form) for form in forms]
        orders = [self._search(costs) for costs in tables]
        distances = np.array(list(map(total, tables, orders))) / len(strokes)
        return candidates(
            self._templates, forms, distances, ODDS, top, lambda at: orders[at][:, None].tolist()
        )
