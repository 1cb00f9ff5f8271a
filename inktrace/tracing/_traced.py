"""What a tracer hands back."""

from dataclasses import dataclass

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import Stroke


@dataclass(frozen=True, eq=False)
class Traced:
    """One stroke."""

    stroke: Stroke
    """Shape (points, 3): x and y on the page, and seconds."""
    certainty: float
    """From 0 to 1: how sure its direction and its place in the order are."""
    stations: Indices
    """The station of each point."""
    emerged: Floats
    """The time of the view by which each point was found to be written."""

    def part(self, points: slice | Indices | Mask) -> "Traced":
        """Those points alone."""
        return Traced(
            self.stroke[points], self.certainty, self.stations[points], self.emerged[points]
        )

    def then(self, later: "Traced") -> "Traced":
        """Both as one stroke."""
        return Traced(
            np.vstack((self.stroke, later.stroke)),
            max(self.certainty, later.certainty),
            np.append(self.stations, later.stations),
            np.append(self.emerged, later.emerged),
        )
