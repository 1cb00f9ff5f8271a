"""Evidence as prices for the staircase, in units of one frame's clear sight of the tip."""

from dataclasses import dataclass

import numpy as np

from inktrace.capture._pixels import Floats
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Piece, Prices

SIGHTS_PER_SECOND = 30.0
"""Faster frames repeat each other's mistakes, so each counts for less."""
_BOUND = 0.7  # one stroke width of ink, written one clear sight out of its bounds
_MOST_BOUND = 3.0  # sights, after which more add less; higher lets one odd station rule
_EACH_STROKE = 0.6  # taking as long as a typical stroke; higher prefers quick ones
_HABIT = 0.25  # one stroke width against the writer's drift; higher trusts habit more
_HIDDEN = 2.0  # a typical stroke lying hidden for as long as it took; higher prefers late times
_FLYING = 0.8  # starting or ending a stroke where the tip does not slow down


@dataclass(frozen=True)
class Pace:
    """How fast this writer is."""

    seconds: float = 0.25
    """For a typical stroke."""
    stride: float = 4.0
    """Stations in a frame."""
    frames: float = 7.0
    """For a typical stroke."""
    drift: complex = 0j
    """The mean direction of all the strokes, as x + iy of length at most 1."""


def measure_pace(pieces: list[Piece], stations: Stations, times: Floats) -> Pace:
    """The pace of the median station's piece."""
    if not pieces:
        return Pace()
    spans = np.array([np.minimum(each.frames[[0, -1]], len(times) - 1) for each in pieces])
    lengths = np.array([len(each.frames) for each in pieces])
    seconds = np.repeat(np.diff(times[spans])[:, 0], lengths)
    strides = np.repeat(lengths / (np.diff(spans)[:, 0] + 1), lengths)
    frames = float(np.median(np.repeat(np.diff(spans)[:, 0] + 1, lengths)))
    moved = sum(np.diff(stations.points[each.stations[[0, -1]]] @ (1, 1j))[0] for each in pieces)
    # A few strokes show no habit: a lone one would only vote for itself.
    drift = moved / (lengths.sum() * stations.spacing) * min((len(pieces) - 1) / 4, 1)
    return Pace(
        max(float(np.median(seconds)), 0.15), float(np.median(strides)), frames, complex(drift)
    )


def price_bounds(bounds: Floats, stations: Stations, width: float) -> Floats:
    """The price of each frame being a station's first, from the sights that speak against it."""
    return np.log1p(bounds / _MOST_BOUND) * float(_MOST_BOUND * _BOUND * stations.spacing / width)


def price_delay(delays: Floats, pace: Pace) -> Floats:
    """The price of ink having lain hidden for so many seconds. A pen that approaches along a
    stroke's path looks much like one writing it backwards, but shows no ink until it returns."""
    per_station = _HIDDEN / (pace.stride * max(pace.frames, 2))
    return np.minimum(delays / pace.seconds, 1.5) * per_station


def price_tip(
    written: Floats,
    tip: Floats,
    absent: Floats,
    stations: Stations,
    pace: Pace,
    weight: float,
    width: float,
) -> Prices:
    """Add what the tip says. A frame counts for `weight` sights."""
    tip, absent = (np.pad(table, ((0, 0), (0, 1))) for table in (tip, absent))
    near = stations.greatest_near(tip, int(pace.stride / 3))
    earlier, later = np.roll(near, 1, axis=1), np.roll(near, -1, axis=1)
    # A dawdling tip must not earn again in every frame, or a pen that hovers slowly along a
    # stroke's path would outweigh the stroke itself.
    progress = np.maximum(tip - np.minimum(earlier, later), tip * min(1 / pace.stride, 0.5))
    present = (absent + _EACH_STROKE / (pace.seconds * SIGHTS_PER_SECOND)) * weight - progress
    # A pen comes to rest at both ends of a stroke, but at only one of a hover along it.
    resting = np.sqrt(near * later)
    flying = np.where(stations.shared[:, None], np.float32(0.5), 1 - resting) * _FLYING
    lifting = np.minimum(flying, np.roll(flying, 1, axis=1))
    # A pen that goes there and back along a line hides in which pass it wrote. Only such ties
    # are small enough to be broken by the way that this writer's other strokes were seen to run.
    against = (stations.headings * np.conj(pace.drift)).real * _HABIT * stations.spacing / width
    return Prices(written, present, np.roll(lifting, 1, axis=1), lifting, against, pace.stride)
