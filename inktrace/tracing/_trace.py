"""All the fresh ink of a sheet, as strokes in writing order."""

from dataclasses import dataclass

from inktrace._choices import TracerName
from inktrace.page import Film, Page
from inktrace.tracing._default import assemble_strokes
from inktrace.tracing._evidence import Evidence, weigh_evidence
from inktrace.tracing._graph import Graph, graph_of
from inktrace.tracing._reference import Reference, find_reference
from inktrace.tracing._stations import Stations, place_stations
from inktrace.tracing._traced import Traced
from inktrace.tracing.published import trace_published


@dataclass(frozen=True)
class Trace:
    """The strokes, and the stages that led to them."""

    strokes: list[Traced]
    reference: Reference
    graph: Graph
    stations: Stations
    evidence: Evidence | None
    """None for the published tracers."""


def trace(film: Film, page: Page, tracer: TracerName = "default") -> Trace | None:
    """None if the page has no fresh ink."""
    reference = find_reference(page)
    if reference is None or len(film.times) < 2:
        return None
    graph = graph_of(reference)
    if not graph.segments:
        return None
    stations, evidence = place_stations(graph, reference.width, len(film.times)), None
    if tracer == "default":
        evidence = weigh_evidence(film, reference, stations)
        strokes = assemble_strokes(reference, stations, evidence)
    else:
        strokes = trace_published(film, reference, stations, tracer)
    strokes.sort(key=lambda each: each.stroke[:, 2].mean())
    return Trace(strokes, reference, graph, stations, evidence)
