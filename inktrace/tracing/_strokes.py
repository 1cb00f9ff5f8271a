"""From the pen's path to strokes, with a time for every point."""

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.tracing._costs import Costs
from inktrace.tracing._search import LIFT, Path
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_DWELT = 0.15  # the most certainty for a stroke in the middle of which the pen may have lifted
_SURE_MARGIN = 3.0  # the lead over the opposite direction at which certainty is 1 - 1/e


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
    sure = float(1 - np.exp(-max(backward - forward, 0) / _SURE_MARGIN))
    # Where the pen dwelt for as long as a lift takes, the stroke may have been two.
    inner = np.arange(intervals[0] + 1, intervals[-1])
    slow = np.bincount(intervals, minlength=intervals[-1] + 1)[inner] < 1.5 * costs.busy[inner]
    dwelt = np.bincount(np.cumsum(~slow), costs.flight[inner] * slow)[1:-1]
    return min(sure, _DWELT) if dwelt.max(initial=0) >= 1 else sure
