"""Whether a row is text at all. Any script or sketch has shapes that pass for characters.

A small network gives each character of the row a vote, going by its `Clues`. `training/judge.py`
fits it to imitated text, other scripts and drawings.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from inktrace.picture import Floats

Judge: TypeAlias = Callable[[Floats], float]
"""From the table of a row's clues to the log odds that it is text."""

JUDGE = Path(__file__).with_name("data") / "judge.npz"


def text_odds(clues: Floats) -> float:
    """The shipped `Judge`."""
    weights = _weights()
    hidden = np.maximum(clues @ weights["hidden"] + weights["bias"], 0)
    # The characters of one row have one writer, so their votes are far from independent.
    return float((hidden @ weights["vote"]).sum() / np.sqrt(len(clues)) + weights["prior"])


@cache
def _weights() -> dict[str, Floats]:
    with np.load(JUDGE) as saved:
        return dict(saved)
