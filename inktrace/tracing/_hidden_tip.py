"""Ink that was written out of sight, behind fingers or a machine's head.

With no tip to follow, the lines are joined by shape alone, and timed by when they first showed.
That is seldom how they were written, so they have no certainty.
"""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import extent
from inktrace.page import Footage, FreshInk, View
from inktrace.tracing._arrays import from_tips
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._graph import Graph
from inktrace.tracing._reference import Reference
from inktrace.tracing._sights import Sights, as_shown
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published import chained

_COVERED = 2  # views in which a station is hidden before it shows; an animation grows in plain view
_MOSTLY = 0.55  # of a line must have come from under cover, and of its surroundings be paper
_FEWEST = 40  # stations that were seen bare; lower takes more of what is left lying for writing
_LASTS = 1.5  # seconds that the writing must have had: a thing is put down sooner
_BESIDE = 0.5  # of the longest line: how far from the others one may lie; higher admits captions


def trace_by_shape(
    footage: Footage, reference: Reference, graph: Graph, stations: Stations, evidence: Evidence
) -> list[Traced]:
    """The thin lines that came from under something that had covered bare paper."""
    sights = Sights.of(evidence)
    hidden = np.array([_hides(view, stations.points) for view in footage.views])
    covered = (hidden & (evidence.times[:, None] < sights.shown_at)).sum(axis=0) >= _COVERED
    written = covered & sights.stays & (stations.swell == 0)
    plain = _plain_paper(footage.fresh, reference, stations.points)
    lines = [
        line
        for line in chained(graph, stations)
        if min(written[line].mean(), plain[line].mean()) > _MOSTLY
    ]
    if not lines:
        return []
    lines = _around_the_longest(lines, stations.points)
    own, shown = np.concatenate(lines), sights.shown_at
    bare = sights.bare_at[own[np.isfinite(sights.bare_at[own])]]
    if len(bare) < _FEWEST or np.percentile(shown[own], 90) < np.percentile(bare, 10) + _LASTS:
        return []
    return _in_turn(lines, shown, stations.points)


def _hides(view: View, points: Floats) -> Mask:
    places = np.rint(points - view.corner).astype(int)
    hidden = np.logical_and.reduce((places >= 0) & (places < view.clarity.shape[::-1]), axis=1)
    hidden[hidden] = view.clarity[places[hidden, 1], places[hidden, 0]] < 64
    return hidden


def _plain_paper(fresh: FreshInk, reference: Reference, points: Floats) -> Floats:
    """Its share around each point. A machine that lingers leaves a smear, which has little."""
    bare = (fresh.page < 255 * reference.contrast / 5).astype(np.float32)
    return cv2.blur(bare, (2 * round(3 * reference.width) + 1,) * 2)[fresh.pixels_at(points)]


def _around_the_longest(lines: list[Indices], points: Floats) -> list[Indices]:
    *others, longest = sorted(lines, key=len)
    kept, reach = [longest], _BESIDE * extent([points[longest]])
    for line in kept:  # which grows meanwhile
        near = [np.abs(from_tips(points[line], points[each])).min() <= reach for each in others]
        kept += [each for each, is_near in zip(others, near, strict=True) if is_near]
        others = [each for each, is_near in zip(others, near, strict=True) if not is_near]
    return kept


def _in_turn(lines: list[Indices], shown: Floats, points: Floats) -> list[Traced]:
    """Each from the end that showed sooner. There was one pen, so they share out the times."""
    strokes, times = [], np.sort(shown[np.concatenate(lines)])
    for line in sorted(lines, key=lambda line: np.median(shown[line])):
        way, (own, times) = as_shown(line, shown[line]), np.split(times, [len(line)])
        strokes.append(Traced(np.column_stack((points[way], own)), 0.0, way, own))
    return strokes
