"""Evidence as prices for the staircase, in units of one frame's clear sight of the tip."""

import numpy as np

from inktrace._pixels import Floats
from inktrace.tracing._pace import Pace
from inktrace.tracing._stations import Stations
from inktrace.tracing._timing import Prices

SIGHTS_PER_SECOND = 30.0
"""Faster frames repeat each other's mistakes, so each counts for less."""
_BRISK = 0.4  # seconds a stroke; in slower writing frames repeat each other too
_BOUND = 0.7  # one stroke width of ink, written one clear sight out of its bounds
_MOST_BOUND = 3.0  # sights, after which more add less; higher lets one odd station rule
_HIDDEN = 1.5  # a typical stroke lying hidden for as long as it took; higher prefers late times
_EACH_STROKE = 0.6  # taking as long as a typical stroke; higher prefers quick ones
_FLYING = 0.9  # starting or ending a stroke where the tip does not slow down
_HABIT = 0.3  # one stroke width against the writer's drift; higher trusts habit more


def set_prices(
    bounds: Floats,
    delays: Floats,
    tip: Floats,
    absent: Floats,
    stations: Stations,
    pace: Pace,
    width: float,
) -> Prices:
    """All four tables have a row for each station, and a column for each frame.

    `bounds` and `delays` have one more, for "never". They hold, if the station is written in that
    frame, the sights that speak against it and the seconds for which its ink then stays hidden.
    """
    widths = stations.spacing / width
    slow = min(_BRISK / pace.seconds, 1) ** 0.6
    written = np.log1p(bounds * (slow / _MOST_BOUND)) * float(_MOST_BOUND * _BOUND * widths)
    # A pen that approaches along a stroke's path looks much like one writing it backwards,
    # but shows no ink until it returns.
    typical = pace.stride * (pace.seconds / pace.interval + 1)
    written += np.minimum(delays / pace.seconds, 1.5) * (_HIDDEN / typical)

    tip = np.pad(tip, ((0, 0), (0, 1)))
    near = stations.greatest_near(tip, int(pace.stride / 3))
    sights = min(pace.interval * SIGHTS_PER_SECOND, 1.0) * slow
    present = np.pad(absent, ((0, 0), (0, 1))) + _EACH_STROKE / (pace.seconds * SIGHTS_PER_SECOND)
    present *= sights
    present -= _progress(tip, near, pace)
    lifting = _flying(near, stations)
    # A pen that goes there and back along a line hides in which pass it wrote. Only such ties
    # are small enough to be broken by the way that this writer's other strokes were seen to run.
    against = (stations.headings * np.conj(pace.drift)).real * _HABIT * widths
    return Prices(written, present, np.roll(lifting, 1, axis=1), lifting, against, pace.stride)


def _progress(tip: Floats, near: Floats, pace: Pace) -> Floats:
    """A dawdling tip must not earn again in every frame, or a hover would outweigh the stroke."""
    progress = tip.copy()
    progress[:, 1:-1] -= np.minimum(near[:, :-2], near[:, 2:])
    return np.maximum(progress, tip * min(1 / pace.stride, 0.5), out=progress)


def _flying(near: Floats, stations: Stations) -> Floats:
    """A pen comes to rest at both ends of a stroke, but at only one of a hover along it."""
    resting = np.zeros_like(near)
    resting[:, :-1] = np.sqrt(near[:, :-1] * near[:, 1:])
    resting[:, 1:] = np.maximum(resting[:, 1:], resting[:, :-1])
    resting[stations.shared] = 0.5  # in a fork, the end is somewhere else
    return (1 - resting) * _FLYING
