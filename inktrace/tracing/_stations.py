"""Stations: evenly spaced points on the skeleton, and the steps that a pen may take among them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import arc_lengths, resample
from inktrace.page import FreshInk, project
from inktrace.tracing._graph import Graph
from inktrace.tracing._reference import Reference

_MOST_STATIONS = 2500  # beyond it they are spaced wider, to bound the time and memory
_SWOLLEN = 0.75  # line widths from its middle, past which a line is broader than usual
_ARM, _ACROSS = 6, -0.8  # stations that give an arm's direction, and the cosine to one across
_LONGEST_GAP = 4.0  # line widths from a free end to other ink, that a pen may have skipped


@dataclass(frozen=True)
class Stations:
    """The stations of all segments and forks in one flat array."""

    points: Floats
    """Shape (stations, 2), on the page."""
    segments: list[Indices]
    """The stations along each segment of the graph."""
    shared: Mask
    """Which lie in a fork, where the ink may be another stroke's."""
    crossings: Mask
    """Which lie where two lines cross: as a rule, two strokes that go on."""
    ends: Mask
    """Which are free ends of the skeleton."""
    bends: Floats
    """How sharply the line turns at each, in radians."""
    swell: Floats
    """How much further than usual the ink reaches to either side of each, as under a brush."""
    spacing: float
    first_step: Indices
    """The steps from station i are those from `first_step[i]` to `first_step[i + 1]`."""
    steps: Indices
    """The station that each leads to."""
    gaps: Floats
    """The length of bare paper that each crosses."""

    @cached_property
    def on_segments(self) -> list[list[tuple[Indices, int]]]:
        """For each station, the segments that it lies on, and where along them."""
        found: list[list[tuple[Indices, int]]] = [[] for _ in self.points]
        for line in self.segments:
            for place, station in enumerate(line.tolist()):
                found[station].append((line, place))
        return found


def place_stations(graph: Graph, reference: Reference, fresh: FreshInk) -> Stations:
    """About three to every two line widths."""
    width, lengths = reference.width, [arc_lengths(each.points)[-1] for each in graph.segments]
    # Small, dense writing has few line widths to a stroke, and needs more stations to each.
    fineness = float(np.clip(np.percentile(lengths, 75) / (6 * width), 0.5, 1))
    spacing = float(max((1.0 + 0.3 * width) * fineness, sum(lengths) / _MOST_STATIONS))
    parts = [each.centre[None] for each in graph.forks]
    segments, count = [], len(parts)
    for segment in graph.segments:
        # Thinning bends a line inside a fork, so it is led straight to the fork's centre.
        line, (first, last) = segment.points, segment.forks
        for fork in (graph.forks[each] for each in segment.forks if each is not None):
            outside = np.hypot(*(line - fork.centre).T) > 0.7 * fork.radius
            line = line[outside] if outside.any() else line[[len(line) // 2]]
        head, tail = ([] if each is None else [each] for each in (first, last))
        line = np.vstack([*(parts[i] for i in head), line, *(parts[i] for i in tail)])
        number = max(round(arc_lengths(line)[-1] / spacing) + 1, 1 + len(head) + len(tail))
        line = _smooth(resample(line, number))[len(head) : number - len(tail)]
        parts.append(line)
        segments.append(np.array([*head, *range(count, count + len(line)), *tail]))
        count += len(line)
    points = np.concatenate(parts)
    shared = crossings = np.zeros(len(points), np.bool_)
    for number, (fork, arms) in enumerate(zip(graph.forks, graph.arms(), strict=True)):
        inside = np.hypot(*(points - fork.centre).T) < (fork.radius + 0.2 * width) * fineness
        ways = [segments[index][:: -1 if end else 1] for index, end in arms]
        crosses = _is_crossing(points[[way[:_ARM][-1] for way in ways]] - points[number])
        shared, crossings = shared | inside, crossings | (inside & crosses)

    links = {pair: 0.0 for line in segments for pair in pairwise(line.tolist())}
    for line in segments:
        if len(line) > 3 and np.array_equal(points[line[0]], points[line[-1]]):  # a ring
            links[int(line[-1]), int(line[1])] = 0.0
    ends = np.bincount(np.array(list(links), int).ravel(), minlength=len(points)) < 2
    links = _bridges(points, segments, ends, reference, fresh) | links
    links |= {(other, one): gap for (one, other), gap in links.items()}
    pairs = np.array(sorted(links), np.int64).reshape(-1, 2)
    gaps = np.array([links[one, other] for one, other in pairs.tolist()], float)
    first_step = np.searchsorted(pairs[:, 0], np.arange(len(points) + 1))
    bends = np.zeros(len(points))
    for line in segments:
        bends[line] = _bends(points[line], max(round(1.6 * width / spacing), 2))
    return Stations(
        points,
        segments,
        shared,
        crossings,
        ends,
        bends,
        _swell(points, reference),
        spacing,
        first_step,
        pairs[:, 1].copy(),
        gaps,
    )


def _is_crossing(arms: Floats) -> bool:
    """Whether a fork has four arms, each across from another: an X, and not a K."""
    angles = np.angle(arms @ (1, 1j))
    return len(arms) == 4 and bool(np.cos(angles[:, None] - angles).min(axis=1).max() < _ACROSS)


def _swell(points: Floats, reference: Reference) -> Floats:
    depth = cv2.distanceTransform(reference.ink.view(np.uint8), cv2.DIST_L2, 3)
    x, y = np.rint(project(np.linalg.inv(reference.to_page), points)).astype(int).T
    radii = (
        depth[y.clip(0, len(depth) - 1), x.clip(0, depth.shape[1] - 1)] * reference.to_page[0, 0]
    )
    return (radii - _SWOLLEN * reference.width).clip(0)


def _smooth(line: Floats) -> Floats:
    """Take out the staircase of the pixels."""
    line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
    return line


def _bends(line: Floats, reach: int) -> Floats:
    """At each point, over `reach` points each way."""
    places, index = line @ (1, 1j), np.arange(len(line))
    before = places - places[np.maximum(index - reach, 0)]
    after = places[np.minimum(index + reach, len(line) - 1)] - places
    return np.abs(np.angle(after * before.conj() + 1e-9))


def _bridges(
    points: Floats, segments: list[Indices], ends: Mask, reference: Reference, fresh: FreshInk
) -> dict[tuple[int, int], float]:
    """Steps from each free end to the ink nearby: a line may fade, or cross an old one."""
    owner = np.full(len(points), -1)
    for number, line in enumerate(segments):
        owner[line] = number
    pairs = []
    for end in np.flatnonzero(ends).tolist():
        away = np.hypot(*(points - points[end]).T)
        near = np.flatnonzero((away < _LONGEST_GAP * reference.width + 2) & (owner != owner[end]))
        furthest_first = near[np.argsort(away[near])[::-1]].tolist()
        nearest = {owner[each]: each for each in furthest_first}
        pairs += [(end, other) for other in {*nearest.values(), *near[ends[near]].tolist()}]
    start, stop = points[np.array(pairs, int).reshape(-1, 2).T]
    ways = np.rint(np.linspace(start, stop, 9) - fresh.corner).astype(int)
    x, y = ways.clip(0, np.array(fresh.page.shape[::-1]) - 1).T
    bare = (1 - fresh.page[y, x] / (0.6 * 255 * reference.contrast)).clip(0)
    gaps = np.hypot(*(stop - start).T) * (0.1 + bare.mean(axis=1))
    return dict(zip(pairs, gaps.tolist(), strict=True))
