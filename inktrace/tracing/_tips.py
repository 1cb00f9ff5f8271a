"""Where the pen's tip was seen, on the paper or above it. Each is a row of x, y and a chance."""

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import Stroke, arc_lengths, project, resample
from inktrace.tracing._nodes import Nodes

SEEN = 0.3
"""The chance from which a tip is believed."""
_AROUND = np.indices((3, 3)).reshape(2, -1) - 1
_ASTRAY = 1.3  # spacings from any node
_TOO_FAR = 25  # spacings that no pen goes from one frame to the next


def tips_in(maps: Floats, to_page: Floats) -> Floats:
    """The likeliest in each of the pen network's maps of the tip, to a part of a cell."""
    inner = maps[:, 1:-1, 1:-1]
    peaks = np.unravel_index(inner.reshape(len(maps), -1).argmax(axis=1), inner.shape[1:])
    y, x = np.array(peaks)[..., None] + 1 + _AROUND[:, None]
    chances = 1 / (1 + np.exp(-maps[np.arange(len(maps))[:, None], y, x].clip(-20, 20)))
    places = np.column_stack([np.average(each, axis=1, weights=chances) for each in (x, y)])
    return np.column_stack((project(to_page, places), chances.max(axis=1)))


def sightings(tips: Floats, times: Floats, start: float, stop: float) -> Stroke:
    """Rows of x, y and seconds, for the frames between two times that show the tip."""
    chosen = (tips[:, 2] > SEEN) & (times > start) & (times < stop)
    return np.column_stack((tips[chosen, :2], times[chosen]))


def detours(tips: Floats, nodes: Nodes) -> list[Floats]:
    """The ways by which the tip left the nodes and came back. A faint line may lie along one.

    Each has a point on the nodes at either end.
    """
    seen, found = np.flatnonzero(tips[:, 2] > SEEN), []
    steps = np.hypot(*np.diff(tips[seen, :2], axis=0).T) / nodes.spacing
    for run in np.split(seen, np.flatnonzero((np.diff(seen) > 2) | (steps > _TOO_FAR)) + 1):
        if len(run) < 2:
            continue
        way = resample(tips[run, :2], round(arc_lengths(tips[run, :2])[-1] / nodes.spacing) + 2)
        near = np.flatnonzero(nodes.nearest(way)[1] < _ASTRAY * nodes.spacing)
        found += [way[near[i] : near[i + 1] + 1] for i in np.flatnonzero(np.diff(near) > 1)]
    return found
