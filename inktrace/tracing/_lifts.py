"""Pen lifts where one stroke ends on the very spot at which the next begins.

A pause is not a lift: writers rest at corners. A resting pen keeps its look, though, while a
lifted one leaves the line, or parts from its shadow, before it comes down again.
"""

import numpy as np

from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece

_SHORTEST_LIFT = 0.4  # of a typical stroke's time, and at least...
_LEAST_SECONDS = 0.09
_QUICK = 0.4  # seconds a stroke; slower writing needs a deeper dip, as a brush bends when it rests
_DIP = 0.22  # in the tip's fit, from before and after the lift; lower splits more


def split_at_lifts(
    stroke: Piece, stations: Stations, evidence: Evidence, width: float
) -> list[Piece]:
    """The stroke in as many parts as the pen was put down."""
    spot, least = (
        max(round(0.75 * width / stations.spacing), 1),
        round(2.5 * width / stations.spacing),
    )
    places = np.arange(max(least, spot), len(stroke.frames) - max(least, spot))
    arrived, left = stroke.frames[places - spot], stroke.frames[places + spot]
    stays = evidence.times[left] - evidence.times[arrived]
    long = np.flatnonzero(stays > max(_SHORTEST_LIFT * evidence.pace.seconds, _LEAST_SECONDS))
    for i in long[np.argsort(-stays[long], kind="stable")]:
        near = (
            np.hypot(*(stations.points - stations.points[stroke.stations[places[i]]]).T)
            < 1.5 * width
        )
        fits = evidence.fit[near, max(arrived[i] - 1, 0) : left[i] + 1].max(axis=0)
        level = np.minimum(np.maximum.accumulate(fits), np.maximum.accumulate(fits[::-1])[::-1])
        if ((level - fits > _DIP * max(evidence.pace.seconds / _QUICK, 1)) & (level > 0.55)).any():
            around = stroke.frames[places[i] - spot : places[i] + spot + 1]
            cut = places[i] - spot + 1 + int(np.diff(around).argmax())
            parts = (
                Piece(stroke.stations[part], stroke.frames[part], stroke.margin / 2)
                for part in (slice(cut), slice(cut, None))
            )
            return [
                each for part in parts for each in split_at_lifts(part, stations, evidence, width)
            ]
    return [stroke]
