"""The default tracer: from timed pieces of the skeleton to whole strokes."""

from dataclasses import replace

import numpy as np

from inktrace.tracing._evidence import Evidence
from inktrace.tracing._extending import extend_into_ink
from inktrace.tracing._lifts import find_pauses, split_at_lifts
from inktrace.tracing._linking import link_pieces
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece
from inktrace.tracing._traced import Traced

_SHORTEST_TWIG = 1.0  # gauges outside a fork; lower keeps more bumps as strokes
_SHORT = 3.5  # gauges; a shorter stroke needs a time of its own, and half of it the tip
_VISITED = 0.3  # the belief in the tip that is such a sight; lower keeps more specks
_FOLLOWED = 0.3  # the share of a doubtful mark that the tip must be seen on; lower admits print
_MOMENT = 0.1  # seconds each way
_CROWD = 4  # strokes at one moment; higher admits more that no pen could have made
_SURE_MARGIN = 1.5  # the lead over the opposite direction at which certainty is 1 - 1/e


def assemble_strokes(reference: Reference, stations: Stations, evidence: Evidence) -> list[Traced]:
    """Keep the pieces that the pen wrote, link them, and follow their ends into other ink."""
    gauge = stations.gauge
    cores = (_core(piece, stations, evidence, gauge) for piece in evidence.pieces)
    written = [core for core in cores if core and _is_written(core, reference, stations, evidence)]
    linked = link_pieces(written, stations, evidence, gauge)
    strokes = [
        extend_into_ink(part, stations, evidence, gauge)
        for stroke in linked
        if not _is_speck(stroke, linked, stations, evidence, gauge)
        for part in split_at_lifts(stroke, stations, evidence, gauge)
    ]
    # Marks that come all at once were not written: the sheet was swapped, or a light came on.
    middles = np.array([evidence.times[stroke.frames].mean() for stroke in strokes])
    crowds = (np.abs(middles[:, None] - middles) < _MOMENT).sum(axis=1)
    return [
        _finish(stroke, reference, stations, evidence)
        for stroke, crowd in zip(strokes, crowds, strict=True)
        if crowd < _CROWD
    ]


def _core(piece: Piece, stations: Stations, evidence: Evidence, gauge: float) -> Piece | None:
    """The piece without its ends in forks, whose ink and times may be another stroke's."""
    own = ~stations.shared[piece.stations]
    if len(own) * stations.spacing > 2.5 * gauge:
        before = np.arange(len(evidence.times)) < piece.frames[:, None]
        own |= (evidence.inked[piece.stations] * before).sum(axis=1) < 1
    if not own.any():
        return None
    span = slice(own.argmax(), len(own) - own[::-1].argmax())
    return replace(piece, stations=piece.stations[span], frames=piece.frames[span])


def _is_written(piece: Piece, reference: Reference, stations: Stations, evidence: Evidence) -> bool:
    """A mark must be seen to turn from paper to ink, or else the tip to run along it.

    Otherwise it is print that the hand hid from the start, or a shadow caught in passing.
    """
    if piece.frames[-1] >= len(evidence.times):
        return False
    never_bare = np.mean(evidence.bare[piece.stations, : piece.frames[-1]].sum(axis=1) < 0.5)
    glimpsed = np.mean(evidence.inked[piece.stations, piece.frames[0] :].sum(axis=1) < 2)
    doubtful = reference.doubtful_at(stations.points[piece.stations]).mean()
    if max(doubtful, never_bare) < 0.6 and glimpsed < 0.85:
        return True
    moves = np.flatnonzero(np.diff(piece.frames))
    followed = evidence.tip[piece.stations[moves], piece.frames[moves]].sum()
    needed = max(1.5, _FOLLOWED * len(piece.stations) / evidence.pace.stride)
    return bool(followed > needed * (0.5 + 0.5 * never_bare))


def _is_speck(
    stroke: Piece, strokes: list[Piece], stations: Stations, evidence: Evidence, gauge: float
) -> bool:
    """A bump of the skeleton, a drip or a grain of noise: short, and never visited on its own."""
    length = len(stroke.stations) * stations.spacing / gauge
    if length > _SHORT:
        return False
    ends = stroke.stations[[0, -1]]
    attached = any(stations.shared[other] for end in ends for other in stations.neighbours[end])
    if attached and length < _SHORTEST_TWIG:
        return True
    frames = np.arange(max(stroke.frames[0] - 2, 0), stroke.frames[-1] + 1)
    for other in strokes:
        if len(other.stations) > len(stroke.stations):  # the pen was busy with that one
            frames = frames[(frames < other.frames[0] - 1) | (frames > other.frames[-1])]
    if length > _SHORT / 2:
        return attached and not len(frames)
    return bool(evidence.tip[np.ix_(stroke.stations, frames)].max(initial=0) < _VISITED)


def _finish(stroke: Piece, reference: Reference, stations: Stations, evidence: Evidence) -> Traced:
    """Give each point a time: the pen is at the last station of a frame when that frame is shot."""
    emerged = evidence.times[stroke.frames]
    lasts = np.flatnonzero(np.diff(stroke.frames, append=-1))
    began = max(emerged[0] - evidence.pace.interval, evidence.times[0])
    seconds = np.interp(np.arange(len(emerged)), [-1, *lasts], [began, *emerged[lasts]])
    points = np.column_stack((stations.points[stroke.stations] + reference.origin, seconds))
    certainty = 1 - float(np.exp(-stroke.margin / _SURE_MARGIN))
    pauses = find_pauses(stroke, stations, evidence, stations.gauge)
    return Traced(points, certainty, stroke.stations, emerged, tuple(each.point for each in pauses))
