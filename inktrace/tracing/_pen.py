"""What the pen did at each node in each frame, as the pen network sees it.

The network looks only at windows in space and time where the ink layer says that ink may have come.
What it said of a window is kept, so a page that is traced again pays only for its new ink.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inktrace._onnx import run_onnx
from inktrace._opencv import cv2
from inktrace._pixels import Floats, Indices, Mask, dilate
from inktrace.ink import project
from inktrace.page import FreshInk, Steadied, grid, in_parallel
from inktrace.tracing._history import History
from inktrace.tracing._lines import SIDE_MULTIPLE, Measure, shares_in
from inktrace.tracing._nodes import Nodes
from inktrace.tracing._planes import pen_planes
from inktrace.tracing._tips import tips_in

_MODEL = Path(__file__).with_name("data") / "pen.onnx"
_NEVER = -12.0  # the log odds of anything outside the windows
_GRAIN = np.float32(0.094)  # so that eight bits reach almost as far
_SLACK = 0.2  # seconds by which the ink layer's times may be out
_PLAINLY_BARE = -5.0  # the log odds of ink that set a tip's coming apart from a hand's going
_FOLLOW, _MOST_FOLLOWS = (12, 10), 5  # frames and spacings ahead of the pen, and how many times
_SOON, _LONG = 0.8, 6.0  # seconds
CONTEXT = 4
"""Frames before and after, without which the network is not believed."""
_LONGEST = 40  # frames in a window, besides its context
_FEW = 3  # nodes that have only been moved a little, by a line that now goes on
_MARGIN, _RIM = 12, 6  # pixels around a window's nodes, and those at its edge that are not believed
_APART = 32  # pixels between nodes that get a window each
_DARKER, _FELT = 0.2, 2  # of the darkness of a line; and the cells around it that it bears on
_MOST_GONE = 12  # cells of marks
_MOST_PIXELS = 110_000  # in the frames of one call


@dataclass(frozen=True)
class PenOdds:
    """Tables of log odds, of shape (frames, nodes). A frame answers for the time since the last."""

    times: Floats
    passes: Floats
    """That the pen wrote over the node."""
    rests: Floats
    """That the frame shows it on the node, and on the paper."""
    lands: Floats
    """That a stroke began there."""
    lifts: Floats
    """That one ended there."""
    written: Floats
    """That the frame shows it with its ink. They are 0 where it is hidden."""
    tips: Floats
    """No such table, but for each frame the likeliest place of the tip, and its chance."""


@dataclass(frozen=True)
class Window:
    """The network's answer for some frames and a box."""

    times: Floats
    to_page: Floats
    """From the cells of the maps."""
    maps: NDArray[np.int8]
    """Shape (height, width, frames, 5): log odds, in steps of `_GRAIN`."""
    tips: Floats
    ink: Floats
    """The darkness of the new ink in each cell, when it was asked."""
    marked: Mask
    """Those that were dark on the page, with new ink or old."""
    sound: Mask
    """Those around which no ink has come since, nor grown darker."""
    asked_at: float
    """The time of the last frame that there was."""

    @property
    def step(self) -> float:
        """That of the `Measure` at which it was seen."""
        return float(self.to_page[0, 0] / 2)

    def frames_in(self, times: Floats) -> tuple[Indices, Indices]:
        """Of the frames that it shares with these, the places among them and among its own."""
        rows = times.searchsorted(self.times).clip(max=len(times) - 1)
        own = np.flatnonzero(times[rows] == self.times)
        return rows[own], own


def still_true(windows: Sequence[Window], fresh: FreshInk, measure: Measure) -> Iterator[Window]:
    """Those of an earlier trace, as far as the page is as the network was shown it."""
    for window in windows:
        page, ink = (
            shares_in(fresh, each, window.to_page, window.ink.shape[::-1])
            for each in (fresh.page, fresh.ink)
        )
        gone = window.marked & ~dilate(page > measure.contrast / 4, 1)  # a pen lay there
        if np.count_nonzero(gone) <= _MOST_GONE:
            darker = ink > window.ink + _DARKER * measure.contrast
            yield replace(window, sound=~dilate(darker, _FELT))


