"""The ends of a stroke that lie inside other ink, where only the tip shows the pen's way."""

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.ink import arc_lengths
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece

_SEEN = 0.3  # the belief in the tip that is followed; lower extends more
_CROOKED = 1.15  # the most that the way may be longer than a straight line
_STRAIGHT = 0.7  # radians that the way may turn from the stroke's own; higher extends more


def extend_into_ink(piece: Piece, stations: Stations, evidence: Evidence, gauge: float) -> Piece:
    """Carry both ends on while the tip goes straight on over ink, or else to the fork's middle."""
    head, head_frames = _onward(
        piece.stations[::-1], piece.frames[0], -1, stations, evidence, gauge
    )
    tail, tail_frames = _onward(piece.stations, piece.frames[-1], 1, stations, evidence, gauge)
    path = np.array([*head[::-1], *piece.stations, *tail])
    return Piece(path, np.array([*head_frames[::-1], *piece.frames, *tail_frames]), piece.margin)


def _onward(
    own: Indices, frame: int, way: int, stations: Stations, evidence: Evidence, gauge: float
) -> tuple[list[int], list[int]]:
    """The stations after the last of `own`, and their frames; `way` is -1 to go back in time."""
    points, reach = stations.points, round(3 * gauge / stations.spacing)
    heading = points[own[-1]] - points[own[-reach:][0]]
    path, frames = [int(own[-1])], [frame]
    longest = (3 * evidence.pace.stride + reach) * stations.spacing
    for at in range(frame if way > 0 else frame - 1, len(evidence.times) if way > 0 else -1, way):
        tip = int(evidence.tip[:, at].argmax())
        if tip in own[-reach:] and at == (frame if way > 0 else frame - 1):
            continue  # the first frame may catch the tip just short of the end
        found = stations.path(path[-1], tip, longest) if evidence.tip[tip, at] > _SEEN else None
        if not found or len(found) < 2 or not _ahead(points[tip] - points[path[-1]], heading):
            break
        if (
            arc_lengths(points[found])[-1]
            > _CROOKED * np.hypot(*(points[tip] - points[path[-1]])) + stations.spacing
        ):
            break
        if evidence.bare[found[1:], at : at + 6].mean() > 0.3:
            break  # another stroke inks that way later
        path += found[1:]
        frames += [at] * (len(found) - 1)
    rest = _into_fork(np.array([*own, *path[1:]]), heading, stations)
    return path[1:] + rest, frames[1:] + frames[-1:] * len(rest)


def _into_fork(own: Indices, heading: Floats, stations: Stations) -> list[int]:
    """The stations from the stroke's end to the middle of the fork that it stops short of."""
    path = [int(own[-1])]
    while len(stations.neighbours[path[-1]]) < 3:
        onward = [e for e in stations.neighbours[path[-1]] if e not in path and e not in own]
        if not onward or not stations.shared[onward[0]]:
            return path[1:]
        if (
            stations.points[onward[0]] - stations.points[path[-1]]
        ) @ heading < 0.4 * stations.spacing * np.hypot(*heading):
            return path[1:]  # this is another arm, leading out of the fork
        path.append(onward[0])
    # A wide fork has its arms' ends spread around its middle.
    ends = [end for end in stations.neighbours[path[-1]] if abs(end - path[-1]) > 1]
    steps = stations.points[ends] - stations.points[path[-1]]
    beyond = [
        (step @ heading, end)
        for step, end in zip(steps, ends, strict=True)
        if _ahead(step, heading)
    ]
    return path[1:] + [end for _, end in sorted(beyond)[:1]]


def _ahead(step: Floats, heading: Floats) -> bool:
    return bool(step @ heading > np.cos(_STRAIGHT) * np.hypot(*step) * np.hypot(*heading))
