"""Ink that was written out of sight, behind fingers or a machine's head.

With no tip to follow, the lines are joined by shape alone, and timed by when they first showed.
That is seldom how they were written, so they have no certainty.
"""

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask
from inktrace.ink import extent
from inktrace.page import Footage, FreshInk, View
from inktrace.tracing._arrays import from_tips, so_far, to_come
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._graph import Graph
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published import chained

_PAPER, _INK = 0.8, 1.5  # clear sights that prove each; a pen passes for ink more often
_COVERED = 2  # views in which a station is hidden before it shows; an animation grows in plain view
_MOSTLY = 0.55  # of a line must have come from under cover, and of its surroundings be paper
_FEWEST = 40  # stations that were seen bare; lower takes more of what is left lying for writing
_LASTS = 1.5  # seconds that the writing must have had: a thing is put down sooner
_BESIDE = 0.5  # of the longest line: how far from the others one may lie; higher admits captions


def trace_by_shape(
    footage: Footage, reference: Reference, graph: Graph, stations: Stations, evidence: Evidence
) -> list[Traced]:
    """The thin lines that came from under something that had covered bare paper."""
    unseen, times = so_far(evidence.inked) < _INK, evidence.times
    hidden = np.array([_hides(view, stations.points) for view in footage.views])
    written = ((hidden & unseen).sum(axis=0) >= _COVERED) & _stays(evidence) & (stations.swell == 0)
    plain = _plain_paper(footage.fresh, reference, stations.points)
    lines = [
        line
        for line in chained(graph, stations)
        if min(written[line].mean(), plain[line].mean()) > _MOSTLY
    ]
    if not lines:
        return []
    lines = _around_the_longest(lines, stations.points)
    own, shown = np.concatenate(lines), times.take(unseen.sum(axis=0), mode="clip")
    bare_views = (to_come(evidence.bare * unseen) >= _PAPER).sum(axis=0)[own]
    bare = times[bare_views[bare_views > 0] - 1]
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
    x, y = (points - fresh.corner).astype(int).clip(0, np.array(bare.shape[::-1]) - 1).T
    return cv2.blur(bare, (2 * round(3 * reference.width) + 1,) * 2)[y, x]


def _stays(evidence: Evidence) -> Mask:
    """Which stations are well seen as ink, and seldom as paper, from some view to the last."""
    inked = to_come(evidence.inked)
    return np.logical_or.reduce((inked >= 2 * _INK) & (inked > 2 * to_come(evidence.bare)))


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
        rise = (shown[line] - shown[line[0]]) @ np.linspace(-1, 1, len(line))
        way, (own, times) = line[::-1] if rise < 0 else line, np.split(times, [len(line)])
        strokes.append(Traced(np.column_stack((points[way], own)), 0.0, way, own))
    return strokes
