"""Strokes that stop in the middle of a smooth line.

The search weighs each station alone, but a pale pen or a lost tip misleads it about many at once.
Writers hardly ever stop where the ink runs straight on, so such an end is taken further: over ink
that no stroke explains, and into a piece that came right after it, or has no proof of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from inktrace._pixels import Floats, Indices, Mask
from inktrace.tracing._stations import Stations
from inktrace.tracing._traced import Traced

_STRAIGHT = 0.45  # radians by which a smooth line may bend; higher swallows other strokes
_LOOK = 4  # stations over which a heading is taken
_STUB = 4  # stations in a piece that no writer would place just so, at the most
_BETWEEN = 0.3  # seconds between longer pieces of one stroke, at the most
_LULL = 0.6  # the same for a slow writer, as a share of the time that they took
_INK = 0.5  # of what it costs to omit a usual station; lower takes fainter marks for ink


def mend(
    strokes: Sequence[Traced], unseen: Sequence[Traced], stations: Stations, omit: Floats
) -> list[Traced]:
    """The tip was not seen to draw the `unseen`. `omit` says how surely each station is ink."""
    mended, done = list(strokes), 0
    if not mended:
        return mended
    ink = stations.shared | (omit > _INK * np.median(omit[_all_of(mended)]))
    ink[_all_of(mended)] = True
    while done < len(mended):
        stroke, count = mended[done], len(mended)
        for end in -1, 0:
            if not _is_stub(stroke):
                stroke = _taken_further(stroke, end, mended, unseen, stations, ink)
        done = mended.index(stroke) + (len(mended) == count)
    return mended


def _is_stub(stroke: Traced) -> bool:
    return len(set(stroke.stations.tolist())) <= _STUB


def _taken_further(
    stroke: Traced,
    end: int,
    strokes: list[Traced],
    unseen: Sequence[Traced],
    stations: Stations,
    ink: Mask,
) -> Traced:
    """Put it in its place among the `strokes`, and remove any that it takes in."""
    way = stroke.stations[:: 1 if end else -1]
    onward = np.fromiter(takewhile(ink.__getitem__, _onward(way, stations)), np.int64)
    taken = (onward[:, None] == _all_of(strokes)).any(axis=1) & ~stations.shared[onward]
    free = onward[: taken.argmax()] if taken.any() else onward
    # A fork is no place of its own, so there must be more than that to go on for.
    added, later = free[: np.flatnonzero(~stations.shared[free]).max(initial=-1) + 1], None
    added = added if len(added) > 1 else added[:0]
    if taken.any():
        other = next(each for each in strokes if onward[len(free)] in each.stations)
        along = np.isin(other.stations, np.append(onward, way))
        following = strokes[strokes.index(stroke) + 1 :][:1] if end else []
        is_next = other in following
        # A pale pen makes the ink under it seem to come later than the ink on both sides.
        bridged = any(
            np.isin(each.stations[:_LOOK], onward).all() and _follows_at_once(stroke, each)
            for each in following
        )
        # No writer draws the two halves of a line toward each other, one right after the other.
        backwards = other.stations[::-1]
        backwards = backwards[np.argmax(backwards == onward[len(free)]) :]
        head_on = np.isin(backwards[:_LOOK], onward[len(free) :]).sum() == _LOOK
        head_on &= len(backwards) > len(other.stations) - 2 * _LOOK
        later = other if is_next and (head_on or _follows_at_once(stroke, other)) else None
        if along.all() and (later or bridged or _is_stub(other) or other in unseen):
            added = onward[: np.flatnonzero(np.isin(onward, other.stations))[-1] + 1]
            strokes.remove(other)
        elif later and (head_on or along[:_LOOK].all()):
            rest = other.stations[np.isin(other.stations, free).argmin() :]
            added = np.append(free, backwards if head_on else rest)
            strokes.remove(other)
        else:
            later = None
    longer = strokes[strokes.index(stroke)] = _with(stroke, added, end, stations, later)
    return longer


def _follows_at_once(first: Traced, second: Traced) -> bool:
    """By the writer's own pace: a brush may stay on one spot for a second."""
    (began, stopped), (resumed, ended) = first.stroke[[0, -1], 2], second.stroke[[0, -1], 2]
    return bool(resumed - stopped < max(_BETWEEN, _LULL * (stopped - began + ended - resumed)))


def _onward(way: Indices, stations: Stations) -> Iterator[int]:
    """The stations straight on from the last of a way, up to a corner or the end of the ink."""
    places, passed = stations.points @ (1, 1j), way.tolist()
    while True:
        at = passed[-1]
        heading = places[at] - places[passed[max(len(passed) - 1 - _LOOK, 0)]]
        arms = [
            arm
            for line, place in stations.on_segments[at]
            for arm in (line[place + 1 :], line[:place][::-1])
            if len(arm) and arm[0] not in passed
        ]
        turns = [
            abs(np.angle((places[arm[:_LOOK][-1]] - places[at]) * heading.conj())) for arm in arms
        ]
        if not heading or min(turns, default=np.pi) > _STRAIGHT:
            return
        for station in arms[int(np.argmin(turns))].tolist():
            if station in passed:
                return
            yield station
            passed.append(station)
            if stations.bends[station] > _STRAIGHT and not stations.shared[station]:
                return


def _with(
    stroke: Traced, added: Indices, end: int, stations: Stations, later: Traced | None
) -> Traced:
    """The `added` stations lead away from that end. They take its time, or a `later` piece's."""
    if not len(added):
        return stroke
    place, added = (len(stroke.stations), added) if end else (0, added[::-1])
    last = later or stroke
    times = np.linspace(stroke.stroke[end, 2], last.stroke[end, 2], len(added))
    if later and np.array_equal(added[-len(later.stations) :], later.stations):
        times[-len(later.stations) :] = later.stroke[:, 2]  # its rests still tell of lifts
        times = np.minimum.accumulate(times[::-1])[::-1]
    emerged = np.full(len(added), stroke.emerged[end])
    return replace(
        stroke,
        stroke=np.insert(stroke.stroke, place, np.column_stack((stations.points[added], times)), 0),
        stations=np.insert(stroke.stations, place, added),
        emerged=np.insert(stroke.emerged, place, emerged),
    )


def _all_of(strokes: Sequence[Traced]) -> Indices:
    return np.concatenate([each.stations for each in strokes])
