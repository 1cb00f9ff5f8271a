"""What a tracer hands back."""

from dataclasses import dataclass

from inktrace._pixels import Floats, Indices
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
