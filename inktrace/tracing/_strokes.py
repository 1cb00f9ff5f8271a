"""From the pen's path to strokes, with a time for every point."""

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.tracing._costs import Costs
from inktrace.tracing._search import LIFT, Path
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_ENOUGH_VIEWS = 3  # of the pen in mid-stroke, for the lead to count in full
_SURE_MARGIN = 6.5  # the lead over the opposite direction at which certainty is 1 - 1/e


def strokes_of(path: Path, stations: Stations, costs: Costs, times: Floats) -> list[Traced]:
    """In the order in which they were written."""
    seconds, strokes = _times(path, times), []
    for moves in np.split(np.arange(len(path.stations)), np.flatnonzero(path.stations == LIFT)):
        moves = moves[path.stations[moves] != LIFT]
        if not len(moves):
            continue
        moves = moves.repeat(2) if len(moves) == 1 else moves
        visited, intervals = path.stations[moves], path.intervals[moves]
        points = stations.points[visited]
        points[1:-1] = (points[:-2] + 4 * points[1:-1] + points[2:]) / 6
        stroke = np.column_stack((points, seconds[moves]))
        certainty = _certainty(visited, intervals, costs)
        strokes.append(Traced(stroke, certainty, visited, times[intervals]))
    return strokes


def _times(path: Path, times: Floats) -> Floats:
    """The moves of an interval share it evenly."""
    first, stop = (
        np.searchsorted(path.intervals, path.intervals, side) for side in ("left", "right")
    )
    share = (np.arange(len(first)) - first + 1) / (stop - first)
    return np.interp(path.intervals - 1 + share, np.arange(len(times)), times)


def _certainty(visited: Indices, intervals: Indices, costs: Costs) -> float:
    """By how much worse the same ink suits the same time if it is written backwards."""
    lasts = np.flatnonzero(np.diff(intervals))
    forward, backward = (
        costs.write[intervals, way].sum() + costs.rest[intervals[lasts], way[lasts]].sum()
        for way in (visited, visited[::-1])
    )
    # One view in mid-stroke may mistake the tip, however clearly it speaks; several seldom all do.
    views = min(len(lasts), _ENOUGH_VIEWS)
    return float(1 - np.exp(-max(backward - forward, 0) * views / _ENOUGH_VIEWS / _SURE_MARGIN))
