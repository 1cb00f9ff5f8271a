"""Stretches of the track that lie on the wrong part of the pen, or of the hand.

A fingernail or the rim of a holder moves as the tip does, so such a stretch has the shape and the
timing of the writing, somewhere beside it. Each station votes for the shifts that would put the
track on it between its last sight as paper and its first as ink: a Hough transform.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._arrays import off_the_step, so_far, to_come
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._stations import Stations

_TRACKED, _SEEN = 0.08, 0.4  # the least chance of a tip that counts, and of one that vouches
_JUMP = 40.0  # pixels from where the tip was heading, at which a new stretch begins
_FEWEST_VIEWS = 6
_CELL = 2.0  # spacings along a bin of the votes
_FURTHEST = 200.0  # pixels from the tip to a part that may be taken for it
_GAINS = 1.0, 1.2, 1.45  # a pen pivots in the hand, so its tip goes further than the fingers
_ENOUGH, _TIMES = 20, 2.5  # votes for a shift: so many, and so many times those for none
_SHARE = 0.45  # of the stations that came during the stretch; lower shifts more by chance
_BRIEF = 1.0  # seconds between the two sights of a station that may vote
_LEAP, _ABRUPT = 15.0, 2.5  # pixels, and times the steps before and after, that make a slip
_FEW = 5  # stations that it must explain to be undone
_CHANCE = 0.6  # of a tip that has been shifted
_SHORTEST_NIB, _LONGEST_NIB, _NIB_SPREAD = 4.0, 20.0, 2.5  # pixels
_RIVAL = 0.02  # the least chance of a second tip
_MORE, _FOR_EACH = 2, 1.5  # views in which it lies on new ink, and for each in which the first does


def correct_tips(evidence: Evidence, stations: Stations) -> Evidence:
    """The evidence, with the track moved to the part that wrote."""
    tips, (possible, due) = evidence.tips.copy(), _due(evidence)
    _keep_to_one_tip(tips, evidence.lean, due, stations)
    _shift_onto_ink(tips, due & ~stations.shared, stations)
    _undo_slips(tips, possible & ~stations.shared, stations)
    return replace(evidence, tips=tips)


def _shift_onto_ink(tips: Floats, due: Mask, stations: Stations) -> None:
    places, cell = stations.points @ (1, 1j), _CELL * stations.spacing
    track, seen = tips[:, 0, :2] @ (1, 1j), tips[:, 0, 2] > _SEEN
    sure = due[1:] & (seen[1:] & seen[:-1])[:, None]
    for views in _stretches(tips[:, 0]):
        others = sure.copy()  # what the rest of the track explains has no vote
        others[views[:-1]] = False
        left = due[views[1:]] & ~_passed(track, others, places, cell)
        moved = _moved(track[views], left, places, cell)
        if moved is not None:
            _put(tips, views, moved)


def _undo_slips(tips: Floats, possible: Mask, stations: Stations) -> None:
    """A track that leaps out of smooth motion, and goes on as smoothly, may have changed parts."""
    places, track = stations.points @ (1, 1j), tips[:, 0, :2] @ (1, 1j)
    steps, tracked = np.diff(track, prepend=track[0]), tips[:, 0, 2] > _TRACKED
    usual = (np.roll(steps, 1) + np.roll(steps, -1)) / 2
    calm = np.maximum(abs(np.roll(steps, 1)), abs(np.roll(steps, -1)))
    leaps = abs(steps - usual) > np.maximum(_LEAP, _ABRUPT * calm)
    ends = np.append(np.flatnonzero((abs(steps) > _LEAP) | ~tracked), len(tips))
    for first in np.flatnonzero(leaps & tracked & np.roll(tracked, 1)):
        views = np.arange(first, ends[ends.searchsorted(first, "right")])
        way, reach = track[views], _CELL * stations.spacing
        back = way - (steps - usual)[first]
        left = possible[views[1:]] & ~_passed(track, possible[1:], places, reach)
        gained = _passed(back, left, places, reach).sum()
        lost = _passed(way, possible[views[1:]], places, reach).sum()
        if gained >= _FEW + _TIMES * lost:
            _put(tips, views, back)


def _passed(way: Floats, due: Mask, places: Floats, reach: float) -> Mask:
    """The places that lie by a step of the way for which they are due."""
    steps, voters = np.nonzero(due)
    near = off_the_step(places[voters] - way[steps], np.diff(way)[steps]) < reach
    return np.bincount(voters[near], minlength=len(places)) > 0


def _put(tips: Floats, views: Indices, way: Floats) -> None:
    tips[views, 1] = tips[views, 0] * (1, 1, 0.3)
    tips[views, 0] = np.column_stack((way.real, way.imag, np.full(len(way), _CHANCE)))


def _keep_to_one_tip(tips: Floats, lean: complex, due: Mask, stations: Stations) -> None:
    """A fine nib shows two tips, its own and its cone's, and the track may go to and fro.

    They keep their distance along the pen, as a tip and a shadow do not. The ink says which writes.
    """
    places = tips[..., :2] @ (1, 1j)
    ahead = (places[:, :1] - places) * np.conj(lean)
    paired = (ahead.real > _SHORTEST_NIB) & (abs(ahead.imag) < 0.5 * ahead.real)
    paired &= (tips[..., 2] > _RIVAL) & (ahead.real < _LONGEST_NIB)
    if not paired.any():
        return
    views, rivals = np.nonzero(paired & (abs(ahead - np.median(ahead.real[paired])) < _NIB_SPREAD))
    points, due = stations.points @ (1, 1j), due[views]
    own, other = (
        ((np.abs(places[views, tip, None] - points) < stations.spacing) & due).any(axis=1).sum()
        for tip in (0, rivals)
    )
    if other > _MORE + _FOR_EACH * own:
        tips[views, 0, :2], tips[views, rivals, :2] = tips[views, rivals, :2], tips[views, 0, :2]


def _due(evidence: Evidence) -> tuple[Mask, Mask]:
    """Shape (views, stations): whether the station may have been written just before the view.

    The second table has only the stations for which that time is brief.
    """
    inked = so_far(evidence.inked)
    unseen = inked - evidence.inked < 0.8
    bare = to_come(evidence.bare * unseen)
    due = unseen & (bare < 0.8)
    lasted = np.diff(evidence.times, prepend=evidence.times[0]) @ due
    due &= ~due[0] & ~unseen[-1]
    return due, due & (lasted < _BRIEF)


def _stretches(tips: Floats) -> Iterator[Indices]:
    places, tracked = tips[:, :2] @ (1, 1j), tips[:, 2] > _TRACKED
    steps = np.diff(places, prepend=places[0])
    jumps = np.minimum(np.abs(steps), np.abs(steps - np.roll(steps, 1))) > _JUMP
    starts = np.flatnonzero(jumps | (tracked != np.roll(tracked, 1)))
    for views in np.split(np.arange(len(tips)), starts):
        if len(views) >= _FEWEST_VIEWS and tracked[views[0]]:
            yield views


def _moved(way: Floats, due: Mask, places: Floats, cell: float) -> Floats | None:
    """None unless that explains far more. `due` has a row for each step of the way."""
    came, unshifted = due.any(axis=0).sum(), _passed(way, due, places, 2 * cell).sum()
    most, best = max(_ENOUGH, _TIMES * unshifted, _SHARE * came), None
    for gain in _GAINS if came > most else ():
        enlarged = way.mean() + gain * (way - way.mean())
        votes, shift = _vote(enlarged, due, places, cell)
        if votes > most:
            most, best = votes, enlarged + shift
    return best


def _vote(way: Floats, due: Mask, places: Floats, cell: float) -> tuple[int, complex]:
    """The most votes that a shift has, and that shift."""
    steps, voters = np.nonzero(due)
    start, step = places[voters] - way[steps], np.diff(way)[steps]
    parts = np.linspace(0, 1, int(np.percentile(np.abs(step), 90) / cell) + 2)
    shifts = (start[:, None] - step[:, None] * parts).ravel()
    within = np.abs(shifts) < _FURTHEST
    if not within.any():
        return 0, 0j
    shifts, voters = shifts[within], np.repeat(voters, len(parts))[within]
    side = 2 * int(_FURTHEST / cell) + 4
    bins = (shifts.imag // cell + side // 2) * side + shifts.real // cell + side // 2
    # A vote goes to the four corners of its bin, and each station has one for a corner.
    corners = bins.astype(np.int64)[:, None] + (0, 1, side, side + 1)
    votes = np.bincount(np.unique(corners * len(places) + voters[:, None]) // len(places))
    return int(votes.max()), complex(shifts[(corners == votes.argmax()).any(axis=1)].mean())
