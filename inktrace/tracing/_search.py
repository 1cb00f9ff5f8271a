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

from inktrace._jit import kernel, subkernel
from inktrace._pixels import Floats, Indices
from inktrace.tracing._costs import Costs
from inktrace.tracing._heap import heapify, pop
from inktrace.tracing._stations import Stations

LIFT = -1
_AIR, _LOST = -1, -2  # in place of a station: lifted at a known place, or at an unknown one
_BEAM = 7.0  # a hypothesis is dropped that is worse than the best by this, and by one landing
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
        ("station", "i8"),
        ("previous", "i8"),
        ("parent", "i8"),  # the node of the move before, in this interval
        ("root", "i8"),  # the hypothesis that began the interval
    ]
)
_Nodes: TypeAlias = Any  # an array of them, whose fields numba reads as attributes


class _Way(NamedTuple):
    """The `Costs` of moving in one interval. Arrays would be reference-counted at every move."""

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
    owed = np.minimum.accumulate(np.vstack((costs.write, costs.omit))[::-1])[::-1].copy()
    keys = np.random.default_rng(0).integers(1, 2**62, (2, len(stations.points) + 2))
    graph = stations.points, stations.first_step, stations.steps
    nodes = np.zeros((2, (40 + _MOST_MOVES) * width), _NODE)
    beam = _BEAM + float(costs.stop.max())
    first = nodes[0, :1]
    first["station"], first["previous"], first["parent"] = _LOST, _LOST, -1
    first["cost"], first["idle"] = owed[0].sum(), 1
    moves, intervals = _search(graph, costs, owed, keys, nodes[0], nodes[1], width, beam)
    return Path(moves, intervals)


@kernel
def _search(
    graph: tuple[Floats, Indices, Indices],
    costs: Costs,
    owed: Floats,
    keys: Indices,
    nodes: _Nodes,
    spare: _Nodes,
    width: int,
    beam: float,
) -> tuple[Indices, Indices]:
    """From the first node. `owed[t]` is the least that each station costs from interval t on."""
    views, count = costs.write.shape
    written, before = np.zeros((width, count), np.bool_), np.zeros((width, count), np.bool_)
    # For each interval and survivor: its root, and where its moves end in `log`.
    roots, stops = np.zeros((views, width), np.int64), np.zeros((views, width + 1), np.int64)
    log = np.empty(views * width * _MOST_MOVES, np.int32)  # little of it is ever touched
    alive, logged = 1, 0
    for view in range(views):
        _open(nodes[:alive], written, owed[view], owed[view + 1], costs.omit, keys[0])
        made = _expand(graph, costs, view, owed, keys, written, nodes, alive, spare, width, beam)
        ended = _close(costs, view, nodes[:made], spare, beam)
        chosen = _best(spare[:ended], keys[1], width, beam)
        before, written, stops[view, 0], alive = written, before, logged, len(chosen)
        for rank in range(alive):
            at, roots[view, rank] = spare[chosen[rank]].parent, spare[chosen[rank]].root
            own, inherited = written[rank], before[roots[view, rank]]
            for station in range(count):
                own[station] = inherited[station]
            while nodes[at].parent >= 0:
                log[logged], logged = nodes[at].station, logged + 1
                if nodes[at].station >= 0:
                    own[nodes[at].station] = True
                at = nodes[at].parent
            stops[view, rank + 1] = logged
        for rank in range(alive):
            nodes[rank] = spare[chosen[rank]]

    moves = np.empty(views * _MOST_MOVES, np.int64)
    intervals = np.empty(len(moves), np.int64)
    rank, first = 0, len(moves)
    for view in range(views - 1, -1, -1):
        for at in range(stops[view, rank], stops[view, rank + 1]):
            first -= 1
            moves[first], intervals[first] = log[at], view
        rank = roots[view, rank]
    return moves[first:], intervals[first:]


@subkernel
def _open(
    roots: _Nodes, written: NDArray, owed: Floats, later: Floats, omit: Floats, keys: Indices
) -> None:
    """Start an interval from the survivors of the last."""
    for rank in range(len(roots)):
        root = roots[rank]
        root.closing, root.written, root.parent, root.root = root.cost, 0, -1, rank
        root.start_x, root.start_y, root.length, root.laid = root.x, root.y, 0, 0
    for station in range(len(owed)):
        # Hypotheses that differ only in stations whose time is past have the same future.
        if owed[station] < omit[station]:
            for rank in range(len(roots)):
                if written[rank, station]:
                    roots[rank].written ^= keys[station] * (later[station] < omit[station])
                else:
                    roots[rank].closing += later[station] - owed[station]


