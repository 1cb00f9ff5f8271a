"""How fast and which way this writer writes: the units in which the tracer judges time."""

from dataclasses import dataclass

import numpy as np

from inktrace._pixels import Floats
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece

_QUICKEST = 0.15  # seconds for a stroke; a few quick dots must not set the pace


@dataclass(frozen=True)
class Pace:
    """Of a typical stroke."""

    seconds: float
    interval: float
    """Seconds from one frame to the next."""
    stride: float
    """Stations in a frame."""
    drift: complex = 0j
    """The mean direction of all the strokes, as x + iy of length at most 1."""


def guess_pace(bounds: Floats, stations: Stations, times: Floats, interval: float) -> Pace:
    """Before any stroke is timed: the pen is down for about half of the time that all take."""
    earliest = times[bounds[:, :-1].argmin(axis=1)] if len(bounds) else times
    seconds = max(float(np.ptp(np.percentile(earliest, (3, 97)))) / len(stations.lines) / 2, 0.25)
    frames = max(seconds / interval, 1)
    return Pace(seconds, interval, float(stations.typical_length / stations.spacing / frames))


def measure_pace(pieces: list[Piece], stations: Stations, before: Pace, times: Floats) -> Pace:
    """The pace of the median station's piece."""
    if not pieces:
        return before
    spans = np.array([np.minimum(each.frames[[0, -1]], len(times) - 1) for each in pieces])
    lengths = np.array([len(each.frames) for each in pieces])
    seconds = np.median(np.repeat(np.diff(times[spans])[:, 0], lengths))
    stride = np.median(np.repeat(lengths / (np.diff(spans)[:, 0] + 1), lengths))
    moved = sum(np.diff(stations.points[each.stations[[0, -1]]] @ (1, 1j))[0] for each in pieces)
    # A few strokes show no habit: a lone one would only vote for itself.
    drift = moved / (lengths.sum() * stations.spacing) * min((len(pieces) - 1) / 4, 1)
    return Pace(max(float(seconds), _QUICKEST), before.interval, float(stride), complex(drift))
