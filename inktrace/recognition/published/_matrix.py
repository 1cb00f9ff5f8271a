"""What the searches on a table of stroke distances have in common."""

import warnings
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

Costs: TypeAlias = Floats
"""Shape (input strokes, reference strokes): the papers' δ(k, l)."""
Order: TypeAlias = Ints
"""For each input stroke its reference stroke, counted from 0: the papers' l(k)."""

NEVER = 1e300
"""Stands for infinity, which kernels must not meet."""
MOST_STROKES = 63
"""A set of strokes is one 64-bit integer. No standard form has more than 33."""


def total(costs: Costs, order: Order) -> float:
    """The character distance: the sum of δ(k, l(k))."""
    return float(costs[np.arange(len(order)), order].sum())


def warn_of_beam(limit: str) -> None:
    """Say that an exact search gave way. One place and one text a limit, so it is shown once."""
    message = f"{limit}; a beam search took over, which may miss the best match"
    warnings.warn(message, RuntimeWarning, stacklevel=1)
