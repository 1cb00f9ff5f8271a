"""What each thing that the pen might have done costs, given the evidence.

Costs are roughly minus log odds. Interval t is the time from view t - 1 to view t.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inktrace._jit import bare_kernel
from inktrace._pixels import Floats
from inktrace.tracing._arrays import from_tips, so_far, to_come
from inktrace.tracing._calibration import Calibration
from inktrace.tracing._evidence import Evidence
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations

# For each station.
_EARLY = 2.3  # to write it before a sight of bare paper there
_LATE = 1.15  # to write it after a few sights of its ink; it grows with more
_ASTRAY = 0.52  # to write it away from the tip's path
_BLIND = 4.0  # squared errors that a station counts as astray where the tip was not seen
_FLYING, _RUSH = 1.5, 1.3  # to write it in a rush, and the usual strides from which it is one
_RETRACE = 0.4  # lower joins more strokes back along their own ink
_OMIT = 2.3  # higher traces more that is not ink
_DOT = 3.0  # stations that a mark on its own counts as, at the least
# For each view.
_AIR = 0.05, 0.4  # to be lifted right on the ink, and for the log odds of that; higher joins more
_AROUND = 12  # spacings from the tip, within which the ink gives those odds
_BY_CHANCE = 0.16  # that a lifted tip is on the ink, at the least: it may fly back along a line
_AT_REST = 0.05  # seconds for which a tip that does not move counts once: it repeats its error
_UNSEEN = 2.0, 5.0  # to be where no tip was seen: if there is none, and at the most
_CORNER = 0.5  # spacings for each radian, by which the tip may be beside the skeleton
_SHADOW = 0.6  # the weight of the odds that the shadow gives
# For each landing and each lift. Lower cuts more strokes.
_AT_AN_END, _AT_A_FORK, _AT_A_CORNER, _AT_A_CROSSING, _ON_A_STRAIGHT = 0.6, 1.1, 2.0, 2.4, 3.5
_HOP, _SHORTEST_LIFT = 8.0, 0.085  # to be lifted for no time at all, and seconds that cost nothing
_PAUSE, _LONGEST_LULL = 10.0, 0.13  # to stay down without writing, and seconds that cost in full
# For the way between.
_TURN, _DETOUR, _HASTE, _GAP = 1.0, 0.3, 0.55, 4.0  # the second and the last for each line width
_JITTER, _LONGEST_LOOK = 2.5, 12  # spacings that a tip must go to have moved, within so many views
_INK_PACE = 1.3  # times the speed at which the ink grows, that the tip may be taken to have
_QUICKEST = 25  # percent of the ink that is timed: one line may hold parts of several strokes
_BRIEF = 0.55  # seconds that a stroke takes a writer with a pen, at the most
_LINES = 1.5  # typical lines of the skeleton to a stroke


class Costs(NamedTuple):
    """A named tuple, which a kernel can take whole. Tables have shape (views, stations)."""

    write: Floats
    """To lay the ink of a station in an interval."""
    retrace: Floats
    """To pass over it again."""
    omit: Floats
    """For each station: to leave it unexplained."""
    rest: Floats
    """To be on a station in a view."""
    hover: Floats
    """Shape (views, tips + 1): to be in the air at each tip that was seen, or at none."""
    tips: Floats
    """Shape (views, tips, 2)."""
    stop: Floats
    """For each station: to land on it, or lift from it."""
    step: Floats
    """For each of the stations' steps."""
    stride: Floats
    """For each interval, how far the pen usually goes in so long."""
    flight: Floats
    """For each interval, its length as a share of the shortest likely lift."""
    lull: Floats
    """The same, of the pause that costs in full."""
    busy: Floats
    """For each interval, the stations to be written for it to be no pause at all."""
    hop: float
    """To lift and land in no time."""
    pause: float
    """To stay on the paper for long without writing."""
    turn: float
    """To turn right round."""
    detour: float
    """For each pixel by which the pen's way in an interval is longer than the straight one."""
    haste: float
    """To go twice the stride."""
    memory: float
    """Pixels over which the pen's heading is averaged."""


