"""What the reported writing of a page has shown of its writer.

The fresh ink may be only a few strokes, which say little of how large or how quickly they write.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace.tracing._lines import Measure

_MEASURES, _FLIGHTS = 4, 30  # the latest that are kept
_OTHER_SIZE = 2.0  # the ratio of steps past which the writing is of another kind, as a title is


@dataclass(frozen=True)
class Habits:
    """Empty until a character has been reported."""

    measures: Sequence[Measure] = ()
    flights: Sequence[float] = ()
    """In seconds."""

    def extended(self, measure: Measure, flights: Sequence[float]) -> "Habits":
        """With those of one more trace."""
        return Habits((*self.measures, measure)[-_MEASURES:], (*self.flights, *flights)[-_FLIGHTS:])

    def tempered(self, measure: Measure) -> Measure:
        """With the mean of its step and those of like writing. Each counts by its length of ink."""
        every = (*self.measures, measure)
        logs = np.log([each.step / measure.step for each in every])
        weights = np.array([each.length for each in every]) * (np.abs(logs) < np.log(_OTHER_SIZE))
        return replace(measure, step=measure.step * float(np.exp(logs @ weights / weights.sum())))