def watch_pen(
    fresh: FreshInk,
    frames: Sequence[Steadied],
    nodes: Nodes,
    history: History,
    measure: Measure,
    known: Sequence[Window],
) -> tuple[PenOdds, list[Window]]:
    """The odds at these nodes, and the windows that gave them: some `known`, and the rest new."""
    times, points = np.array([each.seconds for each in frames]), nodes.points
    tables = np.full((5, len(times), len(points)), _NEVER, np.float32)
    tables[4], unasked = 0, np.ones(tables.shape[1:], np.bool_)
    windows = [each for each in known if _enter(each, times, points, tables, unasked)]

    def look(part: tuple[slice, Indices]) -> Window:
        return _look(fresh, frames, part[0], points[part[1]], measure)

    def ask(wanted: Mask) -> None:
        for window in in_parallel(look, list(_plan(wanted, points / measure.step))):
            windows.append(window)
            _enter(window, times, points, tables, unasked)

    # Most ink is written just before it shows, and most of the rest just after it was last bare.
    # A node is sought no further once the pen has been seen to write it.
    bare, marked = history.bare_at, history.marked_at
    slack = max(_SLACK, CONTEXT * float(np.median(np.diff(times))))
    sought = np.arange(len(points)) < nodes.inked
    for start, stop in (marked - _SOON, marked), (bare, bare + _SOON), (marked - _LONG, marked):
        sought &= (tables[0].max(axis=0) <= 0) | (tables[4].min(axis=0) >= _PLAINLY_BARE)
        start, stop = np.maximum(start, bare) - slack, np.minimum(stop, marked) + slack
        wanted = (times[:, None] > start) & (np.append(times[0], times[:-1])[:, None] < stop)
        wanted &= unasked & sought
        ask(wanted & (wanted.sum(axis=1, keepdims=True) > _FEW))
        sought &= history.sure
    # A pale pen passes for bare paper, so those times may be late. But the pen can be followed.
    for _ in range(_MOST_FOLLOWS):
        if not (wanted := _ahead(nodes, tables[0]) & unasked).any():
            break
        ask(wanted)
    # The network cannot judge the frames at either end, where a stroke may well be under way.
    tables[:4, [0, -1]] = _NEVER
    tables[2, 1], tables[3, -2] = tables[[0, 2], 1].max(axis=0), tables[[0, 3], -2].max(axis=0)
    passes, rests, lands, lifts, written = tables
    return PenOdds(times, passes, rests, lands, lifts, written, _best_tips(windows, times)), windows


def _best_tips(windows: Sequence[Window], times: Floats) -> Floats:
    tips = np.zeros((len(times), 3))
    for window in windows:
        rows, own = window.frames_in(times)
        better = window.tips[own, 2] > tips[rows, 2]
        tips[rows[better]] = window.tips[own[better]]
    return tips


def _ahead(nodes: Nodes, passes: Floats) -> Mask:
    """The frames and nodes where the pen goes on, or rests, if it is down as a window ends."""
    starts, onward = (np.append(e, np.arange(nodes.inked)) for e in (nodes.starts, nodes.steps))
    frames, steps = np.nonzero((passes[:-2, starts] > 0) & (passes[1:-1, onward] == _NEVER))
    wanted = np.zeros(passes.shape, np.bool_)
    for frame, node in zip(frames + 1, onward[steps], strict=True):
        if node < nodes.inked:
            near = np.hypot(*(nodes.points - nodes.points[node]).T) < _FOLLOW[1] * nodes.spacing
            wanted[frame : frame + _FOLLOW[0], near] = True
    return wanted


