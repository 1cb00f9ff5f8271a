"""Strokes that no pen wrote. The search explains what marks it can, even those that only look new:
a clip that shifts with the camera, print on the desk under a sliding sheet, a pen at rest."""

from collections.abc import Sequence

import numpy as np

from inktrace._pixels import Indices, Mask
from inktrace.ink import extent
from inktrace.tracing._arrays import from_tips, off_the_step
from inktrace.tracing._costs import Costs
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_LEAST_INK = 0.8  # usual stations' worth of new ink; lower keeps more specks
_LEAST_WORTH = 0.3  # of a usual station, for the better ones of a stroke; lower keeps fainter ones
_SEEN = 0.45  # the chance at which the tip counts as seen
_GLIMPSED, _MOMENT = 0.15, 1.0  # the same for ink that was bare, and inked, within these seconds
_FOLLOWED = 0.5  # the share of a stroke along which it must be seen
_BY_CHANCE = 0.33  # the share of all marks that a stray track may pass, as on a machine's head
_STRAYS = 2  # small marks before the first sure stroke that the tip does not vouch for
_LONG, _GONE = 6, 14  # spacings: a stroke that needs no other proof, and a tip that has left one
_NEARBY, _BESIDE = 1.6, 0.5  # of the largest stroke drawn: where one with the tip, or none, may be


def plausible(
    strokes: Sequence[Traced],
    stations: Stations,
    evidence: Evidence,
    costs: Costs,
    is_resumed: bool,
) -> tuple[list[Traced], list[Traced]]:
    """Those that the tip was seen to draw, and smaller ones close by that outlast the pen.

    Also returns those for most of which the tip was not seen.
    """
    inked = [each for each, lays in zip(strokes, _lay_ink(strokes, costs), strict=True) if lays]
    tracked = [_on_the_track(each, stations, evidence, costs) for each in inked]
    followed = [each for each, on in zip(inked, tracked, strict=True) if on.mean() > _FOLLOWED]
    unseen = [each for each in inked if each not in followed]
    followed = [each for each in followed if not _is_a_thing(each, stations, evidence)]
    drawn = [
        each
        for each in followed
        if extent([each.stroke]) > _LONG * stations.spacing and len(np.unique(each.emerged)) > 2
    ]
    if not followed or np.concatenate(tracked).mean() < _BY_CHANCE:
        return [], []
    known = [each.stroke for each in drawn or followed]
    largest = max(extent([each]) for each in known)
    vouched = followed
    if is_resumed:  # a comma may belong with the last reported stroke
        known += [each[None] for each in evidence.tips[:1, 0] if each[2] > _SEEN]
    elif drawn and (first := followed.index(drawn[0])) <= _STRAYS:
        vouched = followed[first:]  # until the writing began, the track may have been on anything
    kept = drawn.copy()
    # In small writing, a whole character may be near the sure strokes only by way of its own.
    for each in *followed[::-1], *inked:
        reach = largest * (_NEARBY if each in vouched else _BESIDE)
        if each in kept or np.abs(from_tips(np.vstack(known), each.stroke)).min() > reach:
            continue
        if _outlasts_the_pen(each, stations, evidence):
            kept.append(each)
            known += [each.stroke] * (each in followed)
    return [each for each in inked if each in kept], unseen


def _is_a_thing(stroke: Traced, stations: Stations, evidence: Evidence) -> bool:
    """Broader than the ink, and never seen bare: the arm hid it, and the tip passed in the air."""
    sights = evidence.bare[np.ix_(evidence.times < stroke.emerged[-1], stroke.stations)]
    return bool(np.median(sights.sum(axis=0)) < 0.5 and np.median(stations.swell[stroke.stations]))


def _outlasts_the_pen(stroke: Traced, stations: Stations, evidence: Evidence) -> bool:
    """Whether it is still seen once the tip has gone."""
    tips, middle = evidence.tips[:, 0], stations.points[stroke.stations].mean(axis=0)
    gone = (np.hypot(*(tips[:, :2] - middle).T) > _GONE * stations.spacing) | (tips[:, 2] < 0.1)
    later = gone & (evidence.times > stroke.emerged[-1])
    return bool(evidence.inked[np.ix_(later, stroke.stations)].mean(axis=1).sum() > 0.5)


def _lay_ink(strokes: Sequence[Traced], costs: Costs) -> list[bool]:
    """What it costs to omit a station says how surely it is ink."""
    if not strokes:
        return []
    usual = np.percentile(costs.omit[np.concatenate([each.stations for each in strokes])], 70)
    left, verdicts = costs.omit / usual, []
    for each in strokes:
        worth = left[np.unique(each.stations)]
        verdicts.append(bool(worth.sum() > _LEAST_INK and worth.max() > _LEAST_WORTH))
        left[each.stations] *= not verdicts[-1]
    return verdicts


def _is_witnessed(stations: Indices, views: Indices, evidence: Evidence) -> Mask:
    first, stop = evidence.times.searchsorted(evidence.times[views[[0, -1]]] + (-_MOMENT, _MOMENT))
    since = evidence.times[first:stop, None] - evidence.times[views]
    bare = evidence.bare[first:stop, stations] * ((since < 0) & (since > -_MOMENT))
    inked = evidence.inked[first:stop, stations] * ((since >= 0) & (since < _MOMENT))
    return np.minimum(bare.sum(axis=0), inked.sum(axis=0)) > 1


def _on_the_track(stroke: Traced, stations: Stations, evidence: Evidence, costs: Costs) -> Mask:
    """Which of its points lie on the tip's way from one view to the next."""
    views = np.searchsorted(evidence.times, stroke.emerged)
    witnessed = _is_witnessed(stroke.stations, views, evidence)
    # Where the ink itself was seen to come at that moment, a glimpse of the tip will do, and so
    # will a tip that has only just appeared.
    appeared = witnessed & (evidence.tips[views - 1, 0, 2] < _GLIMPSED)
    earlier, least = views - ~appeared, np.where(witnessed & ~appeared, _GLIMPSED, _SEEN)
    start, stop = (costs.tips[each, 0] @ (1, 1j) for each in (earlier, views))
    way, points = stop - start, stations.points[stroke.stations] @ (1, 1j) - start
    away = off_the_step(points, way)
    seen = np.minimum(evidence.tips[earlier, 0, 2], evidence.tips[views, 0, 2]) > least
    seen &= np.abs(way) < 6 * costs.stride[views]  # or it has jumped to something else
    reach = 3 * stations.spacing + stations.swell[stroke.stations] + 0.3 * np.abs(way)
    return seen & (away < reach)
