"""The prices of the search: minus the logs of the pen network's chances, with a few weights."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats
from inktrace.tracing._history import History
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._pauses import find_pauses
from inktrace.tracing._pen import PenOdds

_GLANCE = 0.2  # seconds for which a node may go unseen though nothing hides it
_MOST_SIGHTS = 8  # that count against one moment; a glint or a pale pen misleads for many frames
_ABOUT = 5  # frames over which the chance of one landing or lift is spread
_UNSEEN = 0.01  # the chance of one of which the network sees nothing
_RESTING = 0.5  # of the cost of each frame late in a pause, which is waived
_PLAIN = 4.5  # the log odds of ink that is in full view
_UNDER_WAY = 2  # new nodes in a frame, beyond which more prove nothing
_PEAK = 2.5  # the sum of the chances over the nodes around a tip that is plain to see


@dataclass(frozen=True)
class Weights:
    """Fitted to the errors of whole paths, but for three: see training/README.md."""

    write: float = 0.59
    state: float = 0.32
    retrace: float = 0.41
    detour: float = 0.13
    rest: float = 1.71
    stay: float = 1.56
    fly: float = 0.3
    glide: float = 1.2
    stop: float = 1.47
    moment: float = 1.25
    stroke: float = 0.21
    midline: float = 0.89
    omit: float = 5.52
    doubt: float = 1.34
    omit_unsure: float = 0.95
    line: float = 1.42
    shown: float = 1.01
    gap: float = 1.89
    stray: float = 3.47
    follow: float = 0.74
    turn: float = 3.08
    hop: float = 1.0
    jump: float = 0.59
    haste: float = 0.39
    pause: float = 6.0


class Costs(NamedTuple):
    """Tables have shape (frames, nodes), and a frame stands for the interval that it ends."""

    write: Floats
    """To put ink on a node."""
    retrace: Floats
    """To pass over one that has it."""
    rest: Floats
    """To be on a node at the end of the interval."""
    land: Floats
    lift: Floats
    fly: Floats
    """For each frame: to be in the air."""
    omit: Floats
    """For each node: never to write it."""
    times: Floats
    """Of the frames, from the first."""
    turn: float
    """Times one less the cosine between two steps."""
    hop: float
    """To land where the pen has just lifted."""
    jump: float
    """Times the log of how much longer than usual a flight is."""
    haste: float
    """To land at once after a lift."""


def set_costs(
    odds: PenOdds, nodes: Nodes, history: History, weights: Weights, flights: Sequence[float] = ()
) -> Costs:
    """For these nodes, and a writer whose earlier `flights` took so many seconds."""
    passes, rests = _surprise(odds.passes), _surprise(odds.rests)
    # Each frame that shows a node bare speaks against writing it earlier, and the reverse.
    sights = np.tanh(odds.written / 2) ** 3
    against = np.cumsum(sights, axis=0) - sights
    write = weights.write * passes + weights.state * np.minimum(
        against - against.min(axis=0), _MOST_SIGHTS
    )
    # A node is worth writing if a pen can have written it. Under the hand, no one moment is likely.
    least = write.min(axis=0)
    doubt = (least - weights.write * np.log(np.maximum(history.hidden_for / _GLANCE, 1))).clip(0)
    omit = np.where(history.sure, weights.omit, weights.omit_unsure * history.strength**3)
    omit = (omit - weights.doubt * doubt) * history.on_line**weights.line
    # What has never shown as ink beside the pen may be the pen itself, at rest.
    omit *= (odds.written.max(axis=0) / _PLAIN).clip(0.1, 1) ** weights.shown
    omit[nodes.dots] *= 2  # each is both ends of a stroke
    least[nodes.inked :], omit[nodes.inked :] = -weights.gap, 0
    least[nodes.bridged :] = -weights.stray
    omit[nodes.bridged :] = weights.follow * (odds.passes[:, nodes.bridged :].max(axis=0) + 1)
    # The frames of a long rest all show the same, and are not so many witnesses.
    pauses, overdue = find_pauses(odds, nodes, write, flights)
    rest = (weights.rest * rests - _RESTING * overdue[:, None]).clip(0)
    rest += weights.stay * _hops(odds)
    # A tip over nodes that are not worth writing is no sign that the pen is down.
    down = np.minimum(np.exp(-rests) @ (omit / weights.omit).clip(0, 1) / _PEAK, 0.97)
    tables = (
        write - least,
        weights.retrace * passes + weights.detour,
        rest + weights.pause * pauses[:, None],
        _stop(odds.lands, nodes, weights),
        _stop(odds.lifts, nodes, weights),
        -weights.fly * np.log(1 - down) + weights.glide * _glides(odds),
        omit.clip(0),
        odds.times - odds.times[0],
    )
    return Costs._make(
        (
            *(np.ascontiguousarray(each, np.float32) for each in tables),
            weights.turn,
            weights.hop,
            weights.jump,
            weights.haste,
        )
    )


def _glides(odds: PenOdds) -> Floats:
    """For each frame: the nodes that the pen passes on its way there, and on from there.

    A pen that hovers over a corner may pass for one that is down. One that follows a line does not.
    """
    sure = np.exp(-2 * _surprise(odds.passes))
    new = np.diff(sure, axis=0, prepend=0).clip(0).sum(axis=1).clip(max=_UNDER_WAY)
    return np.minimum(new, np.roll(new, -1))


def _hops(odds: PenOdds) -> Floats:
    """What speaks against staying down: that the pen has lifted, and will soon land there again."""
    lifts, lands = _surprise(-odds.lifts), _surprise(-odds.lands)
    soon = cv2.dilate(np.roll(lands, -1, axis=0), np.ones((_ABOUT, 1)), anchor=(0, 0))
    return np.sqrt(lifts * soon)


def _stop(odds: Floats, nodes: Nodes, weights: Weights) -> Floats:
    """To land or to lift. The network is far surer that it happened than of the very frame."""
    own = _surprise(odds)
    about_then = cv2.boxFilter(np.exp(-own), -1, (1, _ABOUT), normalize=False) + _UNSEEN
    doubt = -np.log(about_then.clip(max=1))
    strictness = np.float32(weights.stop + weights.midline * nodes.midline)
    return weights.stroke + strictness * doubt + weights.moment * own


def _surprise(odds: Floats) -> Floats:
    return np.log1p(np.exp(-odds.clip(-12, 12)))
