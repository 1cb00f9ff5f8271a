"""What the views prove about the stations, with no help from the tip."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._arrays import so_far, to_come
from inktrace.tracing._evidence import Evidence

_PAPER, _INK = 0.8, 1.5  # clear sights that prove each; a pen passes for ink more often


@dataclass(frozen=True)
class Sights:
    """One value for each station."""

    bare_at: Floats
    """The last time that it was paper, or minus infinity."""
    shown_at: Floats
    """The first time after that at which it was ink."""
    stays: Mask
    """Whether it is well seen as ink, and seldom as paper, from some view to the last."""

    @classmethod
    def of(cls, evidence: Evidence, stations: Indices | slice = slice(None)) -> Self:
        """A pen that passes over bare paper does not count as its ink."""
        bare, inked, times = evidence.bare[:, stations], evidence.inked[:, stations], evidence.times
        lead, still = so_far(bare - inked), to_come(inked)
        before = times[:, None] <= np.where(
            lead.max(axis=0) > 0, times[lead.argmax(axis=0)], -np.inf
        )
        return cls(
            np.append(-np.inf, times)[(to_come(bare * before) >= _PAPER).sum(axis=0)],
            times.take((so_far(inked * ~before) < _INK).sum(axis=0), mode="clip"),
            np.logical_or.reduce((still >= 2 * _INK) & (still > 2 * to_come(bare))),
        )


def as_shown(line: Indices, shown_at: Floats) -> Indices:
    """From the end that showed sooner. There is a time for each of its stations."""
    return line[::-1] if (shown_at - shown_at[0]) @ np.linspace(-1, 1, len(line)) < 0 else line
