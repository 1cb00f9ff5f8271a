"""What every recogniser looks like to the rest of inktrace."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from inktrace.ink import Candidate, Stroke


class Engine(Protocol):
    """A recogniser, built for one set of templates."""

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        """At most `top` different characters, best first; none if the method does not apply.

        There is at least one stroke. Each is finite, upright, of shape (points, 2) with at least
        one point, and in any scale and origin.
        """
        ...


class Shortlist(Protocol):
    """A quick first stage, which spares an engine from looking at every template."""

    def __call__(
        self, strokes: Sequence[Stroke], count: int, among: NDArray[np.bool_] | None = None
    ) -> NDArray[np.intp]:
        """The indices of at most `count` templates, best first, of those that `among` marks."""
        ...
