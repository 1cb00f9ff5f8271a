"""Pen lifts where one stroke ends on the very spot at which the next begins.

A pause is not a lift: writers rest at corners. A resting pen keeps its look, though, while a
lifted one leaves the line, or parts from its shadow, before it comes down again.
"""

from dataclasses import dataclass

import numpy as np

from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations, turning
from inktrace.tracing._timing import Piece

_SPOT = 0.9  # gauges each way that count as one spot
_FROM_THE_ENDS = 2.5  # gauges; a pause nearer an end is the landing or the lift itself
_SHADED = 12  # spots that a nib may cover
_SHORTEST_PAUSE = 0.3  # of a typical stroke's time
_LEAST_SECONDS = 0.09
_DIP = 0.22  # in the tip's fit, from before and after a lift; lower splits more
_SLOWEST = 0.8  # seconds a stroke; slower writing is a brush's, which changes its look at rest


@dataclass(frozen=True)
class Pause:
    """A stay on one spot inside a stroke."""

    point: int
    """The index of the first point after it."""
    lifted: bool
    """Whether the pen was seen to leave the paper."""


def find_pauses(stroke: Piece, stations: Stations, evidence: Evidence, gauge: float) -> list[Pause]:
    """The pauses of a stroke, in order."""
    spot = max(round(_SPOT * gauge / stations.spacing), 1)
    apart = max(round(_FROM_THE_ENDS * gauge / stations.spacing), spot)
    places = np.arange(apart, len(stroke.frames) - apart)
    stays = np.diff(evidence.times[stroke.frames[[places - spot, places + spot]]], axis=0)[0]
    least = max(_SHORTEST_PAUSE * evidence.pace.seconds, _LEAST_SECONDS)
    bends, _ = turning(stations.points[stroke.stations], 2 * spot)
    brisk = evidence.pace.seconds < _SLOWEST
    pauses: dict[int, bool] = {}
    taken: list[int] = []
    for place in places[np.argsort(-stays, kind="stable")][: np.count_nonzero(stays > least)]:
        if any(abs(place - other) < apart + spot for other in taken):
            continue
        taken.append(place)
        frames = stroke.frames[place - spot : place + spot + 1]
        away = np.hypot(*(stations.points - stations.points[stroke.stations[place]]).T)
        fits = evidence.fit[away < 1.5 * gauge, max(frames[0] - 1, 0) : frames[-1] + 1].max(axis=0)
        level = np.minimum(np.maximum.accumulate(fits), np.maximum.accumulate(fits[::-1])[::-1])
        lifted = bool(((level - fits > _DIP) & (level > 0.55)).any())
        long = bool(np.ptp(evidence.times[frames]) > 1.3 * least)
        point = int(place - spot + 1 + np.diff(frames).argmax())
        # Ink under a waiting nib seems written already, so a corner just before is the real spot.
        before = np.arange(max(point - _SHADED * spot, apart), point + 1)
        corner = before[bends[before].argmax()] if len(before) else point
        if bends[corner] > 0.9 and not lifted:
            point = int(corner)
        pauses.setdefault(point, lifted and long and brisk)
    return [Pause(*pause) for pause in sorted(pauses.items())]


def split_at_lifts(
    stroke: Piece, stations: Stations, evidence: Evidence, gauge: float
) -> list[Piece]:
    """The stroke in as many parts as the pen was put down."""
    cuts = [each.point for each in find_pauses(stroke, stations, evidence, gauge) if each.lifted]
    parts = zip(np.split(stroke.stations, cuts), np.split(stroke.frames, cuts), strict=True)
    return [Piece(path, frames, stroke.margin / (len(cuts) + 1)) for path, frames in parts]