def _enter(window: Window, times: Floats, points: Floats, tables: Floats, missing: Mask) -> bool:
    """Copy a window into the tables. False if it says nothing of them.

    Nodes are no longer `missing` if they are in its `sound` cells.
    """
    rows, own = window.frames_in(times)
    places = project(np.linalg.inv(window.to_page), points)
    inside = (places >= _RIM / 2) & (places < np.array(window.ink.shape[::-1]) - 1 - _RIM / 2)
    nodes = np.flatnonzero(inside.all(axis=1))
    if not (len(rows) and len(nodes)):
        return False
    (x, y), (across, down) = (
        places[nodes].astype(int).T,
        (places[nodes] % 1).astype(np.float32).T[..., None, None],
    )
    upper, lower = (
        window.maps[at, x] * (1 - across) + window.maps[at, x + 1] * across for at in (y, y + 1)
    )
    odds = upper * (_GRAIN * (1 - down)) + lower * (_GRAIN * down)
    tables[:, rows[:, None], nodes] = odds.T[:, own]
    if (newest := np.searchsorted(times, window.asked_at)) < len(times) - 1:
        rows = rows[rows <= newest - CONTEXT // 2]  # the rest had too few after them
    missing[np.ix_(rows, nodes[window.sound[y, x]])] = False
    return True


def _plan(missing: Mask, places: Floats) -> Iterator[tuple[slice, Indices]]:
    """Runs of frames, each with nodes that lie together, that cover all that is missing."""
    wanted, cells = missing.copy(), ((places - places.min(axis=0)) // _APART).astype(int)
    for start in np.flatnonzero(missing.any(axis=1)):
        if not wanted[start].any():
            continue
        part = wanted[start : start + _LONGEST]
        nodes, used = np.flatnonzero(part.any(axis=0)), np.zeros(cells.max(axis=0) + 1, np.uint8)
        used[tuple(cells[nodes].T)] = 1
        groups = cv2.connectedComponents(used)[1][tuple(cells[nodes].T)]
        for chosen in (
            e for group in np.unique(groups) for e in _compact(nodes[groups == group], places)
        ):
            area = np.prod(np.ptp(places[chosen], axis=0) + 2 * _MARGIN)
            rows = np.flatnonzero(part[:, chosen].any(axis=1)) + start
            most = max(int(_MOST_PIXELS / area) - 2 * CONTEXT, 2 * CONTEXT)
            for first in range(rows[0], rows[-1] + 1, most):
                stop = min(first + most, rows[-1] + 1)
                if len(own := chosen[wanted[first:stop, chosen].any(axis=0)]):
                    yield slice(first, stop), own
        part[:] = False


def _compact(nodes: Indices, places: Floats) -> list[Indices]:
    """Halved, and halved again, until a window around each part is of a bounded size."""
    sides = np.ptp(places[nodes], axis=0)
    if np.prod(sides + 2 * _MARGIN) * 6 * CONTEXT <= _MOST_PIXELS:
        return [nodes]
    along = places[nodes, sides.argmax()]
    first = along < along.min() + sides.max() / 2
    return _compact(nodes[first], places) + _compact(nodes[~first], places)


def _look(
    fresh: FreshInk, frames: Sequence[Steadied], own: slice, points: Floats, measure: Measure
) -> Window:
    low, high = points.min(axis=0), points.max(axis=0)
    sides = np.ceil(((high - low) / measure.step + 2 * _MARGIN) / SIDE_MULTIPLE) * SIDE_MULTIPLE
    window, size = (
        grid((low + high - sides * measure.step) / 2, measure.step),
        (int(sides[0]), int(sides[1])),
    )
    start = max(own.start - CONTEXT, 0)
    shown = frames[start : own.stop + CONTEXT]
    page, ink = (shares_in(fresh, each, window, size) for each in (fresh.page, fresh.ink))
    planes = pen_planes(
        np.stack([each.cut(window, size) for each in shown]), page, ink, measure.contrast
    )
    maps = run_onnx(_MODEL, planes)[own.start - start : own.stop - start]
    to_page = window @ grid((0, 0), 2)
    steps = np.rint(maps[:, :-1] / _GRAIN).clip(-127, 127).astype(np.int8)
    return Window(
        np.array([each.seconds for each in frames[own]]),
        to_page,
        np.ascontiguousarray(steps.transpose(2, 3, 0, 1)),
        tips_in(maps[:, -1], to_page),
        dilate(shares_in(fresh, fresh.ink, to_page, maps.shape[:1:-1]), 1),
        page[::2, ::2] > measure.contrast / 2,
        np.ones(maps.shape[2:], np.bool_),
        frames[-1].seconds,
    )
