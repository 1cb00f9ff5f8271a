"""One pass through the film, and the times that its evidence gives to the skeleton."""

from dataclasses import dataclass

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices
from inktrace.page import Film
from inktrace.tracing._pace import Pace, guess_pace, measure_pace
from inktrace.tracing._pricing import SIGHTS_PER_SECOND, set_prices
from inktrace.tracing._realign import find_shifts
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece, fit_pieces
from inktrace.tracing._tip import Views, Watcher, portrait_fit, presence, wedge_fit
from inktrace.tracing._visibility import Lookouts, bound_costs

_ROUNDS = 2  # of drawing the pen's portrait and timing the strokes with it


@dataclass(frozen=True)
class Evidence:
    """What the film shows at each station. The tables have shape (stations, frames)."""

    times: Floats
    bare: Floats
    inked: Floats
    """How surely each is seen as bare paper, and as ink."""
    tip: Floats
    fit: Floats
    """How well the pen's portrait fits, from which `tip` is the belief that the tip is there."""
    absent: Floats
    """The belief that the tip is not at the station."""
    pace: Pace
    pieces: list[Piece]


def weigh_evidence(film: Film, reference: Reference, stations: Stations) -> Evidence:
    """Watch the stations through the film, then time them and learn the pen by turns."""
    return _weigh(*_watch(film, reference, stations), film.times, reference, stations)


def _watch(film: Film, reference: Reference, stations: Stations) -> tuple[Floats, Views]:
    lookouts, watcher = Lookouts(reference, stations.points), Watcher(reference, stations)
    sights = []
    shifts: Indices = np.zeros((len(film.times), 2), np.intp)
    if film.unsteady:
        shifts = find_shifts(film, reference, stations)
    for (frame, solid), (right, down) in zip(film.play(reference.box), shifts, strict=True):
        if right or down:
            frame = cv2.warpAffine(
                frame,
                np.array([[1.0, 0, -right], [0, 1, -down]]),
                frame.shape[::-1],
                flags=cv2.INTER_NEAREST,
                borderMode=cv2.BORDER_REPLICATE,
            )
        sights.append(lookouts.observe(frame, solid))
        watcher.watch(frame, np.flatnonzero(sights[-1][3]))
    return np.stack(sights, axis=-1), watcher.views()


def _weigh(
    sights: Floats, views: Views, times: Floats, reference: Reference, stations: Stations
) -> Evidence:
    bare, inked, alone, _ = sights
    interval = float(np.median(np.diff(times)))
    weight = min(interval * SIGHTS_PER_SECOND, 1.0)
    bounds = bound_costs(bare, inked * ~stations.shared[:, None]) * weight

    doubtful = reference.doubtful_at(stations.points) & (bare.sum(axis=1) * weight < 1.5)
    # The pen is learnt from ink that is surely its own, if there is enough of it.
    plain = ~stations.shared & ~doubtful
    teaching = (plain if plain.sum() > 25 else ~stations.shared)[:, None]

    weights = np.exp(-2 * np.minimum(bounds[:, 1:], bounds[:, :-1])) * teaching
    weights /= np.sqrt(weights.sum(axis=1, keepdims=True) + 1)
    delays = _delays(bounds, inked, times)
    fits = wedge_fit(views, weights)
    pace = guess_pace(bounds[teaching[:, 0]], stations, times, interval)
    for round_ in range(_ROUNDS + 1):
        tip = presence(views, fits, weights)
        elsewhere = np.maximum(tip.max(axis=0) - tip - 0.3, 0)
        absent = 0.5 * elsewhere + 0.3 * alone * (1 - tip)
        prices = set_prices(bounds, delays, tip, absent, stations, pace, reference.width)
        pieces = fit_pieces(stations, prices, with_margins=round_ == _ROUNDS)
        taught = [each for each in pieces if teaching[each.stations].any()]
        pace = measure_pace(taught, stations, pace, times)
        if round_ < _ROUNDS:
            weights = _steps(pieces, tip) * teaching
            fits = portrait_fit(views, weights)
    fit = np.zeros_like(tip)
    fit[views.stations, views.frames] = fits
    return Evidence(times, bare, inked, tip, fit, absent, pace, pieces)


def _delays(bounds: Floats, inked: Floats, times: Floats) -> Floats:
    """For each station and frame, the seconds from then until its ink is first seen for good."""
    after = np.arange(len(times)) >= bounds.argmin(axis=1)[:, None]
    seen = (inked > 0.4) & after
    first = np.where(seen.any(axis=1), times[seen.argmax(axis=1)], -np.inf)
    return np.maximum(first[:, None] - np.append(times, times[-1]), 0).astype(np.float32)


def _steps(pieces: list[Piece], tip: Floats) -> Floats:
    """Weights for the stations and frames at which the pieces say the tip was."""
    weights = np.zeros_like(tip)
    for piece in pieces:
        moves = np.flatnonzero(np.diff(piece.frames))
        where = piece.stations[moves], piece.frames[moves]
        weights[where] = 0.1 + tip[where]
    return weights
