"""Segments joined through forks by the bidirectional graph (Tang, Lin and Liu 2005, IV-B)."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from inktrace._errors import InktraceError
from inktrace._pixels import Floats, Indices
from inktrace.ink import arc_lengths
from inktrace.tracing._arrays import as_mask
from inktrace.tracing._graph import Fork, Graph, build_graph
from inktrace.tracing._nodes import Nodes, place_nodes

_LEAST_ANGLE = np.radians(135)  # T_d; lower joins sharper bends

Chain: TypeAlias = list[tuple[int, bool]]
"""Segments in the order met along one line, each with whether it is walked backwards."""


def find_chains(binary: ArrayLike, skeleton: ArrayLike) -> list[Floats]:
    """The lines of a skeleton, joined wherever they go straight on through a fork.

    Each has the shape (points, 2), with points about two pixels apart, in either direction.
    `binary` is the picture that was thinned, whose lines give each fork its size.
    """
    ink, thinned = as_mask(binary, "binary"), as_mask(skeleton, "skeleton")
    if ink.shape != thinned.shape:
        raise InktraceError(f"binary has the shape {ink.shape}, but skeleton has {thinned.shape}")
    if not (graph := build_graph(ink, thinned)).segments:
        return []
    nodes = place_nodes(graph, 1.0)
    return [nodes.points[line] for line in chained(graph, nodes)]


def opposite_pairs(directions: Floats) -> list[tuple[int, int]]:
    """The arms of a fork, given as angles, that each find the other the most nearly opposite."""
    apart = np.abs(np.angle(np.exp(1j * (directions[:, None] - directions))))
    choice = apart.argmax(axis=1).tolist()
    return [
        (arm, other)
        for arm, other in enumerate(choice)
        if arm < other and choice[other] == arm and apart[arm, other] > _LEAST_ANGLE
    ]


def join_segments(graph: Graph) -> list[Chain]:
    """Strokes by shape alone. Every segment is in one chain."""
    partner = {}
    for fork, arms in zip(graph.forks, graph.arms(), strict=True):
        outwards = [graph.segments[index].points[:: -1 if end else 1] for index, end in arms]
        if len(arms) > 1:
            for one, other in opposite_pairs(np.array([_heading(arm, fork) for arm in outwards])):
                partner[arms[one]], partner[arms[other]] = arms[other], arms[one]

    ends = [(index, end) for index in range(len(graph.segments)) for end in (0, 1)]
    chains, used = [], set()
    for index, end in sorted(ends, key=partner.__contains__):  # free ends first, then rings
        chain = []
        while index not in used:
            used.add(index)
            chain.append((index, bool(end)))
            index, end = partner.get((index, 1 - end), (index, end))
        if chain:
            chains.append(chain)
    return chains


def chained(graph: Graph, nodes: Nodes) -> Iterator[Indices]:
    """The nodes along each chain, at least two."""
    for chain in join_segments(graph):
        line = np.concatenate([nodes.segments[i][:: -1 if back else 1] for i, back in chain])
        yield line.repeat(2) if len(line) == 1 else line


def _heading(arm: Floats, fork: Fork) -> float:
    """The arm's direction just outside the fork's circle: inside, thinning has bent it."""
    along = arc_lengths(arm)
    outside = np.hypot(*(arm - fork.centre).T) > fork.radius
    start = along[outside.argmax()]
    if not outside.any() or along[-1] - start < fork.radius:
        near, far = fork.centre, arm[-1]
    else:
        near, far = (
            arm[outside.argmax()],
            arm[np.searchsorted(along, start + 2.5 * fork.radius) - 1],
        )
    return float(np.arctan2(far[1] - near[1], far[0] - near[0]))
