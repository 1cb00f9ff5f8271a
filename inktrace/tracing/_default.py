"""The default tracer: time bounds and the pen's tip, on the skeleton of the finished ink."""

from dataclasses import replace

import numpy as np

from inktrace.tracing._evidence import Evidence
from inktrace.tracing._linking import link_pieces
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced


def assemble_strokes(reference: Reference, stations: Stations, evidence: Evidence) -> list[Traced]:
    cores = [_core(piece, stations) for piece in evidence.pieces]
    written = [p for p in cores if p and _written(p, reference, stations, evidence)]
    if not written:
        return []
    linked = link_pieces(written, stations, evidence, reference.width)
    linked = [p for p in linked if not _stub(p, stations, reference.width)]
    return [
        Traced(
            np.column_stack(
                (stations.points[p.stations] + reference.origin, evidence.times[p.frames])
            ),
            min(p.margin / 2, 1),
            p.stations,
            evidence.times[p.frames],
        )
        for p in linked
    ]


def _core(piece, stations):
    own = np.flatnonzero(~stations.shared[piece.stations])
    if not len(own):
        return None
    span = slice(own[0], own[-1] + 1)
    return replace(piece, stations=piece.stations[span], frames=piece.frames[span])


def _written(piece, reference, stations, evidence):
    if piece.frames[-1] >= len(evidence.times):
        return False
    x, y = np.rint(stations.points[piece.stations]).astype(int).T
    doubtful = reference.doubtful[y, x] & (evidence.bare[piece.stations].sum(axis=1) < 1.5)
    if doubtful.mean() > 0.6:
        span = slice(max(piece.frames[0] - 1, 0), piece.frames[-1] + 1)
        tip = evidence.tip[piece.stations, span]
        return tip.max(axis=0).sum() > 1.5 + 0.04 * len(x) and len(np.unique(piece.frames)) > 2
    return True


def _stub(piece, stations, width):
    attached = any(
        stations.shared[n] for s in piece.stations[[0, -1]] for n in stations.neighbours[s]
    )
    return attached and len(piece.stations) * stations.spacing < 1.0 * width
