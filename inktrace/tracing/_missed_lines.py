"""Lines that came among the strokes while the tip was lost.

The ink itself proves them: it was seen as paper, then as ink, and it stays. Only the turn of each
is guessed, so they have no certainty.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import extent
from inktrace.tracing._arrays import from_tips
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._graph import Graph
from inktrace.tracing._sights import Sights, as_shown
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published import chained

_APART = 1.2  # spacings from every stroke
_SHORTEST = 7  # stations; shorter ones are mostly the ends and spurs of strokes
_PROVEN = 0.8  # of a line's stations
_BESIDE = 0.4  # of the largest stroke: how far from the strokes a line may lie
_FAINTEST = 0.4  # of the darkness of the strokes
_ADJOINS, _SMOOTH = 3.5, 1.0  # spacings and radians to a stroke's end; higher joins more to it
_AT_ONCE = 0.15  # seconds to that stroke, likewise
_IN_THE_AIR = 0.02  # seconds that are left before and after it


def with_missed_lines(
    strokes: Sequence[Traced], graph: Graph, stations: Stations, evidence: Evidence
) -> list[Traced]:
    """Each is put into the longest pause while it may have been written.

    One that runs smoothly into the stroke before or after that pause is a part of it.
    """
    whole = list(strokes)
    if not whole:
        return whole
    own = np.concatenate([each.stations for each in strokes])
    away = np.abs(from_tips(stations.points[own], stations.points)).min(axis=0)
    reach = _BESIDE * max(extent([each.stroke]) for each in strokes)
    faintest = _FAINTEST * np.median(evidence.darkness[own])
    lines = [
        line
        for line in _runs(graph, stations, away > _APART * stations.spacing + stations.swell)
        if away[line].min() < reach and np.median(evidence.darkness[line]) > faintest
    ]
    for line in lines:
        sights = Sights.of(evidence, line)
        proven = sights.stays & np.isfinite(sights.bare_at) & (stations.swell[line] == 0)
        if proven.mean() > _PROVEN:
            _insert(whole, line, sights, stations, evidence.times)
    return whole


def _runs(graph: Graph, stations: Stations, free: Mask) -> Iterator[Indices]:
    for line in chained(graph, stations):
        runs = np.split(line, np.flatnonzero(np.diff(free[line])) + 1)
        yield from (run for run in runs if free[run[0]] and len(run) >= _SHORTEST)


def _insert(
    strokes: list[Traced], line: Indices, sights: Sights, stations: Stations, times: Floats
) -> None:
    ends = [times[0], *(time for each in strokes for time in each.stroke[[0, -1], 2]), times[-1]]
    pauses = np.add(np.reshape(ends, (-1, 2)), (_IN_THE_AIR, -_IN_THE_AIR))
    earliest = np.percentile(sights.bare_at, 25, method="higher")
    latest = np.percentile(sights.shown_at, 75)
    shared = np.minimum(pauses[:, 1], latest) - np.maximum(pauses[:, 0], earliest)
    place = int(shared.argmax())
    if shared[place] <= 0:
        return
    start, stop = pauses[place].clip(earliest, latest)
    way, own = as_shown(line, sights.shown_at), np.linspace(start, stop, len(line))
    both = [
        Traced(np.column_stack((stations.points[each], own)), 0.0, each, own)
        for each in (way, way[::-1])
    ]
    may_lead = place < len(strokes) and stop > pauses[place, 1] - _AT_ONCE
    may_follow = place > 0 and start < pauses[place, 0] + _AT_ONCE
    for missed in both:
        if may_lead and _runs_into(missed, strokes[place], stations):
            strokes[place] = missed.then(strokes[place])
            return
        if may_follow and _runs_into(strokes[place - 1], missed, stations):
            strokes[place - 1] = strokes[place - 1].then(missed)
            return
    if place:  # before the first stroke, a pale hand may only have uncovered print
        strokes.insert(place, both[0])


def _runs_into(first: Traced, second: Traced, stations: Stations) -> bool:
    last, next_ = (
        stations.points[each] @ (1, 1j) for each in (first.stations[-3:], second.stations[:3])
    )
    turn = np.angle((next_[-1] - next_[0]) * np.conj(last[-1] - last[0]))
    return bool(abs(next_[0] - last[-1]) < _ADJOINS * stations.spacing and abs(turn) < _SMOOTH)