def set_costs(
    evidence: Evidence, stations: Stations, reference: Reference, pen: Calibration
) -> Costs:
    """`pen` is what is known so far of this pen."""
    width, tips = reference.width, evidence.tips + np.append(pen.offset, 0)
    lasted = np.diff(evidence.times, prepend=evidence.times[0] - 1 / 30)
    moved = _progress(tips[:, 0, :2] @ (1, 1j), _JITTER * stations.spacing)
    speed = min(
        _usual_speed(evidence, stations, moved / lasted), _INK_PACE * _ink_speed(evidence, stations)
    )
    # A slow writer, with a brush or a robot's arm, takes long over a lift and rests at corners.
    lengths = np.array([len(line) for line in stations.segments]) * stations.spacing
    duration = max(pen.duration, _LINES * np.average(lengths, weights=lengths) / speed)
    stride, tempo = speed * lasted, 1 + 1.2 * np.sqrt(max(duration / _BRIEF - 1, 0))
    moving = np.where(tips[:, 0, 2] > 0.3, np.maximum(2 * moved / stride, lasted / _AT_REST), 1)
    # A pen slows down to land: one that was far quicker a moment ago is still on its way.
    rush = np.minimum(moved, np.roll(moved, 1)) / (_RUSH * stride + 2 * stations.spacing)
    flying = _FLYING / tempo**0.5 * np.log(rush.clip(1)) * (tips[:, 0, 2] > 0.3)
    # Slow writing also fills many frames, but they repeat one another's errors.
    moved = np.minimum(moved, np.roll(moved, -1))  # a tip that jumps for one view has not moved
    weight = np.minimum(np.maximum(stride, moved) / (1.5 * stations.spacing), 1)
    weight, tip_weight = np.array([weight, weight * moving.clip(0, 1)], np.float32)[..., None]

    slack = max(0.5 + 0.2 * width, 1.5 * pen.scatter)
    # Thinning cuts corners, and a writer as slow as a brush stays long in the part cut off.
    cut = _CORNER * np.clip(tempo - 2, 0, 1) * stations.spacing * stations.bends.clip(max=np.pi / 2)
    widened = replace(stations, swell=stations.swell + cut)
    rest, hover, astray = _tip_costs(tips, widened, slack, stride, pen.contact)
    bounds, early, inked = _time_bounds(pen, weight, stations)
    write = bounds + astray + flying[:, None].astype(np.float32)
    omit = _omission(evidence, stations, reference, pen.bare * weight, inked, write[1:].min(axis=0))
    write[0] = 99  # what is there in the first view was written before it
    return Costs(
        write=write,
        retrace=np.float32(_RETRACE / tempo**0.25) + astray + early,
        omit=omit.astype(np.float32),
        rest=rest * tip_weight,
        hover=(hover * tip_weight).astype(np.float32),
        tips=np.ascontiguousarray(tips[..., :2]),
        stop=(_stops(stations) * tempo**0.35).astype(np.float32),
        step=(_GAP * stations.gaps / width).astype(np.float32),
        stride=stride + stations.spacing,
        flight=lasted / (_SHORTEST_LIFT * tempo),
        lull=lasted / (_LONGEST_LULL * tempo),
        busy=np.maximum(0.3 * stride / stations.spacing, 0.01),
        hop=_HOP,
        pause=_PAUSE / tempo**2,
        turn=_TURN,
        detour=_DETOUR / width,
        haste=_HASTE,
        memory=float(width),
    )


