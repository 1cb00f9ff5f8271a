"""From the pen's path to strokes, with a time for every point."""

from dataclasses import dataclass, field

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.ink import Stroke
from inktrace.tracing._costs import Costs
from inktrace.tracing._history import History
from inktrace.tracing._pen import PenOdds
from inktrace.tracing._search import LIFT, Path
from inktrace.tracing._timing import time_strokes
from inktrace.tracing._tips import sightings

# Of the signs below. They are fitted by training/tracing/weights.py.
_CALIBRATION = np.array([-1.35, 0.37, 0.55, 0.6, 0.14, -0.59, -0.29, -1.77, -0.35, -0.28])
_LONGEST_FLIGHT = 2.0  # seconds that are kept of one


@dataclass(frozen=True, eq=False)
class Traced:
    """One stroke."""

    stroke: Stroke
    """Shape (points, 3): x and y on the page, and seconds."""
    certainty: float
    """From 0 to 1: the chance that it is one whole stroke, in its right direction and turn."""
    nodes: Indices
    """The node of each point."""
    frames: Indices
    """The frame by which each point was found to be written."""
    flight: Stroke = field(default_factory=lambda: np.empty((0, 3)))
    """The tip's way through the air before it, as far as it was seen."""


def strokes_of(
    path: Path, points: Floats, costs: Costs, odds: PenOdds, history: History
) -> list[Traced]:
    """In the order in which they were written."""
    runs = np.split(np.arange(len(path.nodes)), np.flatnonzero(path.nodes == LIFT))
    runs = [own for each in runs if len(own := each[path.nodes[each] != LIFT])]
    runs = [each.repeat(2) if len(each) == 1 else each for each in runs]
    strokes, lifted = [], -np.inf
    for moves, seconds in zip(runs, time_strokes(path, runs, odds), strict=True):
        nodes, frames = path.nodes[moves], path.intervals[moves]
        line = points[nodes]
        line[1:-1] = (line[:-2] + 6 * line[1:-1] + line[2:]) / 8
        certainty = 1 / (1 + np.exp(-_CALIBRATION @ signs_of(nodes, frames, costs, odds, history)))
        start = max(lifted, seconds[0] - _LONGEST_FLIGHT)
        flight, lifted = sightings(odds.tips, odds.times, start, seconds[0]), seconds[-1]
        strokes.append(Traced(np.c_[line, seconds], float(certainty), nodes, frames, flight))
    return strokes


def signs_of(
    nodes: Indices, frames: Indices, costs: Costs, odds: PenOdds, history: History
) -> Floats:
    """What a stroke's certainty is a logistic function of.

    They are 1; how much worse it would suit the frames backwards; the log odds of its landing and
    of its lift; those of the pen's being on it, and being seen there; how well a lift and a landing
    in the middle would do; the share of it that is a retrace; how long it took; and for how long
    its ink was hidden where no tip was in sight.
    """
    lasts, first, last = np.flatnonzero(np.diff(frames)), frames[0], frames[-1]
    before, after = np.s_[max(first - 3, 0) : first + 2], np.s_[max(last - 1, 0) : last + 4]
    forward, backward = (
        costs.write[frames, way].sum()
        + costs.rest[frames[lasts], way[lasts]].sum()
        + costs.land[before, way[0]].min()
        + costs.lift[after, way[-1]].min()
        for way in (nodes, nodes[::-1])
    )
    inner = frames[4:-4], nodes[4:-4]
    lifts = np.maximum.accumulate(odds.lifts[inner])
    return np.array([
        1,
        np.log1p(max(backward - forward, 0)),
        odds.lands[before, nodes[:2]].max(),
        odds.lifts[after, nodes[-2:]].max(),
        odds.passes[frames, nodes].clip(max=1).mean(),
        odds.rests[first : last + 1, nodes].max(axis=1).clip(max=0.5).mean(),
        (lifts + odds.lands[inner]).max(initial=-12),
        1 - len(np.unique(nodes)) / len(nodes),
        np.log1p(min(last - first, 6)),
        np.mean(history.hidden_for[nodes].clip(max=2) * (odds.rests[frames].max(axis=1) < 0.5)),
    ])  # fmt: skip
