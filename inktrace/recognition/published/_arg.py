"""Attributed relational graphs (ARG): Liu, Cham and Chang, as outlined in Cai's thesis, 4.2.3.

The outline gives the frame: nodes are line segments, arcs hold the relations of every two, and
A* finds the best correspondence. All the rest is chosen here:

- A stroke is cut where it strays furthest from its chord, until no part strays by `STRAIGHT`.
- A node holds a segment's ends and direction, and weighs as much as it is long. A segment may stay
  unmatched, which lets hooks, ligatures and stroke counts differ.
- An arc says whether one segment is right of the other, is below it, and crosses it. A close call
  says nothing, and so contradicts nothing.
- A* expands at most `WIDTH` states on a level, and is a beam past that. It warns when the beam
  may have changed which character comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from inktrace.ink import Candidate, Stroke, simplify
from inktrace.recognition._engine import Engine, Shortlist
from inktrace.recognition._templates import Templates
from inktrace.recognition.published._a_star import Problem, a_star
from inktrace.recognition.published._matrix import Floats, warn_of_beam
from inktrace.recognition.published._patterns import pattern_of, patterns_of, strokes_of
from inktrace.recognition.published._ranking import Odds, candidates, shortlisted

# Lengths are in pixels of the 256-pixel square.
STRAIGHT = 14.0
"""Larger makes fewer segments."""
CLOSE_CALL = 16.0
"""Larger makes arcs say less."""
TURN = 40.0
"""The displacement that costs as much as a radian of direction. Smaller is lenient."""
UNMATCHED = 130.0
"""The displacement that costs as much as matching nothing. Smaller is lenient."""
BASE_WEIGHT = 30.0
"""Added to every length, so that a dot is not negligible."""
CONFLICT = 500.0
"""For a contradicted relation, in weight times displacement. Smaller is lenient."""

WIDTH = 200
MOST_SEGMENTS = 100
"""Ink with more is no character, and has no candidates."""
GRAPHS_KEPT = 2_000
ODDS = Odds(sharpness=15.0, stranger=90.0)


@dataclass(frozen=True, eq=False)
class Graph:
    """A complete ARG, heaviest node first: A* does best when it settles those first."""

    ends: Floats
    """Shape (nodes, 4): x and y of each segment's start, then of its end."""
    angles: Floats
    weights: Floats
    arcs: Floats
    """Shape (nodes, nodes, 3): right of, below and crosses, as in `Problem`."""


def build(templates: Templates, shortlist: Shortlist) -> Engine:
    """The engine."""
    return _Matcher(templates, shortlist)


def segments_of(strokes: Sequence[Stroke]) -> Floats:
    """Shape (segments, 4): the straight parts of normalised strokes."""
    corners = [simplify(stroke, STRAIGHT) for stroke in strokes]
    return np.concatenate([np.hstack((points[:-1], points[1:])) for points in corners])


def graph_of(segments: Floats) -> Graph:
    """The graph of these segments."""
    lengths = np.linalg.norm(segments[:, 2:] - segments[:, :2], axis=1)
    order = np.argsort(-lengths, kind="stable")
    ends, lengths = segments[order], lengths[order]
    start, stop = ends.view(np.complex128).T
    apart = ((start + stop)[:, None] - (start + stop)) / 2

    # Two segments cross when each has its ends on both sides of the other's line.
    heading = ((stop - start) / np.maximum(lengths, 1)).conjugate()[:, None]
    one, other = (((end - start[:, None]) * heading).imag for end in (start, stop))
    straddle = np.minimum(np.maximum(one, other), -np.minimum(one, other))
    margins = np.dstack((apart.real, apart.imag, np.minimum(straddle, straddle.T)))
    arcs = np.sign(margins) * (np.abs(margins) > CLOSE_CALL)
    return Graph(ends, np.angle(stop - start), lengths + BASE_WEIGHT, np.ascontiguousarray(arcs))


def _problem(one: Graph, other: Graph) -> Problem:
    displacement = np.abs(one.ends[:, None] - other.ends).sum(axis=2) / 2
    turn = np.pi - np.abs(np.pi - np.abs(one.angles[:, None] - other.angles))
    pairs = (one.weights[:, None] + other.weights) * (displacement + TURN * turn)
    extra, missing = UNMATCHED * one.weights, UNMATCHED * other.weights
    return Problem(pairs, extra, missing, one.arcs, other.arcs, CONFLICT)


class _Matcher:
    def __init__(self, templates: Templates, shortlist: Shortlist) -> None:
        self._templates = templates
        self._shortlist = shortlist
        self._references = patterns_of(templates)
        self._graph = lru_cache(GRAPHS_KEPT)(self._make_graph)

    def rank(self, strokes: Sequence[Stroke], top: int) -> list[Candidate]:
        segments = segments_of(strokes_of(pattern_of(strokes), 0, len(strokes)))
        if len(segments) > MOST_SEGMENTS:
            return []
        written = graph_of(segments)
        forms = shortlisted(self._templates, self._shortlist, strokes, top)
        graphs = [self._graph(form) for form in forms.tolist()]
        weights = np.array([written.weights.sum() + graph.weights.sum() for graph in graphs])
        results = np.array([a_star(_problem(written, graph), WIDTH) for graph in graphs])
        distances, bounds = results.T / weights

        chars = np.array([self._templates.chars[form] for form in forms])
        best = distances.argmin()
        if (bounds[chars != chars[best]] < distances[best]).any():
            warn_of_beam(f"A* is exact up to {WIDTH} states on a level")
        return candidates(self._templates, forms, distances, ODDS, top)

    def _make_graph(self, form: int) -> Graph:
        first, stop = self._references.first_stroke[form : form + 2]
        return graph_of(segments_of(strokes_of(self._references, first, stop)))