def _tip_costs(
    tips: Floats, stations: Stations, slack: float, stride: Floats, contact: Floats
) -> tuple[Floats, Floats, Floats]:
    """To rest on each station, to hover at each tip, and to stray from the tip's way."""
    chance = tips[..., 2].clip(1e-4, 1)
    seen = -0.6 * np.log(chance)
    unseen = np.minimum(_UNSEEN[0] - np.log(1.02 - chance.max(axis=1)), _UNSEEN[1])[:, None]
    rest, astray = np.empty((2, len(tips), len(stations.points)), np.float32)
    _measure(stations.points, stations.swell, tips, seen, slack, stride, _BLIND, rest, astray)
    hover = np.hstack((seen + _in_the_air(tips[:, 0], stations, slack)[:, None], unseen))
    odds = _SHADOW * contact[:, None]
    rest = np.minimum(rest, unseen.astype(np.float32)) + (-odds).clip(0).astype(np.float32)
    return rest, hover + odds.clip(0), _ASTRAY * np.log(1 + astray)


def _in_the_air(tips: Floats, stations: Stations, slack: float) -> Floats:
    """For each tip. A lifted one is often seen on dense or broad ink, and seldom on a lone line."""
    radius = _AROUND * stations.spacing
    nearness = np.exp(-((np.abs(from_tips(tips, stations.points)) / radius) ** 2))
    inked = nearness @ (slack + stations.swell) * 2 * stations.spacing / (np.pi * radius**2)
    return _AIR[0] - _AIR[1] * np.log(np.maximum(1 - np.exp(-inked), _BY_CHANCE))


def _time_bounds(
    pen: Calibration, weight: Floats, stations: Stations
) -> tuple[Floats, Floats, Floats]:
    """The cost of writing at the wrong time, the part of it for too soon, and the sights of ink."""
    # Ink does not go away: once it has been seen for long, what looks like paper is a pale pen.
    bare = pen.bare**2 * weight / (1 + so_far(pen.inked * weight) / 2)
    still_bare = _saturated(to_come(bare))
    # Paper that is seen bare later shows that what looked like ink was the pen or its shadow.
    inked = pen.inked * weight * (1 - 0.7 * still_bare)
    sure = inked * pen.inked**2  # many doubtful sights do not make a clear one
    late = np.log(1 + (so_far(sure) - sure) / 2)
    late[:, stations.shared] *= 0.3
    bounds = _EARLY * still_bare + _LATE * late
    # Where the sights contradict one another, they are to blame and not the station.
    return bounds - 0.7 * bounds.min(axis=0), _EARLY * still_bare, inked


def _omission(
    evidence: Evidence,
    stations: Stations,
    reference: Reference,
    bare: Floats,
    inked: Floats,
    cheapest: Floats,
) -> Floats:
    """A station is surely ink if it is dark, was bare before, and stays when the pen has gone."""
    tips = evidence.tips[:, 0]
    dark = (evidence.darkness / (0.8 * reference.contrast)).clip(0.3, 1) ** 2
    new = _saturated((bare * (so_far(evidence.inked) < 2)).sum(axis=0))
    apart = np.abs(from_tips(tips, stations.points))
    afar = np.where(tips[:, 2:] > 0.2, (apart / 15 - 1).clip(0, 1), 1)
    stays = _saturated(2 * (inked * afar).sum(axis=0) + 0.05)
    # Ink that was seen to appear was written somehow, however ill it suits the tip.
    own = _OMIT * (1 + new) / 2 + 0.4 * cheapest * new
    for line in stations.segments:
        if stations.ends[line[[0, -1]]].all():  # thinning leaves less of a dot than there is
            own[line] *= np.maximum(_DOT / len(line) * new[line] * dark[line], 1)
    return dark * stays * np.where(stations.shared, 0.4 * _OMIT * (1 + new) / 2, own)


def _stops(stations: Stations) -> Floats:
    along = np.interp(stations.bends, (0, 0.7), (_ON_A_STRAIGHT, _AT_A_CORNER))
    places = stations.ends, stations.crossings, stations.shared
    return np.select(places, (_AT_AN_END, _AT_A_CROSSING, _AT_A_FORK), along)


