"""The pen's path as a whole: a beam search over the skeleton, with "lifted" as a state.

A hypothesis is one way that a single pen may have gone so far: where it is, and which stations it
has written. Within an interval it steps from station to station, lifts, and lands. Each station is
paid for once, as written or as omitted; passing over it again is a retrace.

Hypotheses that have written different stations are compared as in A*: each owes, for every station
that it has not written, the least that this could still cost. So writing a station early, while
the pen only hovers over it, gains nothing, and letting its moment pass costs at once.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import bare_kernel, subkernel
from inktrace._pixels import Floats, Indices
from inktrace.tracing._costs import Costs
from inktrace.tracing._stations import Stations

LIFT = -1
_AIR, _LOST = -1, -2  # in place of a station: lifted at a known place, or at an unknown one
_MARGIN = 4.0  # a hypothesis is dropped that is worse than the best by this, and by one landing
_MOST_MOVES = 90  # in one interval
_MOST_LANDINGS = 40  # stations that are tried in one interval
_MOST_LIFTS = 10  # hypotheses that may land, in each round of moves

_NODE = np.dtype(
    [
        ("cost", "f8"),  # so far, with what is owed while this interval lasts
        ("closing", "f8"),  # the same once it has ended
        ("x", "f8"),
        ("y", "f8"),
        ("heading_x", "f8"),
        ("heading_y", "f8"),
        ("start_x", "f8"),  # where the interval began
        ("start_y", "f8"),
        ("length", "f8"),  # of the way since then
        ("laid", "f8"),  # stations of new ink since then
        ("idle", "f8"),  # how long the pen has been in the air, or on the paper without writing
        ("written", "i8"),  # a hash of the stations written that others might still write
        ("future", "i8"),  # a hash of that, the station and the one before
        ("station", "i4"),
        ("previous", "i4"),
        ("move", "i4"),  # the last one, in the log
        ("root", "i4"),  # the hypothesis that began the interval
    ]
)
_MOVE = np.dtype([("station", "i4"), ("interval", "i4"), ("before", "i4")])
_Records: TypeAlias = Any  # an array of them, whose fields numba reads as attributes
_Graph: TypeAlias = tuple[Floats, Indices, Indices, Indices, Indices]  # points, steps, landings
_Beam: TypeAlias = Any  # nodes in order of cost, and a last row in which the next is drafted


class _Way(NamedTuple):
    """The `Costs` of moving in one interval."""

    stride: float
    detour: float
    haste: float
    turn: float
    memory: float


@dataclass(frozen=True)
class Path:
    """Every move of the pen on the paper."""

    stations: Indices
    """In order, with `LIFT` after each stroke."""
    intervals: Indices
    """The interval in which each move was made."""

    def written(self, count: int) -> Indices:
        """For each of so many stations, the interval in which the pen first came, or -1."""
        intervals = np.full(count + 1, -1)
        intervals[self.stations[::-1]] = self.intervals[::-1]
        return intervals[:count]

    def resting(self, views: int) -> Indices:
        """For each view, the station that the pen is on, or `LIFT`."""
        return np.append(LIFT, self.stations)[
            np.searchsorted(self.intervals, np.arange(views), "right")
        ]


def find_path(stations: Stations, costs: Costs, width: int) -> Path:
    """The cheapest that a beam of so many hypotheses finds."""
    views, count = costs.write.shape
    owed = np.vstack((costs.write, costs.omit))
    np.minimum.accumulate(owed[::-1], out=owed[::-1])
    keys = np.random.default_rng(0).integers(1, 2**62, (count,))
    graph = stations.points, stations.first_step, stations.steps, *_landings(costs, owed)
    beams, written = np.zeros((3, width + 1), _NODE), np.zeros((2, width, count), np.bool_)
    beams[["cost", "idle", "station", "previous"]][0, 0] = owed[0].sum(), 1, _LOST, _LOST
    log = np.empty(1 + views * width * _MOST_MOVES, _MOVE)  # little of it is ever touched
    log[0] = _LOST, -1, 0  # where every path begins
    margin = _MARGIN + float(costs.stop.max())
    return _back_from(_search(graph, costs, owed, keys, beams, written, log, margin), log)


def _landings(costs: Costs, owed: Floats) -> tuple[Indices, Indices]:
    """Offsets for the intervals, and the stations worth landing on in each, the best first."""
    cells = np.flatnonzero(costs.write < np.maximum(costs.omit, 1) + 0.7)
    views, stations = np.divmod(cells, len(costs.omit))
    write, retrace = costs.write.take(cells), costs.retrace.take(cells)
    regrets = np.minimum(write - owed.take(cells), retrace + 0.5) + costs.stop[stations]
    return np.searchsorted(views, np.arange(len(owed))), stations[np.lexsort((regrets, views))]


def _back_from(move: int, log: _Records) -> Path:
    moves, before = [], log["before"]
    while move:
        moves.append(move)
        move = before.item(move)
    taken = log[moves[::-1]]
    return Path(taken["station"].astype(np.int64), taken["interval"].astype(np.int64))


@bare_kernel
def _search(
    graph: _Graph,
    costs: Costs,
    owed: Floats,
    keys: Indices,
    beams: _Records,
    written: NDArray,
    log: _Records,
    margin: float,
) -> int:
    """Log the moves of every hypothesis, one move a round. Returns the last of the best path.

    `owed[t]` is the least that each station costs from interval t on. `written` is two tables of
    what each hypothesis has written, which take turns as `beams` do.
    """
    nodes, onward, ended, own, inherited = beams[0], beams[1], beams[2], written[0], written[1]
    size = logged = 1
    for view in range(len(costs.write)):
        way = _Way(costs.stride[view], costs.detour, costs.haste, costs.turn, costs.memory)
        _open(nodes, size, own, owed[view], owed[view + 1], costs.omit, keys)
        limit, alive, lifts = nodes[0].cost + margin, 0, 3 * _MOST_LIFTS
        for _ in range(_MOST_MOVES):
            alive = _close(costs, view, way, nodes, size, ended, alive, margin)
            size = _expand(
                graph, costs, view, way, owed, keys, own, log, nodes, size, onward, lifts, limit
            )
            if not size:
                break
            nodes, onward, lifts = onward, nodes, _MOST_LIFTS
            for rank in range(size):
                node, move = nodes[rank], log[logged]
                move.station, move.interval, move.before = node.station, view, node.move
                node.move, logged = logged, logged + 1
        nodes, ended, size, own, inherited = ended, nodes, alive, inherited, own
        for rank in range(size):
            row, source, move = own[rank], inherited[nodes[rank].root], log[nodes[rank].move]
            for station in range(len(row)):
                row[station] = source[station]
            while move.interval == view:
                if move.station >= 0:
                    row[move.station] = True
                move = log[move.before]
    return nodes[0].move


@subkernel
def _open(
    roots: _Beam,
    size: int,
    written: NDArray,
    owed: Floats,
    later: Floats,
    omit: Floats,
    keys: Indices,
) -> None:
    """Start an interval from the survivors of the last."""
    for rank in range(size):
        root = roots[rank]
        root.closing, root.written, root.root = root.cost, 0, rank
        root.start_x, root.start_y, root.length, root.laid = root.x, root.y, 0, 0
    for station in range(len(owed)):
        # Hypotheses that differ only in stations whose time is past have the same future.
        if owed[station] < omit[station]:
            key, rise = (
                keys[station] * (later[station] < omit[station]),
                later[station] - owed[station],
            )
            for rank in range(size):
                root, done = roots[rank], written[rank, station]
                root.written ^= key * done
                root.closing += rise * (not done)


@subkernel
def _expand(
    graph: _Graph,
    costs: Costs,
    view: int,
    way: _Way,
    owed: Floats,
    keys: Indices,
    written: NDArray,
    log: _Records,
    nodes: _Beam,
    size: int,
    onward: _Beam,
    lifts: int,
    limit: float,
) -> int:
    """Fill `onward` with the best that one more move makes of the nodes. Returns their number."""
    points, first_step, steps, first_landing, landings = graph
    write, retrace, stop, omit = costs.write[view], costs.retrace[view], costs.stop, costs.omit
    now, later, moved, count = owed[view], owed[view + 1], onward[-1], 0
    for rank in range(size):
        node = nodes[rank]
        down = node.station >= 0
        if down:
            first, last = first_step[node.station], first_step[node.station + 1]
            onward[-1] = node
            moved.station, moved.previous, moved.idle = _AIR, _AIR, 0
            moved.cost += stop[node.station]
            moved.closing += stop[node.station]
            count, limit = _admit(onward, count, limit)
        else:
            first, lifts = first_landing[view], lifts - 1
            last = min(first_landing[view + 1], first + _MOST_LANDINGS * (lifts >= 0))
        hop = costs.hop * max(1 - node.idle - 0.5 * costs.flight[view], 0.0)
        for option in range(first, last):
            station = steps[option] if down else landings[option]
            price = costs.step[option] if down else stop[station] + hop
            if node.cost + price + min(write[station] - now[station], retrace[station]) >= limit:
                continue  # whether it is written yet or not
            fresh, move = not written[node.root, station], log[node.move]
            while fresh and move.interval == view:
                fresh, move = move.station != station, log[move.before]
            price += write[station] if fresh else retrace[station]
            if node.cost + price - now[station] * fresh >= limit:
                continue  # the way there could only add to it
            onward[-1] = node
            price += _move(moved, points[station, 0], points[station, 1], way)
            moved.cost += price - now[station] * fresh
            moved.closing += price - later[station] * fresh
            moved.written ^= keys[station] * (fresh & (later[station] < omit[station]))
            moved.laid += fresh
            moved.idle *= down
            moved.station, moved.previous = station, node.station
            count, limit = _admit(onward, count, limit)
    return count


@subkernel
def _move(node: Any, x: float, y: float, way: _Way) -> float:
    """Take the node to a point, on the paper or through the air. Returns what the way costs."""
    if node.station == _LOST:
        node.x, node.y, node.start_x, node.start_y = x, y, x, y
    dx, dy = x - node.x, y - node.y
    length = np.sqrt(dx**2 + dy**2) + 1e-9
    straight = np.sqrt((node.x - node.start_x) ** 2 + (node.y - node.start_y) ** 2)
    further = np.sqrt((x - node.start_x) ** 2 + (y - node.start_y) ** 2) - straight
    haste = (way.stride**3 + (node.length + length) ** 3) / (way.stride**3 + node.length**3)
    price = way.detour * (length - further) + way.haste * np.log(haste)
    if node.station >= 0:
        blend = 1 - np.exp(-length / way.memory)
        against = np.sqrt(node.heading_x**2 + node.heading_y**2)
        against -= (node.heading_x * dx + node.heading_y * dy) / length
        price += way.turn * against * blend
        node.heading_x += blend * (dx / length - node.heading_x)
        node.heading_y += blend * (dy / length - node.heading_y)
    else:
        node.heading_x = node.heading_y = 0
    node.x, node.y, node.length = x, y, node.length + length
    return price


@subkernel
def _close(
    costs: Costs,
    view: int,
    way: _Way,
    nodes: _Beam,
    size: int,
    ended: _Beam,
    count: int,
    margin: float,
) -> int:
    """End the interval at each node, where the view must agree. Returns the size of `ended`."""
    end, tips, limit = ended[-1], costs.tips.shape[1], ended[0].cost + margin if count else 1e30
    for rank in range(size):
        node = nodes[rank]
        for tip in range(1 if node.station >= 0 else tips + 1):
            seen = costs.rest[view, node.station] if node.station >= 0 else costs.hover[view, tip]
            if node.closing + seen >= limit:
                continue
            ended[-1] = node
            if node.station >= 0:
                lull = max(1 - node.laid / costs.busy[view], 0.0)
                end.idle = lull * (node.idle + costs.lull[view])
                seen += costs.pause * max(min(end.idle, 1.0) - node.idle, 0.0)
            else:
                end.idle += costs.flight[view]
                if tip < tips:
                    seen += _move(end, costs.tips[view, tip, 0], costs.tips[view, tip, 1], way)
                end.station, end.previous = _AIR if tip < tips else _LOST, _AIR - tip % 2
            end.cost = node.closing + seen
            count, limit = _admit(ended, count, limit)
    while ended[count - 1].cost > ended[0].cost + margin:
        count -= 1
    return count


@subkernel
def _admit(beam: _Beam, size: int, limit: float) -> tuple[int, float]:
    """Rank the draft if it costs less than `limit`, and than any node that has the same future.

    Returns the beam's size, and the limit, which is lower once the beam is full.
    """
    new, width, at = beam[-1], len(beam) - 1, 0
    if new.cost >= limit:
        return size, limit
    new.future = new.written + (new.station << 20) + new.previous
    while at < size and beam[at].future != new.future:
        at += 1
    if at == size < width:
        size += 1
    else:
        at -= at == width
        if beam[at].cost <= new.cost:
            return size, limit
    while at and beam[at - 1].cost > new.cost:
        beam[at], at = beam[at - 1], at - 1
    beam[at] = new
    return size, beam[size - 1].cost if size == width else limit
