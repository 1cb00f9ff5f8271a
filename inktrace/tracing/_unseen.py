"""Plain ink that no pen was seen to write, as when a machine or the fingers hide the tip.

Its lines are given all the same, with a certainty of 0.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._costs import Costs
from inktrace.tracing._history import History
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._strokes import Traced

# A node is as plain as it is dark, times its chance of being on a line.
_PLAIN = 0.5  # what each node of a line must pay for
_LEAST = 1.5  # and what must be left; less may be the spur of a blot
_STAYED = 0.7  # seconds; a newer mark may be the pen itself
_BESIDE = 1.5  # spacings from a stroke, within which a line is a part of that


def with_unseen(
    strokes: list[Traced], nodes: Nodes, history: History, costs: Costs, times: Floats, now: float
) -> list[Traced]:
    """The strokes and such lines, in order. `times` are those of the frames that have `costs`."""
    if not strokes:
        return strokes
    written = np.unique(np.concatenate([each.nodes for each in strokes]))
    left = _joined_to(written, nodes)
    places = nodes.points @ (1, 1j)
    left[left] = np.abs(places[left, None] - places[written]).min(axis=1) > _BESIDE * nodes.spacing
    plain = history.darkness * history.on_line * history.sure
    plain *= history.marked_at < now - _STAYED
    moments = times[costs.write.argmin(axis=0)].clip(history.bare_at, history.marked_at)
    strokes = strokes.copy()
    for line in _lines(left, nodes):
        if (plain[line] - _PLAIN).sum() > _LEAST:
            first, second = (np.median(each) for each in np.array_split(moments[line], 2))
            line = line[:: 1 if first <= second else -1]
            at, (start, stop) = _between(strokes, *sorted((first, second)))
            seconds = np.linspace(start, stop, len(line))
            own = np.searchsorted(times, seconds).clip(max=len(times) - 1)
            strokes.insert(at, Traced(np.c_[nodes.points[line], seconds], 0.0, line, own))
            for pair in slice(at, at + 2), slice(max(at - 1, 0), at + 1):
                strokes[pair] = _as_one(strokes[pair], nodes.spacing)
    return strokes


def _as_one(pair: list[Traced], spacing: float) -> list[Traced]:
    """If the second begins where the first ends, the pen only went out of sight there."""
    gap = np.hypot(*(pair[0].stroke[-1, :2] - pair[-1].stroke[0, :2]))
    if len(pair) < 2 or gap > 2 * _BESIDE * spacing:
        return pair
    stroke, own, frames = (
        np.concatenate([getattr(each, name) for each in pair])
        for name in ("stroke", "nodes", "frames")
    )
    return [Traced(stroke, 0.0, own, frames, pair[0].flight)]


def _joined_to(seeds: Indices, nodes: Nodes) -> Mask:
    """The nodes of all lines that lead to these. A caption or a shadow's edge seldom does."""
    joined, found = np.zeros(len(nodes.points), np.bool_), seeds.tolist()
    for node in found:
        if node < nodes.bridged and not joined[node]:
            joined[node] = True
            found += nodes.beside(node).tolist()
    joined[nodes.inked :] = False
    return joined


def _lines(left: Mask, nodes: Nodes) -> Iterator[Indices]:
    """Use up the nodes that are `left`, each time from an end, and straight on at each fork."""
    places = nodes.points @ (1, 1j)
    starts = sorted(np.flatnonzero(left).tolist(), key=lambda each: left[nodes.beside(each)].sum())
    for start in (each for each in starts if left[each]):
        line, left[start] = [start], False
        for _ in range(2):  # a start may prove to lie in the middle
            while len(onward := (beside := nodes.beside(line[-1]))[left[beside]]):
                heading = places[line[-1]] - places[line[-4:][0]]
                turns = np.angle((places[onward] - places[line[-1]]) * heading.conj())
                line.append(onward[np.abs(turns).argmin()])
                left[line[-1]] = False
            line.reverse()
        yield np.array(line)


def _between(strokes: Sequence[Traced], start: float, stop: float) -> tuple[int, Floats]:
    """A place in the order, and the nearest times at which the pen was free."""
    spans = np.array([each.stroke[[0, -1], 2] for each in strokes])
    at = int(np.count_nonzero(spans.mean(axis=1) < (start + stop) / 2))
    free = np.hstack((-np.inf, spans.ravel(), np.inf))[2 * at : 2 * at + 2]
    return at, np.clip((start, stop), *free)
