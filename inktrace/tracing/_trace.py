"""All the fresh ink of a page, as strokes in writing order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace._choices import TracerName
from inktrace._pixels import Floats
from inktrace.page import FreshWriting, Steadied
from inktrace.tracing._costs import Weights, set_costs
from inktrace.tracing._graph import Graph, graph_of
from inktrace.tracing._habits import Habits
from inktrace.tracing._history import History, history_of
from inktrace.tracing._lines import Lines, Measure, find_lines, measure_ink
from inktrace.tracing._nodes import SPACING, Nodes, place_nodes
from inktrace.tracing._pauses import find_flights
from inktrace.tracing._pen import CONTEXT, PenOdds, Window, still_true, watch_pen
from inktrace.tracing._search import find_path
from inktrace.tracing._strokes import Traced, strokes_of
from inktrace.tracing._tips import SEEN, detours
from inktrace.tracing._unseen import with_unseen
from inktrace.tracing.published import trace_published

_PACE = 4.5  # pixels of the networks' pictures a frame; a pen of under half that is sped up to it
_BUSY = 0.3  # seconds; the pen's speed is measured over those stretches in which ink came
_RESCALE = 1.6  # the ratio of steps or of intervals past which the network must look again


@dataclass(frozen=True)
class Recall:
    """What one trace of a page saves the next from working out again."""

    interval: float = 0.0
    """Seconds. Of the frames in each such time, only the first was used."""
    windows: Sequence[Window] = ()


@dataclass(frozen=True)
class Trace:
    """The strokes, and the stages that led to them."""

    strokes: list[Traced]
    writing: FreshWriting
    """With only the frames that were used."""
    measure: Measure
    lines: Lines
    graph: Graph
    nodes: Nodes
    history: History
    recall: Recall
    habits: Habits
    """With what this ink has added to them."""
    odds: PenOdds | None = None
    """None for a published tracer."""

    @property
    def shows_pen(self) -> bool:
        """Whether a tip was seen for most of the writing, as it is not on a screen."""
        frames = [frame for each in self.strokes for frame in each.frames]
        return bool(self.odds and frames and np.median(self.odds.tips[frames, 2]) > SEEN)


def trace(
    writing: FreshWriting,
    tracer: TracerName = "default",
    last: Recall | None = None,
    habits: Habits | None = None,
) -> Trace | None:
    """None if there is no fresh ink."""
    fresh, last, habits = writing.fresh, last or Recall(), habits or Habits()
    if (own := measure_ink(writing)) is None or len(writing.frames) < 3:
        return None
    measure = habits.tempered(own)
    lines = find_lines(fresh, measure)
    if not lines.mask.any() or not (graph := graph_of(lines)).segments:
        return None
    nodes = place_nodes(graph, measure.step)
    history = history_of(fresh, lines, nodes.points, measure.contrast)
    if tracer != "default":
        strokes = trace_published(writing, measure, graph, nodes, tracer)
        habits = habits.extended(own, ())
        return Trace(strokes, writing, measure, lines, graph, nodes, history, Recall(), habits)
    interval = _interval(history.marked_at[: nodes.inked], writing.frames)
    if _is_close(interval, last.interval):
        interval = last.interval
    known = [
        each
        for each in last.windows
        if last.interval == interval and _is_close(each.step, measure.step)
    ]
    frames = _thinned(writing.frames, interval, history.bare_at.min(), history.marked_at.max())
    if len(frames) < 3:
        return None
    windows = list(still_true(known, fresh, measure))
    odds, windows = watch_pen(fresh, frames, nodes, history, measure, windows)
    if ways := detours(odds.tips, nodes):
        nodes = nodes.with_detours(ways)
        history = history_of(fresh, lines, nodes.points, measure.contrast)
        odds, windows = watch_pen(fresh, frames, nodes, history, measure, windows)
    costs = set_costs(odds, nodes, history, Weights(), habits.flights)
    strokes = strokes_of(find_path(nodes, costs), nodes.points, costs, odds, history)
    strokes = with_unseen(strokes, nodes, history, costs, odds.times, writing.frames[-1].seconds)
    used, recall = replace(writing, frames=frames), Recall(interval, windows)
    habits = habits.extended(own, find_flights(odds, nodes, costs.write))
    return Trace(strokes, used, measure, lines, graph, nodes, history, recall, habits, odds)


def _is_close(one: float, other: float) -> bool:
    return one <= _RESCALE * other and other <= _RESCALE * one


def _interval(marked: Floats, frames: Sequence[Steadied]) -> float:
    """The time in which the pen goes far enough, or 0 if it does so in every frame."""
    speed = SPACING * len(marked) / (_BUSY * len(np.unique(marked // _BUSY)))
    usual = np.median(np.diff([each.seconds for each in frames]))
    return float(_PACE / speed) if _PACE / speed > 2 * usual else 0.0


def _thinned(
    frames: Sequence[Steadied], interval: float, start: float, stop: float
) -> Sequence[Steadied]:
    """Those around the time in which ink came, one for each interval. The last is always kept."""
    times = np.array([each.seconds for each in frames])
    kept = np.arange(len(times))
    if interval:
        kept = np.union1d(np.unique(times // interval, return_index=True)[1], kept[-1:])
    first, last = np.searchsorted(times[kept], (start - 0.5, stop + 0.5))
    return [frames[index] for index in kept[max(first - CONTEXT, 0) : last + CONTEXT]]
