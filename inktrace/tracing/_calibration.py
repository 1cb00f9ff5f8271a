"""What a first tracing teaches about this pen, in this light."""

from dataclasses import dataclass

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._arrays import Places, from_tips, off_the_step, so_far, to_come
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations

_FEWEST = 6  # views of the pen, down and lifted, that anything is learnt from
_NEIGHBOURS = 70  # views each way that teach the look of the shadow: it changes across the page
_APART = 0.15  # of a stroke's time; nearer views look so alike that they give the answer away
_FOLD = 8  # views that are judged together, by all the others
_PLACE, _PLACES = 5.0, 16  # pixels along a place beside the tip, and their number each way
_FAKED = 3.0  # a place whose sights are wrong a third of the time tells nothing
_AHEAD = 0.4  # seconds for which a nib, or its shadow, may lie where the pen is about to write
_CONE, _BARREL = 0.7, 150.0  # the cosine, and the pixels up the pen, within which it may lie
_BEHIND = 0.3  # the worth of a sight of paper there, until the first tracing has tested it
_RIDGE = 0.002  # higher learns only the plainest shadows
_FEW = 10  # views of the rarer kind with which the shadow counts by half
_MOST_ODDS = 2.5  # as a log; lower leans less on the shadow


@dataclass(frozen=True)
class Calibration:
    """Lengths are in pixels of the page."""

    offset: Floats
    """From where the tip is seen to where it writes."""
    scatter: float
    """The usual distance between the two, after that."""
    duration: float
    """Seconds that a usual stroke takes; 0 if that is not known."""
    contact: Floats
    """For each view, the log odds that the tip is on the paper, going by its shadow."""
    bare: Floats
    inked: Floats
    """The evidence's sights, less those that this pen fakes."""


def first_calibration(stations: Stations, evidence: Evidence) -> Calibration:
    """Before any tracing: how near the tip came to each station between its last sight as paper
    and its first as ink."""
    tips, inked = evidence.tips[:, 0], so_far(evidence.inked)
    bare = to_come(evidence.bare * (inked < 2))
    errors = from_tips(tips, stations.points)
    back = np.diff(errors[:, :1], axis=0, prepend=errors[:1, :1])  # to the tip of the view before
    away = np.where(
        (bare < 1.5) & (inked < 2) & (tips[:, 2:] > 0.3), off_the_step(errors, back), np.inf
    )
    nearest = away.min(axis=0)
    nearest = nearest[nearest < 12 * stations.spacing]
    scatter = float(np.percentile(nearest, 55)) if len(nearest) else 0.0
    bare = evidence.bare * _beside_the_barrel(errors, evidence)
    return Calibration(np.zeros(2), scatter, 0.0, np.zeros(len(tips)), bare, evidence.inked)


def _beside_the_barrel(away: Places, evidence: Evidence) -> Floats:
    """The worth of a sight of paper so far from the tip. A pale pen, or its holder, looks alike."""
    up = away * np.complex64(evidence.lean).conj()
    behind = (up.real > _CONE * np.abs(up)) & (up.real < _BARREL)
    return np.where(behind, np.float32(_BEHIND), np.float32(1))


def calibrate(
    first: Calibration, resting: Indices, written: Indices, stations: Stations, evidence: Evidence
) -> Calibration:
    """`resting` holds the station that the pen was on in each view, and `written` the interval in
    which each station was written; both are less than 0 where there is none."""
    tips, down = evidence.tips[:, 0], resting >= 0
    seen = tips[:, 2] > 0.4
    errors = stations.points[resting[down & seen]] - tips[down & seen, :2]
    # Where the first tracing ignored the tip, it has nothing to teach about it.
    errors = errors[np.hypot(*errors.T) < 3 * max(first.scatter, stations.spacing)]
    if len(errors) < _FEWEST:
        return first
    # Along a line the nearest station hides the error, so the median shows only a part of it.
    offset = 1.3 * np.median(errors, axis=0)
    scatter = max(
        float(np.median(np.hypot(*(errors - offset).T))), first.scatter - np.hypot(*offset)
    )
    away = np.abs(from_tips(tips, stations.points[::2])).min(axis=1) / stations.spacing
    # A pen that stands on the ink may be down or not: that is the question, so it teaches nothing.
    moves = np.abs(np.gradient(tips[:, :2] @ (1, 1j))) > 0.5 * stations.spacing
    changes = np.flatnonzero(np.diff(down, prepend=False, append=False)).clip(max=len(down) - 1)
    lasted = np.diff(evidence.times[changes])[::2]
    duration = float(lasted @ lasted / (lasted.sum() + 1e-9))
    gap = max(round(_APART * duration / np.median(np.diff(evidence.times))), 1)
    contact = _contact(evidence.shading, down, seen & (away < 12), moves | (away > 2), gap)
    return Calibration(
        offset, scatter, duration, contact, *_true_sights(written, stations, evidence)
    )


