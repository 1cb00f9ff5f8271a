"""The prices of the search: minus the logs of the pen network's chances, with a few weights."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inktrace._pixels import Floats
from inktrace.tracing._history import History
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._pen import PenOdds

_GLANCE = 0.2  # seconds for which a node may go unseen though nothing hides it
_MOST_SIGHTS = 8  # that count against one moment; a glint or a pale pen misleads for many frames
_PEAK = 2.5  # the sum of the chances over the nodes around a tip that is plain to see


@dataclass(frozen=True)
class Weights:
    """Fitted to the errors of whole paths, by training/tracing/weights.py."""

    write: float = 0.65
    state: float = 0.13
    retrace: float = 0.7
    detour: float = 0.24
    rest: float = 0.33
    fly: float = 0.22
    stop: float = 0.78
    stroke: float = 0.33
    omit: float = 2.3
    doubt: float = 1.2
    omit_unsure: float = 0.85
    gap: float = 1.1
    turn: float = 2.0
    hop: float = 0.85
    jump: float = 2.6
    haste: float = 0.7
    pause: float = 2.5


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
    pause: float
    """For each second of a short stay on the paper that leaves no new ink."""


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
    omit = (
        np.where(history.sure, weights.omit, weights.omit_unsure * history.strength**3)
        - weights.doubt * doubt
    )
    least[nodes.inked :], omit[nodes.inked :] = -weights.gap, 0
    down = np.minimum(np.exp(-rests).sum(axis=1) / _PEAK, 0.97)
    tables = (
        write - least,
        weights.retrace * passes + weights.detour,
        weights.rest * rests,
        weights.stop * _surprise(odds.lands) + weights.stroke,
        weights.stop * _surprise(odds.lifts) + weights.stroke,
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
            weights.pause,
        )
    )


def _surprise(odds: Floats) -> Floats:
    return np.log1p(np.exp(-odds.clip(-12, 12)))
