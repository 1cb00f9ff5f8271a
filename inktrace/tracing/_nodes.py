"""Nodes: evenly spaced points on the skeleton, and the steps that a pen may take among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from inktrace._pixels import Floats, Indices
from inktrace.ink import arc_lengths, resample
from inktrace.tracing._graph import Graph

SPACING = 2.0
"""Between nodes, in pixels of the networks' pictures."""
_MOST_NODES = 2500  # beyond it they are spaced wider, to bound the time and memory
_LONGEST_GAPS = 2.0, 4.0, 8.0  # spacings that a pen may skip: backwards, aside and straight on
_NEAR_END, _CORNER = 2, 1.0  # spacings, and radians
_MOST_BRIDGES = 3  # from one free end


@dataclass(frozen=True)
class Nodes:
    """The nodes of all segments and forks in one flat array."""

    points: Floats
    """Shape (nodes, 2), on the page."""
    segments: list[Indices]
    """The nodes along each segment of the graph."""
    spacing: float
    first_step: Indices
    """The steps from node i are those from `first_step[i]` to `first_step[i + 1]`."""
    steps: Indices
    """The node that each leads to."""
    inked: int
    """How many are on lines. The rest bridge gaps, where a line may have faded."""
    bridged: int
    """How many are on lines or bridges. The rest are on the tip's detours."""

    def nearest(self, places: Floats) -> tuple[Indices, Floats]:
        """To each of these, and how far away it is."""
        away = np.abs((places @ (1, 1j))[:, None] - self.points @ (1, 1j))
        return away.argmin(axis=1), away.min(axis=1)

    @property
    def starts(self) -> Indices:
        """The node that each step leads from."""
        return np.repeat(np.arange(len(self.points)), np.diff(self.first_step))

    @property
    def dots(self) -> list[int]:
        """The nodes that are a whole segment."""
        return [each.item() for each in self.segments if len(each) == 1]

    def beside(self, node: int) -> Indices:
        """Those that are one step from it."""
        return self.steps[self.first_step[node] : self.first_step[node + 1]]

    def with_detours(self, ways: Sequence[Floats]) -> "Nodes":
        """Each way leads from beside one node to beside another."""
        count = len(self.points)
        links = set(zip(self.starts.tolist(), self.steps.tolist(), strict=True))
        for way in ways:
            one, other = self.nearest(way[[0, -1]])[0].tolist()
            links |= set(pairwise([one, *range(count, count + len(way) - 2), other]))
            count += len(way) - 2
        first_step, steps = _steps(links, count)
        points = np.vstack([self.points, *(each[1:-1] for each in ways)])
        return replace(self, points=points, first_step=first_step, steps=steps)

    @cached_property
    def midline(self) -> Floats:
        """From 0 to 1: how far each is from the ends, forks and corners at which strokes stop."""
        midline = np.ones(len(self.points))
        for line in self.segments:
            at, points = np.arange(len(line)), self.points[line] @ (1, 1j)
            ahead, behind = points[np.minimum(at + 2, at[-1])], points[np.maximum(at - 2, 0)]
            bends = np.abs(np.angle((ahead - points) * (points - behind).conj()))
            from_ends = (np.minimum(at, at[::-1]) - _NEAR_END) / _NEAR_END
            midline[line] = np.minimum(from_ends, (1 - bends / _CORNER) * 1.5).clip(0, 1)
        return midline


def place_nodes(graph: Graph, step: float) -> Nodes:
    """`step` is the page's pixels to one of the networks' pictures."""
    length = sum(arc_lengths(each.points)[-1] for each in graph.segments)
    spacing = max(SPACING * step, length / _MOST_NODES)
    parts = [each.centre[None] for each in graph.forks]
    segments, count = [], len(parts)
    for segment in graph.segments:
        head, tail = ([] if each is None else [each] for each in segment.forks)
        line = np.vstack([*(parts[i] for i in head), segment.points, *(parts[i] for i in tail)])
        line[1:-1] = (line[:-2] + line[1:-1] + line[2:]) / 3  # takes out the staircase of pixels
        number = max(round(arc_lengths(line)[-1] / spacing) + 1, 1 + bool(head or tail))
        line = resample(line, number)[len(head) : number - len(tail)]
        parts.append(line)
        segments.append(np.array([*head, *range(count, count + len(line)), *tail]))
        count += len(line)
    points = np.concatenate(parts)
    links = {pair for line in segments for pair in pairwise(line.tolist()) if pair[0] != pair[1]}
    ends = np.bincount(np.array(list(links), int).ravel(), minlength=count) < 2
    inked = count
    for one, other in sorted(_bridges(points / spacing, segments, np.flatnonzero(ends)) - links):
        between = max(round(np.hypot(*(points[one] - points[other])) / spacing) - 1, 1)
        parts.append(np.linspace(points[one], points[other], between + 2)[1:-1])
        links |= set(pairwise([one, *range(count, count + between), other]))
        count += between
    return Nodes(np.concatenate(parts), segments, spacing, *_steps(links, count), inked, count)


def _steps(links: set[tuple[int, int]], count: int) -> tuple[Indices, Indices]:
    pairs = np.array(sorted(links | {pair[::-1] for pair in links}), np.int64).reshape(-1, 2)
    return np.searchsorted(pairs[:, 0], np.arange(count + 1)), pairs[:, 1].copy()


def _bridges(points: Floats, segments: list[Indices], ends: Indices) -> set[tuple[int, int]]:
    """From each free end to the ink ahead of it: a line may fade, or cross an old one."""
    owner, inward = np.full(len(points), -1), points.copy()
    for number, line in enumerate(segments):
        owner[line] = number
        inward[line[[0, -1]]] = points[line[[min(2, len(line) - 1), -min(3, len(line))]]]
    bridges = set()
    for end in ends.tolist():
        ways, heading = points - points[end], points[end] - inward[end]
        away = np.hypot(*ways.T)
        # Straight on, a longer gap is believed than to the side.
        ahead = ways @ heading / (away * np.hypot(*heading) + 1e-9)
        reach = away / np.interp(ahead, (-0.5, 0.6, 0.95), _LONGEST_GAPS)
        near = np.flatnonzero((reach < 1) & ((owner != owner[end]) | (ahead > 0.3)))
        nearest = {owner[each]: each for each in near[np.argsort(-away[near])].tolist()}
        for other in sorted(nearest.values(), key=reach.item)[:_MOST_BRIDGES]:
            bridges.add((min(end, other), max(end, other)))
    return bridges
