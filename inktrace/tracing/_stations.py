"""Stations: evenly spaced points on the skeleton, at which the film is watched."""

import heapq
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import arc_lengths, resample
from inktrace.tracing._graph import Graph
from inktrace.tracing.published import join_segments

_GAUGES_TO_A_STROKE = 13
_MOST_SIGHTS = 1_100_000  # stations × frames; beyond it they are spaced wider, to bound the memory


@dataclass(frozen=True)
class Stations:
    """The stations of all segments in one flat array."""

    points: Floats
    """Shape (stations, 2)."""
    lines: list[Indices]
    """The stations along each chain of segments."""
    shared: Mask
    """Which lie in a fork, where ink may be another stroke's."""
    bends: Floats
    """How sharply the line turns at each, in radians."""
    headings: NDArray[np.complex128]
    """The direction of the line at each, as x + iy of length 1."""
    spacing: float
    typical_length: float
    """Of a line."""
    gauge: float
    """The unit of small lengths: the stroke width, or less for a brush's stubby strokes."""
    neighbours: list[list[int]]

    @cached_property
    def _places(self) -> list[complex]:
        return list((self.points @ (1, 1j)).tolist())

    def greatest_near(self, table: Floats, reach: int) -> Floats:
        """For a table with a row for each station, the greatest within `reach` along its line."""
        result, along = np.empty_like(table), np.ones((2 * reach + 1, 1), np.uint8)
        for line in self.lines:
            result[line] = cv2.dilate(table[line], along)
        return result

    def path(self, start: int, stop: int, limit: float) -> list[int] | None:
        """The shortest way through the ink, both ends included, if it is within `limit`."""
        places = self._places
        if abs(places[stop] - places[start]) > limit:
            return None
        came_from = {start: start}
        queue = [(0.0, start)]
        while queue:
            length, here = heapq.heappop(queue)
            if length > limit:
                break
            if here == stop:
                path = [here]
                while path[-1] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            for other in self.neighbours[here]:
                if other not in came_from:
                    came_from[other] = here
                    heapq.heappush(queue, (length + abs(places[other] - places[here]), other))
        return None


def place_stations(graph: Graph, width: float, frames: int) -> Stations:
    """About two stations to a stroke width, and more for a brush, whose strokes are stubby."""
    lengths = [arc_lengths(segment.points)[-1] for segment in graph.segments]
    spacing = max(
        min(width / 2, sum(lengths) / 150),
        width / 6,
        1.5,
        sum(lengths) * max(frames, 400) / _MOST_SIGHTS,
    )
    spacing = float(spacing)
    parts = [
        _smooth(resample(segment.points, max(round(length / spacing) + 1, 2)))
        for segment, length in zip(graph.segments, lengths, strict=True)
    ]
    points, offsets = np.concatenate(parts), np.cumsum([0, *map(len, parts)])
    shared = np.zeros(len(points), np.bool_)
    for fork in graph.forks:
        shared |= np.hypot(*(points - fork.centre).T) < fork.radius + 0.35 * width

    neighbours: list[list[int]] = [[] for _ in points]
    for first, stop in pairwise(offsets.tolist()):
        for station in range(first, stop - 1):
            neighbours[station].append(station + 1)
            neighbours[station + 1].append(station)
        if np.array_equal(points[first], points[stop - 1]):  # a ring
            neighbours[first].append(stop - 1)
            neighbours[stop - 1].append(first)
    for arms in graph.arms():
        ends = [int(offsets[segment + end]) - end for segment, end in arms]
        for station in ends:
            neighbours[station] += [other for other in ends if other != station]
    lines = [
        np.concatenate([np.arange(*offsets[i : i + 2])[:: -1 if back else 1] for i, back in chain])
        for chain in join_segments(graph)
    ]
    typical = float(np.percentile([len(line) for line in lines], 75)) * spacing
    gauge = float(np.clip(typical / _GAUGES_TO_A_STROKE, 0.4 * width, width))
    reach = max(round(1.5 * width / spacing), 2)
    bends, headings = np.empty(len(points)), np.empty(len(points), complex)
    for line in lines:
        bends[line], headings[line] = turning(points[line], reach)
    return Stations(points, lines, shared, bends, headings, spacing, typical, gauge, neighbours)


def _smooth(line: Floats) -> Floats:
    """Take out the staircase of the pixels."""
    line[1:-1] = (line[:-2] + 2 * line[1:-1] + line[2:]) / 4
    return line


def turning(line: Floats, reach: int) -> tuple[Floats, NDArray[np.complex128]]:
    """At each point, over `reach` points each way: the bend in radians, and the heading."""
    places, index = line @ (1, 1j), np.arange(len(line))
    before = places - places[np.maximum(index - reach, 0)]
    after = places[np.minimum(index + reach, len(line) - 1)] - places
    return np.abs(np.angle(after * before.conj() + 1e-9)), np.exp(1j * np.angle(before + after))
