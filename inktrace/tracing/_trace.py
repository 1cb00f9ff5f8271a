"""All the fresh ink of a page, as strokes in writing order."""

from dataclasses import dataclass, replace

import numpy as np

from inktrace._choices import TracerName
from inktrace.page import Footage
from inktrace.tracing._calibration import calibrate, first_calibration
from inktrace.tracing._costs import set_costs
from inktrace.tracing._evidence import Evidence, gather_evidence
from inktrace.tracing._graph import Graph, graph_of
from inktrace.tracing._hidden_tip import trace_by_shape
from inktrace.tracing._mending import mend
from inktrace.tracing._missed_lines import with_missed_lines
from inktrace.tracing._overlaps import cut_at_flights, cut_at_returns, drop_covered, extend_over_ink
from inktrace.tracing._plausible import plausible
from inktrace.tracing._realignment import realign
from inktrace.tracing._reference import Reference, find_reference
from inktrace.tracing._rests import join_at_rests
from inktrace.tracing._search import find_path
from inktrace.tracing._stations import Stations, place_stations
from inktrace.tracing._strokes import strokes_of
from inktrace.tracing._tip_offsets import correct_tips
from inktrace.tracing._traced import Traced
from inktrace.tracing.published import trace_published

_ROUGH_BEAM, _BEAM = 10, 30  # hypotheses
_MISSED = 2.0  # times the ink that the tip drew, that shape alone must find to be preferred


@dataclass(frozen=True)
class Trace:
    """The strokes, and the stages that led to them."""

    strokes: list[Traced]
    footage: Footage
    reference: Reference
    graph: Graph
    stations: Stations
    evidence: Evidence
    is_by_shape: bool = False
    """Whether the tip was hidden, so that order and direction are guesses."""


def follow_pen(
    reference: Reference, stations: Stations, evidence: Evidence, is_resumed: bool
) -> list[Traced]:
    """The default tracer: a quick search to learn the pen from, and then a careful one."""
    pen = first_calibration(stations, evidence)
    rough = find_path(stations, set_costs(evidence, stations, reference, pen), _ROUGH_BEAM)
    pen = calibrate(
        pen,
        rough.resting(len(evidence.times)),
        rough.written(len(stations.points)),
        stations,
        evidence,
    )
    costs = set_costs(evidence, stations, reference, pen)
    strokes = strokes_of(find_path(stations, costs, _BEAM), stations, costs, evidence.times)
    strokes, unseen = plausible(strokes, stations, evidence, costs, is_resumed)
    strokes = cut_at_flights(cut_at_returns(mend(strokes, unseen, stations, costs.omit)))
    tips = evidence.tips[:, 0] + np.append(pen.offset, 0)
    strokes = extend_over_ink(strokes, stations, tips, evidence.times, reference.width)
    return join_at_rests(drop_covered(strokes), tips, evidence.times, reference.width)


def trace(footage: Footage, tracer: TracerName = "default", final: bool = False) -> Trace | None:
    """None if there is no fresh ink. If it is the `final` try, ink will do without its pen."""
    reference = find_reference(footage)
    if reference is None or len(footage.views) < 2:
        return None
    graph = graph_of(reference)
    if not graph.segments:
        return None
    footage = realign(footage, reference)
    stations = place_stations(graph, reference, footage.fresh)
    evidence = gather_evidence(footage, stations)
    if tracer == "default":
        evidence = correct_tips(evidence, stations)
        strokes = follow_pen(reference, stations, evidence, footage.is_resumed)
        strokes = with_missed_lines(strokes, graph, stations, evidence)
    else:
        strokes = trace_published(footage, reference, graph, stations, tracer)
    found = Trace(strokes, footage, reference, graph, stations, evidence)
    if final and tracer == "default" and len(stations.points) > _MISSED * _covered(strokes):
        lines = trace_by_shape(footage, reference, graph, stations, evidence)
        if _covered(lines) > _MISSED * _covered(strokes):
            return replace(found, strokes=lines, is_by_shape=True)
    return found


def _covered(strokes: list[Traced]) -> int:
    return len({station for each in strokes for station in each.stations.tolist()})
