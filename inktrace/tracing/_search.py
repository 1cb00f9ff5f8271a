"""The pen's path as a whole: a Viterbi search over the skeleton and time, with "lifted" as a state.

Within the interval between two frames the pen steps from node to node, lifts, and lands. Each node
is paid for once, as written or as omitted; passing over it again is a retrace. So a path's future
depends on what it has written, and each state keeps that record for its best path alone
(per-survivor processing).

Paths that have written different nodes are compared as in A*: each owes, for every node that it
has not written, the least that this could still cost. So writing a node early, while the pen only
hovers over it, gains nothing, and letting its moment pass costs at once.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace._pixels import Floats, Indices
from inktrace.tracing._costs import Costs
from inktrace.tracing._nodes import Nodes

LIFT = -1
_SURVIVORS = 48  # paths that outlive an interval
_MARGIN = 20.0  # one that is worse than the best by this is dropped
_LANDING_MARGIN = 3.0  # the same among those in the air, for them to land
_MOST_LANDINGS = 32  # nodes that are tried in one interval
_MOST_TRIES, _MOST_MOVES = 30_000, 300  # in one interval: of all paths, and of one
_HOP, _QUICK_FLIGHT = 2.0, 18.0  # spacings: of a flight that goes nowhere, and in one frame
_SHORT_FLIGHT = 0.06  # seconds
_LOGGED = 1000  # moves that are kept of each interval, on average

# A path within an interval. Its state is the step that it last took, or the node on which it has
# just landed, or the one from which it lifted.
_PATH = np.dtype(
    [
        ("bound", "f8"),  # its cost so far, with what is owed while this interval lasts
        ("cost", "f8"),  # the same if the interval ended now
        ("state", "i4"),
        ("node", "i4"),
        ("previous", "i4"),  # the node before
        ("root", "i4"),  # the survivor that it comes from
        ("before", "i4"),  # itself one move earlier; for a survivor, its last move in the log
        ("moves", "i4"),
        ("since", "i4"),  # the interval of its last move
    ]
)
_MOVE = np.dtype([("node", "i4"), ("interval", "i4"), ("before", "i4")])
_Records: TypeAlias = Any  # an array of them, whose fields numba reads as attributes
_Graph: TypeAlias = tuple[Floats, Indices, Indices, Indices, Indices]  # points, steps, landings


@dataclass(frozen=True)
class Path:
    """Every move of the pen on the paper."""

    nodes: Indices
    """In order, with `LIFT` after each stroke."""
    intervals: Indices
    """The interval in which each move was made."""


def find_path(nodes: Nodes, costs: Costs) -> Path:
    """The cheapest that the search finds."""
    frames, count = costs.write.shape
    owed = np.vstack((costs.write, costs.omit))
    np.minimum.accumulate(owed[::-1], out=owed[::-1])
    graph = nodes.points / nodes.spacing, nodes.first_step, nodes.steps, *_landings(costs, owed)
    paths, survivors = np.zeros(_MOST_TRIES, _PATH), np.zeros(_SURVIVORS + 1, _PATH)
    paths[["state", "node", "previous"]][0] = len(nodes.steps) + count, LIFT, LIFT
    best, written = (
        np.empty(len(nodes.steps) + 2 * count, np.int32),
        np.zeros((2, _SURVIVORS, count), np.bool_),
    )
    log = np.empty((frames + 1) * (_LOGGED + _MOST_MOVES), _MOVE)  # little of it is ever touched
    moves, move = [], _search(graph, costs, owed, paths, survivors, best, written, log)
    while move:
        moves.append(move)
        move = log["before"].item(move)
    taken = log[moves[::-1]]
    return Path(taken["node"].astype(np.int64), taken["interval"].astype(np.int64))


def _landings(costs: Costs, owed: Floats) -> tuple[Indices, Indices]:
    """Offsets for the intervals, and the nodes worth landing on in each, the best first."""
    frames, nodes = np.nonzero(
        ((costs.write < costs.omit) | (costs.retrace < 2)) & (costs.omit > 0)
    )
    write = costs.write[frames, nodes] - owed[frames, nodes]
    regrets = np.minimum(write, costs.retrace[frames, nodes]) + costs.land[frames, nodes]
    return np.searchsorted(frames, np.arange(len(owed))), nodes[np.lexsort((regrets, frames))]


@kernel
def _search(
    graph: _Graph,
    costs: Costs,
    owed: Floats,
    paths: _Records,
    survivors: _Records,
    best: Indices,
    written: NDArray,
    log: _Records,
) -> int:
    """Log the moves of every survivor. Returns the last move of the best.

    `owed[t]` is the least that each node costs from interval t on. `best` holds the best of the
    `paths` in each state. `written` is two tables of what each survivor has written, in turns.
    """
    own, inherited, size, logged = written[0], written[1], 1, 1
    for frame in range(len(costs.write)):
        for state in range(len(best)):
            best[state] = -1
        for rank in range(size):
            root = paths[rank]
            root.bound, root.root, root.moves, best[root.state] = root.cost, rank, 0, rank
        for node in range(owed.shape[1]):
            rise = owed[frame + 1, node] - owed[frame, node]
            if rise:
                for rank in range(size):
                    paths[rank].cost += rise * (not own[rank, node])
        size = _spread(graph, costs, frame, owed, own, paths, size, best)
        size = _survive(costs, frame, paths, size, best, survivors)
        own, inherited = inherited, own
        for rank in range(size):
            if rank and logged > (frame + 1) * _LOGGED:
                size = rank
                break
            path, last = survivors[rank], logged
            for node in range(own.shape[1]):
                own[rank, node] = inherited[path.root, node]
            while path.moves:
                move, logged = log[logged], logged + 1
                move.node, move.interval = path.node, frame
                move.before = logged if path.moves > 1 else paths[path.root].before
                if path.node != LIFT:
                    own[rank, path.node] = True
                path = paths[path.before]
            survivors[rank].before = last if logged > last else path.before
        for rank in range(size):
            paths[rank] = survivors[rank]
    return paths[0].before


@subkernel
def _spread(
    graph: _Graph,
    costs: Costs,
    frame: int,
    owed: Floats,
    written: NDArray,
    paths: _Records,
    size: int,
    best: Indices,
) -> int:
    """Extend the paths, in turn, until none betters the best in its state. Returns their number."""
    points, first_step, steps, first_landing, landings = graph
    at, limit, lowest_flight = -1, 1e30, 1e30
    while at + 1 < size and size + len(points) + _MOST_LANDINGS < len(paths):
        at += 1
        path = paths[at]
        if best[path.state] != at or path.bound > limit or path.moves == _MOST_MOVES:
            continue
        limit = min(limit, path.cost + _closing(costs, frame, path) + _MARGIN)
        down = path.node != LIFT
        if down:
            price = costs.lift[frame, path.node]
            state = len(steps) + len(points) + path.node
            size = _offer(paths, size, best, at, frame, state, LIFT, price, price)
            first, last = first_step[path.node], first_step[path.node + 1]
        else:
            lowest_flight, first = min(lowest_flight, path.cost), first_landing[frame]
            tries = _MOST_LANDINGS * (path.cost < lowest_flight + _LANDING_MARGIN)
            last = min(first_landing[frame + 1], first + tries)
        for option in range(first, last):
            node = steps[option] if down else landings[option]
            price = 0.0 if down else costs.land[frame, node]
            if path.previous != LIFT and down:
                price += costs.turn * _bend(points, path.previous, path.node, node)
            elif path.previous != LIFT:
                price += _flight(costs, points, path.previous, node, path.since, frame)
            fresh, earlier = not written[path.root, node], at
            while fresh and paths[earlier].moves:
                fresh, earlier = paths[earlier].node != node, paths[earlier].before
            price += costs.write[frame, node] if fresh else costs.retrace[frame, node]
            now, later = price - owed[frame, node] * fresh, price - owed[frame + 1, node] * fresh
            if path.bound + now < limit:
                state = option if down else len(steps) + node
                size = _offer(paths, size, best, at, frame, state, node, now, later)
    return size


@subkernel
def _offer(
    paths: _Records,
    size: int,
    best: Indices,
    at: int,
    since: int,
    state: int,
    node: int,
    now: float,
    later: float,
) -> int:
    """Add the path `at` with one more move, if that is the best way to the state."""
    old, new = paths[at], paths[size]
    if best[state] >= 0 and paths[best[state]].cost <= old.cost + later + 1e-3:
        return size
    new.bound, new.cost, new.root = old.bound + now, old.cost + later, old.root
    new.state, new.node, new.previous, new.before, new.moves = (
        state,
        node,
        old.node,
        at,
        old.moves + 1,
    )
    new.since, best[state] = since, size
    return size + 1


@subkernel
def _survive(
    costs: Costs, frame: int, paths: _Records, size: int, best: Indices, survivors: _Records
) -> int:
    """End the interval, and rank the best paths. Returns how many of them go on."""
    count = 0
    for at in range(size):
        if best[paths[at].state] == at:
            cost, rank = paths[at].cost + _closing(costs, frame, paths[at]), count
            while rank and survivors[rank - 1].cost > cost:
                survivors[rank], rank = survivors[rank - 1], rank - 1
            survivors[rank] = paths[at]
            survivors[rank].cost, count = cost, min(count + 1, _SURVIVORS)
    while survivors[count - 1].cost > survivors[0].cost + _MARGIN:
        count -= 1
    return count


@subkernel
def _closing(costs: Costs, frame: int, path: Any) -> float:
    """What it costs that the frame should show the pen where the path has it."""
    return costs.fly[frame] if path.node == LIFT else costs.rest[frame, path.node]


@subkernel
def _flight(costs: Costs, points: Floats, start: int, stop: int, since: int, frame: int) -> float:
    """What the way through the air costs. There is one pen, so it cannot be far off in no time."""
    squared = (points[stop, 0] - points[start, 0]) ** 2 + (points[stop, 1] - points[start, 1]) ** 2
    usual = _QUICK_FLIGHT * (frame - since + 1.0) ** 0.25
    haste = costs.haste * np.exp((costs.times[since] - costs.times[frame]) / _SHORT_FLIGHT)
    return (
        haste
        + costs.hop * np.exp(-squared / _HOP**2)
        + costs.jump * min(np.log(1 + squared / usual**2), 4)
    )


@subkernel
def _bend(points: Floats, before: int, at: int, after: int) -> float:
    """One less the cosine between two steps."""
    x, y = points[at, 0] - points[before, 0], points[at, 1] - points[before, 1]
    u, v = points[after, 0] - points[at, 0], points[after, 1] - points[at, 1]
    return 1 - (x * u + y * v) / np.sqrt((x * x + y * y) * (u * u + v * v) + 1e-9)
