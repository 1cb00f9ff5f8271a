"""One pass through the film, and the times that its evidence gives to the skeleton."""

from dataclasses import dataclass

import numpy as np

from inktrace.capture._film import Film
from inktrace.capture._pixels import Floats
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece, fit_pieces
from inktrace.tracing._tip import Watcher, portrait_fit, presence, wedge_fit
from inktrace.tracing._visibility import Lookouts, bound_costs

_ROUNDS = 2  # of drawing the pen's portrait and timing the strokes with it
_SIGHTS_PER_SECOND = 30.0  # faster frames repeat each other's mistakes, so each counts for less


@dataclass(frozen=True)
class Evidence:
    """What the film shows at each station. The tables have shape (stations, frames)."""

    times: Floats
    bare: Floats
    inked: Floats
    tip: Floats
    absent: Floats
    """The belief that the tip is not at the station."""
    pieces: list[Piece]


def weigh_evidence(film: Film, reference: Reference, stations: Stations) -> Evidence:
    """Watch the stations through the film, then time them and learn the pen by turns."""
    lookouts, watcher = Lookouts(reference, stations.points), Watcher(reference, stations.points)
    sights = []
    for frame, solid in film.play(reference.box):
        sights.append(lookouts.observe(frame, solid))
        watcher.watch(frame)
    bare, inked, alone = np.stack(sights, axis=-1)
    views, times = watcher.views(), film.times
    weight = min(float(np.median(np.diff(times))) * _SIGHTS_PER_SECOND, 1.0)
    bounds = bound_costs(bare, inked * ~stations.shared[:, None]) * weight

    likely = np.exp(-2 * np.minimum(bounds[:, 1:], bounds[:, :-1])) * ~stations.shared[:, None]
    likely /= np.sqrt(likely.sum(axis=1, keepdims=True) + 1)
    fits = wedge_fit(views, likely)
    for round_ in range(_ROUNDS + 1):
        tip = presence(views, fits)
        elsewhere = tip.max(axis=0) - tip
        absent = 0.03 + 0.35 * np.maximum(elsewhere - 0.3, 0) / 0.7 + 0.3 * alone * (1 - tip)
        pieces = fit_pieces(stations, reference.width, bounds, tip * weight, absent * weight)
        if round_ < _ROUNDS:
            fits = portrait_fit(views, _steps(pieces, tip) * ~stations.shared[:, None])
    return Evidence(times, bare, inked, tip, absent, pieces)


def _steps(pieces: list[Piece], tip: Floats) -> Floats:
    """Weights for the stations and frames at which the pieces say the tip was."""
    weights = np.zeros_like(tip)
    for piece in pieces:
        moves = np.flatnonzero(np.diff(piece.frames))
        where = piece.stations[moves], piece.frames[moves]
        weights[where] = 0.1 + tip[where]
    return weights
