"""Every trace of an InkML document as points, in one unit of length and in seconds."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from inktrace.ink._types import Stroke
from inktrace.ink._validate import at
from inktrace.ink.formats._inkml_context import Context, Contexts, number
from inktrace.ink.formats._inkml_trace import Channel, Decoder, count_values, parse_trace
from inktrace.ink.formats._xml import Element

_DEFAULT_FORMAT = (Channel("X"), Channel("Y"))
_MILLISECONDS = {"h": 3.6e6, "min": 6e4, "s": 1e3, "ms": 1.0, "us": 1e-3, "ns": 1e-6}
_MILLISECONDS |= {"sec": 1e3, "second": 1e3, "msec": 1.0, "millisecond": 1.0, "microsecond": 1e-3}
_MILLISECONDS |= {"µs": 1e-3, "μs": 1e-3}
_MILLIMETRES = {"m": 1e3, "cm": 10, "mm": 1, "himetric": 0.01, "in": 25.4}
_MILLIMETRES |= {"pt": 25.4 / 72, "pc": 25.4 / 6}


@dataclass(frozen=True)
class Trace:
    """A trace made with the pen down."""

    points: Stroke
    start: float | None
    """Its ``timeOffset``, on the document's clock."""
    prior: Element | None
    """The trace that it continues."""


class Traces:
    """Decodes each trace in the context that is in force where it stands."""

    def __init__(
        self, root: Element, contexts: Contexts, warn: Callable[[Element, str], None]
    ) -> None:
        self.found: dict[Element, Trace] = {}
        self.ignored: set[str] = set()
        self._contexts, self._warn = contexts, warn
        self._decoders: dict[Element, dict[str, Decoder]] = {}
        self._unfinished: Element | None = None
        self._latest: Element | None = None
        self._unit: float | None = None
        # Careless writers define one format and never refer to it.
        formats = list(root.walk("traceFormat"))
        self._lone = contexts.channels(formats[0]) if len(formats) == 1 else None
        self._careful = any("contextRef" in e.attributes for e in root.walk("trace", "traceGroup"))
        self._read(root, Context())

    def _read(self, parent: Element, current: Context) -> None:
        for element in parent:
            if element.name in ("context", "traceFormat") and parent.name != "definitions":
                current = self._contexts.read(element, current)
            elif element.name in ("traceGroup", "definitions"):
                self._read(element, self._contexts.named_by(element, current))
            elif element.name == "trace" and element.attributes.get("type") == "penUp":
                self.ignored.add("the path of the lifted pen")
            elif element.name == "trace":
                # Absurd scales overflow, and the strokes are then refused for it.
                with np.errstate(all="ignore"):
                    self._decode(element, self._contexts.named_by(element, current))

    def _decode(self, trace: Element, context: Context) -> None:
        values = count_values(trace.content)
        fallback = self._lone if values > 2 or not self._careful else None
        channels = context.channels or fallback or _DEFAULT_FORMAT
        if values > len(channels):
            self._warn(trace, "passed over values for which the trace format has no channel")
        prior = self._prior(trace)
        decoders = self._decoders[trace] = dict(self._decoders.get(prior, {})) if prior else {}
        with at(trace.place):
            points = parse_trace(trace.content, channels, decoders)
        if points is None:
            return
        named = {each.name: each for each in reversed(channels)}
        offset = number(trace, "timeOffset")
        start = self._contexts.milliseconds(context.timestamp) + (offset or 0)
        if "T" in named:
            times = self._times(trace, points[:, 2], named["T"], context, start)
        elif offset is not None and (duration := number(trace, "duration")) is not None:
            times = np.linspace(start, start + duration, len(points))
        else:
            times = None
            self.ignored |= {"the times at which traces start"} if offset is not None else set()
        plane = self._plane(points[:, :2], named["X"], named["Y"], context)
        points = plane if times is None else np.column_stack((plane, times / 1000))
        self.found[trace] = Trace(points, None if offset is None else start, prior)
        self._latest = trace
        if trace.attributes.get("continuation") in ("begin", "middle"):
            self._unfinished = trace

    def _prior(self, trace: Element) -> Element | None:
        kind, reference = trace.attributes.get("continuation"), trace.attributes.get("priorRef")
        if kind not in ("middle", "end"):
            return None
        prior = self._contexts.find(reference) if reference else self._unfinished or self._latest
        if prior is self._unfinished:
            self._unfinished = None
        if prior not in self.found:
            self._warn(trace, "a trace continues one that is absent, and is kept as a stroke")
            return None
        return prior

    def _times(
        self, trace: Element, values: Stroke, channel: Channel, context: Context, start: float
    ) -> Stroke | None:
        """In milliseconds. They count from the trace's start, unless they name a timestamp."""
        steps, unit = 1.0, channel.units
        if unit in ("", "dev"):
            steps, unit = self._contexts.resolution(context, "T") or (1.0, unit)
            steps, unit = (steps, unit) if channel.units or _per(unit) else (1.0, "ms")
        if not (each := _per(unit)):
            self._warn(trace, f"passed over times in {unit[:20]!r}, which is no known unit of time")
            return None
        if np.isnan(values).any():
            if not np.isnan(values).all():
                self._warn(trace, "passed over the times of a trace in which some are missing")
            return None
        times = values * each / steps
        if channel.respect_to:
            return times + self._contexts.milliseconds(self._contexts.find(channel.respect_to))
        # Some writers give the start both ways.
        return times + start - (times[0] if times[0] == number(trace, "timeOffset") else 0)

    def _plane(self, points: Stroke, x: Channel, y: Channel, context: Context) -> Stroke:
        if context.transform:
            matrix = np.array(context.transform)
            return points @ matrix[:, :2].T + matrix[:, 2]
        if x.units in _MILLIMETRES and y.units in _MILLIMETRES:
            self._unit = self._unit or _MILLIMETRES[x.units]
            points = points * [_MILLIMETRES[each.units] / self._unit for each in (x, y)]
        across, down = (self._contexts.resolution(context, name) for name in "XY")
        if across and down and across != down:
            self.ignored.add("the different resolutions of X and Y")
        return points


def _per(unit: str) -> float | None:
    """The milliseconds in a unit."""
    return _MILLISECONDS.get(unit.lower()) or _MILLISECONDS.get(unit.lower().removesuffix("s"))
