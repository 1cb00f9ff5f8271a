"""Where the tip runs along ink that is there already.

No new ink shows whether it is down, so the search may take it either way. How it moves tells more.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from inktrace._pixels import Floats
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_SEEN = 0.3  # the chance at which the tip counts as seen
_TURN = 0.55  # radians from one view to the next; higher follows more pens into the air
_SLOWEST = 0.45  # of the stroke's own speed
_BESIDE, _ON_INK = 0.8, 0.7  # line widths from the skeleton, and the share of the way that must be
_SHORTEST = 1.3  # line widths; a pen that only crosses a line is on it for less
_LIFT = 0.06  # seconds that are left between two strokes
_RISE, _ENTRY = 6, 8  # stations that a brush may go to and fro as it rises, and as it lands
_FLIGHT, _HURRY = 10, 1.8  # stations, and times the speed of the writing; lower cuts more
_RETURN, _REST = 4, 0.35  # stations and seconds; a hook is shorter, and the stem of an m quicker


def cut_at_returns(strokes: Sequence[Traced]) -> list[Traced]:
    """A pen that rests, and then goes back along its own line, is on its way to the next stroke."""
    parts = []
    for stroke in map(_without_entry, strokes):
        new, start = np.sort(np.unique(stroke.stations, return_index=True)[1]).tolist(), 0
        for last, first in pairwise(new):
            returned = first - last > _RETURN and last > start
            if returned and np.diff(stroke.stroke[last : first + 1, 2]).max() > _REST:
                parts.append(stroke.part(slice(start, last + 1)))
                start = first - 1
        # Nor does a short way back at the end lay any ink: a brush is seen so as it rises.
        way, last = stroke.stations.tolist(), new[-1]
        back = way[last + 1 :]
        rose = last > start and len(back) <= _RISE and back == way[:last][::-1][: len(back)]
        parts.append(stroke.part(slice(start, last + 1 if rose else None)))
    return parts


def cut_at_flights(strokes: Sequence[Traced]) -> list[Traced]:
    """A pen that hurries far along earlier strokes is in the air, on its way to the next."""
    parts: list[Traced] = []
    for index, stroke in enumerate(strokes):
        old = np.isin(stroke.stations, [at for each in strokes[:index] for at in each.stations])
        took, start = np.diff(stroke.stroke[:, 2], prepend=stroke.stroke[0, 2]), 0
        pace = 0 if old.all() else took[~old].mean()
        for first, stop in np.flatnonzero(np.diff(old, prepend=False, append=False)).reshape(-1, 2):
            if stop - first > _FLIGHT and _HURRY * took[first:stop].mean() < pace:
                parts += [stroke.part(slice(start, first))] * int(first > start + 1)
                start = stop - 1
        parts += [stroke.part(slice(start, None))] * int(len(old) > start + 1)
    return parts


def drop_covered(strokes: Sequence[Traced]) -> list[Traced]:
    """Not those that lie wholly on a longer one: a black brush that flies over passes for ink."""
    own = [set(each.stations.tolist()) for each in strokes]
    return [each for each, on in zip(strokes, own, strict=True) if not any(on < o for o in own)]


def extend_over_ink(
    strokes: Sequence[Traced], stations: Stations, tips: Floats, times: Floats, width: float
) -> list[Traced]:
    """A writer slows down or turns to land and to lift, so while the tip runs straight on over
    ink, the stroke goes with it: the last of 大 begins on the one before. Two strokes that
    thus run into each other are one.

    For each view, `tips` has a row of x, y and the chance, and `times` its time.
    """
    limits = [-np.inf, *(time for each in strokes for time in each.stroke[[0, -1], 2]), np.inf]
    longer: list[Traced] = []
    for index, stroke in enumerate(strokes):
        free = (times > limits[2 * index] + _LIFT) & (times < limits[2 * index + 3] - _LIFT)
        track, seen = np.column_stack((tips[:, :2], times))[free], tips[free, 2] > _SEEN
        for end, way in (0, np.s_[::-1]), (-1, np.s_[:]):
            onward = list(_onward(stroke.stroke[way], track[way], seen[way], width))
            stroke = _extended(stroke, end, np.array(onward), stations, width) if onward else stroke
        if longer and stroke.stroke[0, 2] < (ended := longer[-1].stroke[-1, 2]):
            stroke = longer.pop().then(stroke.part(stroke.stroke[:, 2] > ended))
        longer.append(stroke)
    return longer


def _without_entry(stroke: Traced) -> Traced:
    """A brush goes to and fro as it lands, which lays no more ink than going there once."""
    way = stroke.stations
    leaves = np.append(np.isin(way, way[:_ENTRY]), False).argmin()
    if leaves == len(way):
        return stroke
    first_pass = np.argmax(way == way[leaves - 1])
    return stroke.part(np.r_[: first_pass + 1, leaves : len(way)])


def _onward(stroke: Floats, track: Floats, seen: Floats, width: float) -> Iterator[Floats]:
    """The points that the tip passes after the stroke's last, until it slows down or turns."""
    places, way = stroke[:, :2] @ (1, 1j), track[:, :2] @ (1, 1j)
    lasted, length = stroke[-1, 2] - stroke[0, 2], np.abs(np.diff(places)).sum()
    first = np.count_nonzero((track[:, 2] - stroke[-1, 2]) * lasted <= 0)
    heading, at, then = places[-1] - places[-4:][0], places[-1], stroke[-1, 2]
    if not (0 < first < len(track) and seen[first - 1] and heading and length > _SHORTEST * width):
        return
    # The tip may be seen beside the line that it draws.
    aside = ((way[first - 1] - at) / heading).imag * 1j * heading
    for view in range(first, len(track)):
        step, share = way[view] - way[view - 1], (track[view, 2] - track[view - 1, 2]) / lasted
        turn = abs(np.angle(step / heading))
        if not seen[view] or abs(step) < _SLOWEST * length * share or turn > _TURN:
            return
        to, heading = way[view] - aside, step
        if ((to - at) / step).real > 0:
            ends = (at.real, at.imag, then), (to.real, to.imag, track[view, 2])
            yield from np.linspace(*ends, int(2 * abs(to - at) / width) + 2)[1:]
            at, then = to, track[view, 2]


def _extended(stroke: Traced, end: int, onward: Floats, stations: Stations, width: float) -> Traced:
    """With those points as far as they lie on ink, unless the tip flew on well beyond it."""
    away = np.abs((onward[:, :2] @ (1, 1j))[:, None] - stations.points @ (1, 1j)) - stations.swell
    count = np.append(away.min(axis=1) < _BESIDE * width, False).argmin()
    added = np.hypot(*(onward[count - 1] - stroke.stroke[end])[:2])
    if count < _ON_INK * len(onward) or added < _SHORTEST * width:
        return stroke
    place, way = (len(stroke.stations), np.s_[:count]) if end else (0, np.s_[count - 1 :: -1])
    return replace(
        stroke,
        stroke=np.insert(stroke.stroke, place, onward[way], 0),
        stations=np.insert(stroke.stations, place, away.argmin(axis=1)[way]),
        emerged=np.insert(stroke.emerged, place, np.full(count, stroke.emerged[end])),
    )
