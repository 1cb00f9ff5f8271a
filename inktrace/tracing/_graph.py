"""The skeleton as segments between ends and forks (Tang, Lin and Liu 2005, IV-B)."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, Mask
from inktrace.ink import arc_lengths, project
from inktrace.tracing._lines import Lines
from inktrace.tracing._skeleton import thin

_SPUR = 1.45  # a twig that ends within this many radii of its fork is a bump; higher prunes more

_Pixel: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Fork:
    """A place where segments meet, and the largest circle of ink around it."""

    centre: Floats
    radius: float


@dataclass(frozen=True)
class Segment:
    """A line of the skeleton with no fork inside it."""

    points: Floats
    """Shape (points, 2): x and y."""
    forks: tuple[int | None, int | None]
    """The fork at its first and at its last point; None at a free end."""


@dataclass(frozen=True)
class Graph:
    """All the segments and forks of a picture."""

    segments: list[Segment]
    forks: list[Fork]

    def arms(self) -> list[list[tuple[int, int]]]:
        """For each fork, the segments that meet there: (segment, 0 or 1 for first or last end)."""
        arms: list[list[tuple[int, int]]] = [[] for _ in self.forks]
        for index, segment in enumerate(self.segments):
            for end, fork in enumerate(segment.forks):
                if fork is not None:
                    arms[fork].append((index, end))
        return arms


def graph_of(lines: Lines) -> Graph:
    """The graph of the centre lines, on the page."""
    graph, onto = build_graph(lines.mask, thin(lines.mask)), lines.to_page
    return Graph(
        [Segment(project(onto, each.points), each.forks) for each in graph.segments],
        [Fork(project(onto, each.centre), each.radius * onto[0, 0]) for each in graph.forks],
    )


def build_graph(ink: Mask, skeleton: Mask) -> Graph:
    """Trace the skeleton from feature point to feature point, without the bumps of thinning."""
    depth = cv2.distanceTransform(np.pad(ink, 1).view(np.uint8), cv2.DIST_L2, 5)[1:-1, 1:-1]
    links = _link_pixels(skeleton)
    _prune(links, depth)
    paths = _paths(links)
    fork_of, forks = _group_forks(paths, links, depth)
    segments = []
    for path in paths:
        ends = (fork_of.get(path[0]), fork_of.get(path[-1]))
        points = np.array(path, float)[:, ::-1]
        if ends[0] is not None and ends[0] == ends[1]:
            fork = forks[ends[0]]
            if np.hypot(*(points - fork.centre).T).max() <= fork.radius:
                continue
        segments.append(Segment(points, ends))
    return Graph(segments, forks)


def _link_pixels(skeleton: Mask) -> dict[_Pixel, list[_Pixel]]:
    """Neighbours, without diagonals that cut a corner: as many as the crossing number."""
    pixels = [(y, x) for y, x in np.argwhere(skeleton).tolist()]
    links: dict[_Pixel, list[_Pixel]] = {pixel: [] for pixel in pixels}
    for y, x in pixels:
        for dy, dx in ((0, 1), (1, 0), (1, 1), (1, -1)):
            other = (y + dy, x + dx)
            if other in links and not (dy and dx and ((y, x + dx) in links or (y + 1, x) in links)):
                links[y, x].append(other)
                links[other].append((y, x))
    return links


def _walk(links: dict[_Pixel, list[_Pixel]], start: _Pixel, second: _Pixel) -> list[_Pixel]:
    path = [start, second]
    while len(onward := links[path[-1]]) == 2 and path[-1] != start:
        path.append(onward[onward[0] == path[-2]])
    return path


def _prune(links: dict[_Pixel, list[_Pixel]], depth: Image) -> None:
    """Remove twigs that hardly leave their fork's circle, the slightest first."""
    twigs = []
    for end in [pixel for pixel, others in links.items() if len(others) == 1]:
        path = _walk(links, end, links[end][0])
        reach = np.hypot(*np.subtract(end, path[-1])) + depth[end] - 1
        if reach < _SPUR * depth[path[-1]] and len(path) < 3 * depth[path[-1]]:
            twigs.append((reach, path))
    for _, path in sorted(twigs):
        if len(links.get(path[-1], ())) > 2:
            links[path[-1]].remove(path[-2])
            for pixel in path[:-1]:
                del links[pixel]


def _paths(links: dict[_Pixel, list[_Pixel]]) -> list[list[_Pixel]]:
    """Every line between feature points, then every closed ring; a lone pixel is a path too."""
    paths = [[pixel] for pixel, others in links.items() if not others]
    walked: set[tuple[_Pixel, _Pixel]] = set()
    passed: set[_Pixel] = set()
    for start in sorted(links, key=lambda pixel: len(links[pixel]) == 2):
        for second in links[start]:
            if (start, second) not in walked and start not in passed:
                path = _walk(links, start, second)
                walked.add((path[-1], path[-2]))
                passed.update(path[1:-1])
                paths.append(path)
    return paths


def _group_forks(
    paths: list[list[_Pixel]], links: dict[_Pixel, list[_Pixel]], depth: Image
) -> tuple[dict[_Pixel, int], list[Fork]]:
    """The maximum circle criterion: forks whose largest circles of ink overlap are one fork."""
    leader = {pixel: pixel for pixel, others in links.items() if len(others) > 2}

    def find(pixel: _Pixel) -> _Pixel:
        while leader[pixel] != pixel:
            pixel = leader[pixel]
        return pixel

    for path in paths:
        first, last = path[0], path[-1]
        if first not in leader or last not in leader:
            continue
        if arc_lengths(np.array(path, float))[-1] <= depth[first] + depth[last] - 1:
            leader[find(first)] = find(last)
    groups = defaultdict(list)
    for pixel in leader:
        groups[find(pixel)].append(pixel)
    fork_of, forks = {}, []
    for index, members in enumerate(groups.values()):
        points = np.array(members, float)[:, ::-1]
        centre = points.mean(axis=0)
        radii = np.hypot(*(points - centre).T) + [depth[pixel] for pixel in members]
        forks.append(Fork(centre, float(radii.max())))
        fork_of.update(dict.fromkeys(members, index))
    return fork_of, forks
