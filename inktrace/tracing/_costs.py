"""The prices of the search: minus the logs of the pen network's chances, with a few weights."""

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
_PEAK = 2.5  # the sum of the chances over the nodes around a tip that is plain to see


@dataclass(frozen=True)
class Weights:
    """Fitted to the errors of whole paths, by training/tracing/weights.py."""

    write: float = 0.33
    state: float = 0.21
    retrace: float = 0.22
    detour: float = 0.08
    rest: float = 0.29
    fly: float = 0.1
    stop: float = 1.1
    moment: float = 0.14
    stroke: float = 0.1
    midline: float = 2.7
    omit: float = 2.5
    doubt: float = 2.5
    omit_unsure: float = 0.5
    line: float = 0.55
    gap: float = 1.9
    turn: float = 1.4
    hop: float = 0.35
    jump: float = 3.7
    haste: float = 0.47
    pause: float = 3.2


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


def set_costs(odds: PenOdds, nodes: Nodes, history: History, weights: Weights) -> Costs:
    """For these nodes."""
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
    least[nodes.inked :], omit[nodes.inked :] = -weights.gap, 0
    # The frames of a long rest all show the same, and are not so many witnesses.
    pauses, overdue = find_pauses(odds, nodes, write)
    rest = (weights.rest * rests - _RESTING * overdue[:, None]).clip(0)
    down = np.minimum(np.exp(-rests).sum(axis=1) / _PEAK, 0.97)
    tables = (
        write - least,
        weights.retrace * passes + weights.detour,
        rest + weights.pause * pauses[:, None],
        _stop(odds.lands, nodes, weights),
        _stop(odds.lifts, nodes, weights),
        -weights.fly * np.log(1 - down),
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


def _stop(odds: Floats, nodes: Nodes, weights: Weights) -> Floats:
    """To land or to lift. The network is far surer that it happened than of the very frame."""
    own = _surprise(odds)
    about_then = cv2.boxFilter(np.exp(-own), -1, (1, _ABOUT), normalize=False) + _UNSEEN
    doubt = -np.log(about_then.clip(max=1))
    strictness = np.float32(weights.stop + weights.midline * nodes.midline)
    return weights.stroke + strictness * doubt + weights.moment * own


def _surprise(odds: Floats) -> Floats:
    return np.log1p(np.exp(-odds.clip(-12, 12)))
