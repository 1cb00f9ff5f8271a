"""Stubs: the end of a stroke, told apart from the rest because the pen hid it or faked it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_STUB, _SHARE = 4, 0.35  # stations in one, and their share of the stroke's, at the most
_STRAIGHT = 0.6  # radians by which the line may bend where they meet; higher swallows dots


def mend(strokes: Sequence[Traced], stations: Stations) -> list[Traced]:
    """Give each stub to the stroke whose line it continues. No writer places a dot just so."""
    mended = list(strokes)
    for stub in (each for each in strokes if len(np.unique(each.stations)) <= _STUB):
        joined = (
            (index, _extended(each, stub, stations))
            for index, each in enumerate(mended)
            if len(np.unique(stub.stations)) <= _SHARE * len(each.stations) and each is not stub
        )
        for index, longer in joined:
            if longer is not None and stub in mended:
                mended[index] = longer
                mended.remove(stub)
                break
    return mended


def _extended(stroke: Traced, stub: Traced, stations: Stations) -> Traced | None:
    """The stroke with the stub, which takes the time of the end that it lies at."""
    for end, way in product((0, -1), (1, -1)):
        at, added = stroke.stations[end], stub.stations[::way]
        steps = stations.steps[stations.first_step[at] : stations.first_step[at + 1]]
        meeting = [at, added[0]]
        smooth = not stations.shared[meeting].any() and stations.bends[meeting].max() < _STRAIGHT
        # A step from one free end to another crosses bare paper.
        abuts = added[0] == at or (added[0] in steps and not stations.ends[meeting].all())
        if abuts and smooth:
            # They go in at the start in reverse, so that the stub's far end comes first.
            added = added[~np.isin(added, stroke.stations)][:: 1 if end else -1]
            place = len(stroke.stations) if end else 0
            points = np.insert(stations.points[added], 2, stroke.stroke[end, 2], axis=1)
            return replace(
                stroke,
                stroke=np.insert(stroke.stroke, place, points, axis=0),
                stations=np.insert(stroke.stations, place, added),
                emerged=np.insert(stroke.emerged, place, np.full(len(added), stroke.emerged[end])),
            )
    return None