def _true_sights(written: Indices, stations: Stations, evidence: Evidence) -> list[Floats]:
    """A pale barrel passes for paper, and a nib or its shadow for ink. But they keep their places
    beside the tip, and there the same sights are seen before a station is written as after."""
    cells = np.flatnonzero(
        (evidence.bare + evidence.inked > 0.05) & (evidence.tips[:, :1, 2] > 0.2)
    )
    views, points = np.divmod(cells, len(written))
    away = from_tips(evidence.tips[:, 0], stations.points).take(cells) / _PLACE
    x, y = (
        np.rint(each).clip(-_PLACES, _PLACES).astype(int) + _PLACES
        for each in (away.real, away.imag)
    )
    places, when = x + y * (2 * _PLACES + 1), np.where(stations.shared, -1, written)[points]
    after, before = (when >= 0) & (views > when), views < when - 1
    # If ink is seen long before the tracing has it, and never bare again, the tracing is at fault.
    bare_again = to_come(evidence.bare).take(cells) > 0.5
    before &= bare_again | (evidence.times[when] < evidence.times[views] + _AHEAD)

    def total(chosen: Mask, sights: Floats) -> Floats:
        sums = np.bincount(places[chosen], sights[chosen], (2 * _PLACES + 1) ** 2)
        return cv2.GaussianBlur(sums.reshape(2 * _PLACES + 1, -1).astype(float), (3, 3), 0).ravel()

    corrected = []
    for table, wrong in (evidence.bare, after), (evidence.inked, before):
        sights = table.take(cells)
        faked = total(wrong, sights) / (total(wrong, np.ones_like(sights)) + 2)
        corrected.append(table.copy())
        corrected[-1].put(cells, sights * (1 - _FAKED * faked).clip(0)[places])
    return corrected


def _contact(shading: Floats, down: Mask, usable: Mask, teaching: Mask, gap: int) -> Floats:
    """A lifted pen parts from its shadow. Ridge regression finds how that shows, if it does.

    No view is judged by a fit that knew it, or any within a `gap` of it, so where there is no
    shadow the odds come out even.
    """
    views, scores = np.flatnonzero(usable), np.zeros(len(down))
    for first in range(0, len(views), _FOLD):
        own = views[first : first + _FOLD]
        stop, start = max(first - gap, 0), first + _FOLD + gap
        before = views[max(stop - _NEIGHBOURS, 0) : stop]
        others = np.append(before, views[start : start + _NEIGHBOURS])
        others = others[teaching[others]]
        if _FEWEST <= np.count_nonzero(labels := down[others]) <= len(others) - _FEWEST:
            known = shading[others]
            middle = (known[labels].mean(axis=0) + known[~labels].mean(axis=0)) / 2
            known -= known.mean(axis=0)
            gram = known @ known.T
            gram.flat[:: len(others) + 1] += _RIDGE * len(others)
            weights = np.linalg.solve(gram, labels - labels.mean()) @ known
            scores[own] = (shading[own] - middle) @ weights
    judged = (scores != 0) & teaching
    if min((judged & down).sum(), (judged & ~down).sum()) < _FEWEST:
        return np.zeros(len(down))
    lifted, landed = scores[judged & ~down], scores[judged & down]
    slope = max(landed.mean() - lifted.mean(), 0) / ((landed.var() + lifted.var()) / 2 + 1e-9)
    slope *= 1 - _FEW / (_FEW + min(len(lifted), len(landed)))
    odds = slope * (scores - (landed.mean() + lifted.mean()) / 2)
    return (scores != 0) * odds.clip(-_MOST_ODDS, _MOST_ODDS)
