"""InkML's contexts: what the numbers of a trace mean (W3C InkML 1.0, sections 4 to 7).

A context takes what it leaves open from the one that it names; failing that, from the one in force
where it stands; and among the definitions, from the default.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from reprlib import repr as abbreviated

from inktrace._errors import InktraceError
from inktrace.ink._validate import MAX_MAGNITUDE, as_number, at, check_nesting
from inktrace.ink.formats._inkml_trace import Channel
from inktrace.ink.formats._xml import Element

_Affine = tuple[tuple[float, float, float], tuple[float, float, float]]


@dataclass(frozen=True)
class Context:
    """The parts of a context that bear on strokes. Each is None if it is the default."""

    channels: tuple[Channel, ...] | None = None
    source: Element | None = None
    timestamp: Element | None = None
    transform: _Affine | None = None


class Contexts:
    """The references and contexts of one document. `warn` takes an element and what to say."""

    def __init__(self, root: Element, warn: Callable[[Element, str], None]) -> None:
        self._by_id = {
            each.attributes["id"]: each for each in root.walk() if "id" in each.attributes
        }
        self._warn = warn
        self._known: dict[Element, Context] = {}
        self._formats: dict[Element, tuple[Channel, ...] | None] = {}
        self._resolutions: dict[Element, dict[str, tuple[float, str]]] = {}
        self._origin: float | None = None

    def find(self, reference: str) -> Element | None:
        """The element with an id. Other files are never opened."""
        return self._by_id.get(reference.removeprefix("#"))

    def named_by(self, element: Element, current: Context, depth: int = 0) -> Context:
        """The context that an element's ``contextRef`` names, or else the `current` one."""
        if "contextRef" not in element.attributes:
            return current
        target = self._follow(element, "context")
        if target is None:
            return Context() if _is_default(element.attributes["contextRef"]) else current
        return self.read(target, Context(), depth + 1)

    def read(self, element: Element, current: Context, depth: int = 0) -> Context:
        """The context that a ``<context>``, or a bare ``<traceFormat>``, makes of the `current`."""
        if element.name == "traceFormat":
            return replace(current, channels=self.channels(element))
        if element not in self._known:
            self._known[element] = current  # ends a cycle of references
            with at(element.place):
                check_nesting(depth)
            self._known[element] = self._changed(element, self.named_by(element, current, depth))
        return self._known[element]

    def channels(self, trace_format: Element | None) -> tuple[Channel, ...] | None:
        """The regular channels, then the intermittent ones."""
        if trace_format is None:
            return None
        if trace_format not in self._formats:
            groups = [trace_format, *trace_format.named("regularChannels")]
            regular = [each for group in groups for each in group.named("channel")]
            known = set(regular)
            others = [each for each in trace_format.walk("channel") if each not in known]
            self._formats[trace_format] = (
                tuple(_channel(each, each not in known) for each in regular + others) or None
            )
        return self._formats[trace_format]

    def resolution(self, context: Context, channel: str) -> tuple[float, str] | None:
        """How many of the device's steps make one of some unit, and that unit."""
        source = context.source
        if source and source not in self._resolutions:
            found = self._resolutions[source] = {}
            for each in source.walk("channelProperty"):
                fields = each.attributes
                if fields.get("name") == "resolution" and (steps := number(each, "value") or 0) > 0:
                    unit = fields.get("units", "").removeprefix("1/")
                    found[fields.get("channel", "").upper()] = steps, unit
        return self._resolutions[source].get(channel) if source else None

    def milliseconds(self, timestamp: Element | None) -> float:
        """When a timestamp is, counted from the first absolute time that the ink refers to."""
        offset, depth = 0.0, 0
        while timestamp:
            with at(timestamp.place):
                check_nesting(depth := depth + 1)
            offset += number(timestamp, "timeOffset") or 0
            if (absolute := self._absolute(timestamp)) is not None:
                self._origin = absolute if self._origin is None else self._origin
                return absolute - self._origin + offset
            timestamp = self._follow(timestamp, "timestamp")
        return offset

    def _absolute(self, timestamp: Element) -> float | None:
        text = timestamp.attributes.get("timeString")
        if "time" in timestamp.attributes or not text:
            return number(timestamp, "time")
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            self._warn(timestamp, "passed over a timeString that is no date")
            return None
        return 1000 * moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    def _changed(self, element: Element, context: Context) -> Context:
        def states(name: str) -> bool:
            return bool(self._part(element, name)) or _is_default(
                element.attributes.get(f"{name}Ref", "")
            )

        if states("inkSource"):
            source = self._part(element, "inkSource")
            channels = self.channels(source and self._part(source, "traceFormat"))
            context = replace(context, source=source, channels=channels or context.channels)
        elif canvas := self._part(element, "canvas"):
            channels = self.channels(self._part(canvas, "traceFormat"))
            context = replace(context, channels=context.channels or channels)
        if states("traceFormat"):
            context = replace(context, channels=self.channels(self._part(element, "traceFormat")))
        if states("timestamp"):
            context = replace(context, timestamp=self._part(element, "timestamp"))
        if states("canvasTransform"):
            transform = self._part(element, "canvasTransform")
            context = replace(context, transform=self._affine(transform) if transform else None)
        return context

    def _affine(self, transform: Element) -> _Affine | None:
        """The first mapping leads to the canvas; a second would lead back."""
        mapping = next(iter(transform.named("mapping")), None)
        if mapping and "mappingRef" in mapping.attributes:
            mapping = self._follow(mapping, "mapping")
        if mapping is None or mapping.attributes.get("type") == "identity":
            return None
        bound = [each.attributes.get("source") for each in mapping.named("bind")]
        in_order = [*filter(None, bound)][:2] in ([], ["X", "Y"])
        for matrix in mapping.named("affine", "matrix") if in_order else ():
            rows = [row.split() for row in matrix.content.split(",") if row.strip()]
            if len(rows) >= 2 and len(rows[0]) == len(rows[1]) >= 3:
                with at(matrix.place):
                    x, y = ([_finite(row[index]) for index in (0, 1, -1)] for row in rows[:2])
                return (x[0], x[1], x[2]), (y[0], y[1], y[2])
        self._warn(transform, "a canvas transform that is not affine in X and Y is not applied")
        return None

    def _part(self, element: Element, name: str) -> Element | None:
        return next(iter(element.named(name)), None) or self._follow(element, name)

    def _follow(self, element: Element, name: str) -> Element | None:
        reference = element.attributes.get(f"{name}Ref")
        target = self.find(reference) if reference else None
        if reference and target is None and not _is_default(reference):
            self._warn(element, f"passed over the {name} {abbreviated(reference)}, which is absent")
        return target


def number(element: Element, attribute: str) -> float | None:
    """An attribute's value, if it has one."""
    if not (text := element.attributes.get(attribute)):
        return None
    with at(f"{element.place}: {attribute}"):
        return _finite(text)


def _finite(text: str) -> float:
    value = as_number(text)
    if math.isnan(value) or abs(value) > MAX_MAGNITUDE:
        raise InktraceError(f"{abbreviated(text)} is not a usable number")
    return value


def _is_default(reference: str) -> bool:
    return reference.removeprefix("#").startswith("Default")


def _channel(element: Element, intermittent: bool) -> Channel:
    fields = element.attributes
    return Channel(
        fields.get("name", "").upper(),
        fields.get("units", ""),
        inverted=fields.get("orientation") == "-ve",
        intermittent=intermittent,
        respect_to=fields.get("respectTo", ""),
    )