def _saturated(sights: Floats) -> Floats:
    """One clear sight says most of it, and a run of them may have one cause."""
    return sights / (sights + 0.7)


def _progress(places: Floats, jitter: float) -> Floats:
    """How far the tip went in each interval. A slow one is timed over several, as it trembles."""
    index, looks = np.arange(len(places)), np.arange(1, _LONGEST_LOOK + 1)[:, None]
    first, last = (index - (looks + 1) // 2).clip(0), (index + looks // 2).clip(max=index[-1])
    went = np.abs(places[last] - places[first])
    shortest = ((went > jitter) | (looks == _LONGEST_LOOK)).argmax(axis=0)
    return (went / looks)[shortest, index]


def _usual_speed(evidence: Evidence, stations: Stations, speeds: Floats) -> float:
    """Of the tip along the ink, in pixels a second. It is the pace of most of the length."""
    tips = evidence.tips[:, 0]
    on_ink = np.abs(from_tips(tips, stations.points[::2])).min(axis=1) < 2 * stations.spacing
    fits = (tips[:, 2] > 0.3) & on_ink
    both = fits[1:] & fits[:-1]
    return max(float(np.percentile(speeds[1:][both], 75)), 10.0) if both.sum() >= 4 else 200.0


def _ink_speed(evidence: Evidence, stations: Stations) -> float:
    """How fast the ink was seen to grow. What the hand hides appears at once, so it errs high."""
    seen = evidence.times[(so_far(evidence.inked) < 1.5).sum(axis=0) - 1]
    lasted = np.concatenate(
        [np.abs(seen[line[4:]] - seen[line[:-4]]) for line in stations.segments]
    )
    return (
        4 * stations.spacing / max(np.percentile(lasted, _QUICKEST) if len(lasted) > 4 else 0, 1e-3)
    )


@bare_kernel
def _measure(
    points: Floats,
    swell: Floats,
    tips: Floats,
    doubts: Floats,
    slack: float,
    stride: Floats,
    blind: float,
    rest: Floats,
    astray: Floats,
) -> None:
    """How ill each station suits the tip in each view, and the tip's way in each interval."""
    for view in range(len(tips)):
        now, before = tips[view, 0], tips[max(view - 1, 0), 0]
        # Where the tip was not seen, the way is not known, and no station is far from it.
        if before[2] < 0.3 * now[2]:
            before, bow = now, stride[view]
        elif now[2] < 0.3 * before[2]:
            now, bow = before, stride[view]
        else:
            bow = 0.1 * stride[view]
        dx, dy = now[0] - before[0], now[1] - before[1]
        length = dx * dx + dy * dy
        bow += 1.5 * slack + 0.2 * np.sqrt(length)
        doubt = 1 - min(now[2], before[2], 0.8) / 0.8
        wide = bow * (1 + 3 * doubt**2)
        for station in range(len(points)):
            x, y = points[station, 0], points[station, 1]
            along = ((x - before[0]) * dx + (y - before[1]) * dy) / (length + 1e-6)
            along = min(max(along, 0.0), 1.0)
            away = (x - before[0] - along * dx) ** 2 + (y - before[1] - along * dy) ** 2
            # A doubtful tip allows more, but a moment without it is no better for writing.
            loose = min(away / (wide + swell[station]) ** 2 + blind * doubt, 40 * (1 - doubt) + 4)
            astray[view, station] = min(away / (bow + swell[station]) ** 2, loose)
            least = 99.0
            for tip in range(tips.shape[1]):
                away = (x - tips[view, tip, 0]) ** 2 + (y - tips[view, tip, 1]) ** 2
                away /= (slack + swell[station]) ** 2
                if away < 100:
                    least = min(least, doubts[view, tip] + 2 * np.log1p(away / 4))
            rest[view, station] = least
