"""The runs of strokes that are worth a closer look, going by the network alone."""

from collections.abc import Sequence

import numpy as np

from inktrace.text._lattice import run_cost
from inktrace.text._prices import Prices
from inktrace.text._run_shapes import RunShapes
from inktrace.text._runs import Geometry, Run

_EACH_RUN, _SIGN, _SKIP = 1.0, 3.0, 9.0  # to be a character, a column's sign, or left out
_MARGIN = 9.0  # behind the best way; higher is slower and more thorough


def promising_runs(
    runs: Sequence[Run], first: int, geometry: Geometry, shapes: RunShapes, prices: Prices
) -> list[Run]:
    """Those on a nearly best way from stroke `first` to the end."""
    costs = [
        _EACH_RUN + run_cost(run, junk, junk, geometry, prices)
        for run, (_, junk) in zip(runs, shapes.glance(runs), strict=True)
    ]
    # The network knows no bracket that a column has turned.
    costs = [min(c, _SIGN) if geometry.sideways(r) else c for r, c in zip(runs, costs, strict=True)]
    steps = [(run.start, run.stop, cost) for run, cost in zip(runs, costs, strict=True)]
    steps = sorted(steps + [(at, at + 1, _SKIP) for at in range(first, len(geometry))])
    before, after = np.full((2, len(geometry) + 1), np.inf).tolist()
    before[first] = after[-1] = 0.0
    for start, stop, cost in steps:
        before[stop] = min(before[stop], before[start] + cost)
    for start, stop, cost in reversed(steps):
        after[start] = min(after[start], after[stop] + cost)
    return [
        run
        for run, cost in zip(runs, costs, strict=True)
        if before[run.start] + cost + after[run.stop] < before[-1] + _MARGIN
    ]
