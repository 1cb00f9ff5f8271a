"""Timed pieces joined into strokes, where the pen went from one to the next without lifting."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.ink import arc_lengths
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece

_LONGEST_DETOUR = 14.0  # gauges that a pen may run through ink that is not its own
_LONGEST_SKIP = 7.0  # gauges of a gap in the ink
_LINK = 1.2  # the most that a link may cost; higher joins more


@dataclass(frozen=True)
class Link:
    """A way from the end of one piece to the start of another."""

    cost: float
    path: list[int]


def link_pieces(
    pieces: list[Piece], stations: Stations, evidence: Evidence, gauge: float
) -> list[Piece]:
    """Make the cheapest links first, at most one into and one out of each piece."""
    pieces = sorted(pieces, key=lambda piece: piece.frames.mean())
    pace = evidence.pace.seconds
    links = {}
    for one, before in enumerate(pieces):
        for other in range(max(one - 1, 0), min(one + 4, len(pieces))):
            if other != one:
                link = _weigh(before, pieces[other], stations, evidence, gauge, pace)
                if link and link.cost < _LINK:
                    links[one, other] = link
    strokes = {index: [index] for index in range(len(pieces))}  # by their first piece
    for one, other in sorted(links, key=lambda pair: links[pair].cost):
        first = next((key for key, members in strokes.items() if members[-1] == one), None)
        if first is not None and other in strokes and first != other:
            strokes[first] += strokes.pop(other)

    joined = []
    for members in strokes.values():
        stroke = pieces[members[0]]
        for one, other in pairwise(members):
            stroke = _concatenate(stroke, links[one, other].path[1:-1], pieces[other])
        joined.append(_without_false_ends(stroke))
    return joined


def _weigh(
    before: Piece, after: Piece, stations: Stations, evidence: Evidence, gauge: float, pace: float
) -> Link | None:
    left, resumed = before.frames[-1], after.frames[0]
    gap = evidence.times[resumed] - evidence.times[left]
    if not -0.4 * pace < gap < 1.3 * pace:
        return None
    path = stations.path(int(before.stations[-1]), int(after.stations[0]), _LONGEST_DETOUR * gauge)
    skipped = 0.0
    if path is None:  # a pen may skip, and ink is lost where it crosses dark print
        path = [int(before.stations[-1]), int(after.stations[0])]
        skipped = arc_lengths(stations.points[path])[-1] / gauge
        shortest = min(len(before.stations), len(after.stations)) * stations.spacing / gauge
        if skipped > min(_LONGEST_SKIP, 2 * shortest):
            return None
    reach = round(3 * gauge / stations.spacing)
    arriving = _direction(stations.points[before.stations[-reach:]])
    leaving = _direction(stations.points[after.stations[:reach]])
    turn = abs(np.angle(leaving * np.conj(arriving)))
    way = np.array(path)
    theirs = {*before.stations.tolist(), *after.stations.tolist()}
    own = np.array([station in theirs for station in path])
    unit = stations.spacing / gauge
    retraced = np.count_nonzero(own[1:-1]) * unit
    borrowed = np.count_nonzero(~own & ~stations.shared[way]) * unit
    around = np.concatenate((before.stations[-3:], way, after.stations[:3]))
    away = float(evidence.absent[around, left:resumed].min(axis=0).sum())
    # Where a pen doubles back, the two lines share ink for longer the sharper it turns.
    overlap = 1.3 + 1.5 / np.tan(np.clip(np.pi - turn, 0.25, 1.57))
    unwritten = np.count_nonzero(evidence.bare[way, resumed + 1 :].sum(axis=1) > 1.5) * unit
    straight = np.clip((1.0 - turn) / 0.5, 0, 1)
    length = arc_lengths(stations.points[way])[-1] / gauge
    cost = (
        2.0 * away * min(0.2 / pace, 1)  # the tip was seen elsewhere
        + 2.0 * max(gap / pace - 0.02 * length, 0)  # it took longer than the way needs
        + 2.5 * max(-gap / pace, 0)  # the second piece began before the first had ended
        + 0.06 * retraced
        + 0.6 * max(retraced - overlap, 0)  # it went back further than a hook would hide
        + 0.5 * unwritten  # it left no ink on its way
        + borrowed * (0.25 - 0.2 * straight)  # it ran along another stroke
        + skipped * (0.5 - 0.42 * straight * _ahead(stations.points[way], arriving))
        + 0.25 * (1 - straight)
    )
    return Link(float(cost), path)


def _ahead(gap: Floats, heading: complex) -> bool:
    return bool(abs(np.angle(_direction(gap) / heading)) < 0.6)


def _without_false_ends(stroke: Piece) -> Piece:
    """Drop a start that goes out and comes all the way back, and likewise an end."""
    for _ in range(2):
        path = stroke.stations
        back = np.flatnonzero(path == path[0])[-1]
        start = back // 2 if np.array_equal(path[: back + 1], path[back::-1]) else 0
        stroke = Piece(path[start:][::-1], stroke.frames[start:][::-1], stroke.margin)
    return stroke


def _direction(points: Floats) -> complex:
    return complex(*(points[-1] - points[0])) + 1e-9


def _concatenate(before: Piece, between: list[int], after: Piece) -> Piece:
    crossing: Indices = np.linspace(before.frames[-1], after.frames[0], len(between)).astype(int)
    frames = np.concatenate((before.frames, crossing, after.frames))
    path = np.concatenate((before.stations, np.array(between, int), after.stations))
    return Piece(path, np.maximum.accumulate(frames), before.margin + after.margin)
