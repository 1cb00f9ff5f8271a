"""Which way is up."""

from collections.abc import Sequence

import numpy as np

from inktrace.ink import turn_upright
from inktrace.text._segmenter import Segmenter, Span

TURNS = (0, 90, 180, 270)
LEAN_UPRIGHT = 2.0  # what any turn must gain over none; higher turns fewer videos
_BACKWARDS = 3.0  # for text that would run leftwards or upwards


def find_rotation(segmenter: Segmenter, spans: Sequence[Span], turns: Sequence[int]) -> int:
    """Of the clockwise `turns`, the one at which the first few characters read best."""
    if len(turns) == 1:
        return turns[0]
    centres = np.array([np.mean(segmenter.box(span), axis=0) for span in spans[:2]])

    def cost(rotation: int) -> float:
        guesses = [segmenter.guess(span, rotation) for span in spans[:3]]
        total = sum(guess.misfit + guess.distortion for guess in guesses)
        upright = turn_upright(centres, rotation)
        backwards = (upright[-1] - upright[0]).sum() < 0
        return total + LEAN_UPRIGHT * (rotation != 0) + _BACKWARDS * backwards

    return min(turns, key=cost)