@subkernel
def _expand(
    graph: tuple[Floats, Indices, Indices],
    costs: Costs,
    view: int,
    owed: Floats,
    keys: Indices,
    written: NDArray,
    nodes: _Nodes,
    made: int,
    spare: _Nodes,
    width: int,
    beam: float,
) -> int:
    """Append all that the pen may do in the interval, one move a round. Returns their number."""
    points, first_step, steps = graph
    write, retrace, stop, omit = costs.write[view], costs.retrace[view], costs.stop, costs.omit
    now, later, landings = owed[view], owed[view + 1], _landings(costs, view, owed[view])
    limit, first, way = nodes[0].cost + beam, 0, _way(costs, view)
    for _ in range(_MOST_MOVES):
        tried = lifted = 0
        for parent in range(first, made):
            node = nodes[parent]
            if node.station >= 0:
                step = first_step[node.station]
                options = first_step[node.station + 1] - step
                spare[tried] = node
                up = spare[tried]
                up.station, up.previous, up.parent, up.idle = _AIR, _AIR, parent, 0
                up.cost += stop[node.station]
                up.closing += stop[node.station]
                tried += up.cost < limit
            else:
                lifted, step = lifted + 1, 0
                options = len(landings) * (lifted <= _MOST_LIFTS * (1 + 2 * (first == 0)))
            for option in range(min(options, len(spare) - width - tried)):
                if node.station >= 0:
                    station, price = steps[step + option], costs.step[step + option]
                else:
                    station, aloft = landings[option], node.idle + 0.5 * costs.flight[view]
                    price = stop[station] + costs.hop * max(1 - aloft, 0)
                fresh, at = not written[node.root, station], parent
                while fresh and nodes[at].parent >= 0:
                    fresh, at = nodes[at].station != station, nodes[at].parent
                price += write[station] if fresh else retrace[station]
                if node.cost + price - now[station] * fresh >= limit:
                    continue  # the way there could only add to it
                spare[tried] = node
                moved = spare[tried]
                price += _move(moved, points[station, 0], points[station, 1], way)
                moved.cost += price - now[station] * fresh
                moved.closing += price - later[station] * fresh
                moved.written ^= keys[0, station] * (fresh and later[station] < omit[station])
                moved.laid += fresh
                moved.idle *= node.station >= 0
                moved.station, moved.previous, moved.parent = station, node.station, parent
                tried += moved.cost < limit
        chosen, first = _best(spare[:tried], keys[1], width, beam), made
        for index in chosen:
            nodes[made], made = spare[index], made + 1
        if made == first:
            break
    return made


@subkernel
def _landings(costs: Costs, view: int, owed: Floats) -> Indices:
    """The stations on which it is worth landing in the interval, the best first."""
    regrets, heap, size = np.empty(len(owed)), np.empty(len(owed), np.int64), 0
    for station in range(len(owed)):
        write, retrace = costs.write[view, station], costs.retrace[view, station]
        if write < max(costs.omit[station], 1) + 0.7:
            regrets[station] = min(write - owed[station], retrace + 0.5) + costs.stop[station]
            heap[size], size = station, size + 1
    heapify(heap, size, regrets)
    landings = np.empty(min(size, _MOST_LANDINGS), np.int64)
    for rank in range(len(landings)):
        landings[rank] = pop(heap, size - rank, regrets)
    return landings


@subkernel
def _way(costs: Costs, view: int) -> _Way:
    return _Way(costs.stride[view], costs.detour, costs.haste, costs.turn, costs.memory)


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
def _close(costs: Costs, view: int, nodes: _Nodes, ended: _Nodes, beam: float) -> int:
    """End the interval at each node, where the view must agree. Returns how many are worth it."""
    count, least, tips, way = 0, 1e30, costs.tips.shape[1], _way(costs, view)
    for index in range(len(nodes)):
        node = nodes[index]
        for tip in range(1 if node.station >= 0 else tips + 1):
            seen = costs.rest[view, node.station] if node.station >= 0 else costs.hover[view, tip]
            if node.closing + seen > least + beam or count == len(ended):
                continue
            ended[count] = node
            end = ended[count]
            if node.station >= 0:
                lull = max(1 - node.laid / costs.busy[view], 0)
                end.idle = lull * (node.idle + costs.lull[view])
                seen += costs.pause * max(min(end.idle, 1) - node.idle, 0)
            else:
                end.idle += costs.flight[view]
                if tip < tips:
                    seen += _move(end, costs.tips[view, tip, 0], costs.tips[view, tip, 1], way)
                end.station, end.previous = _AIR if tip < tips else _LOST, _AIR - tip % 2
            end.cost, end.parent = node.closing + seen, index
            least, count = min(least, end.cost), count + 1
    return count


@subkernel
def _best(nodes: _Nodes, keys: Indices, width: int, beam: float) -> Indices:
    """The cheapest nodes, best first, and only one of those that have the same future."""
    totals, heap, size = np.empty(len(nodes)), np.empty(len(nodes), np.int64), 4 * width
    for index in range(len(nodes)):
        totals[index], heap[index] = nodes[index].cost, index
    heapify(heap, len(heap), totals)
    taken, chosen, count = np.zeros(size, np.int64), np.empty(width, np.int64), 0
    for left in range(len(heap), 0, -1):
        index = pop(heap, left, totals)
        node = nodes[index]
        if count == width or (count and node.cost > totals[chosen[0]] + beam):
            break
        key = (node.written ^ keys[node.station + 2] ^ (keys[node.previous + 2] >> 1)) | 1
        slot = (key >> 8) % size
        while taken[slot] != 0 and taken[slot] != key:
            slot = (slot + 1) % size
        if taken[slot] == 0:
            taken[slot], chosen[count], count = key, index, count + 1
    return chosen[:count]
