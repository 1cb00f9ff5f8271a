"""Reading W3C InkML, as written by Office, by the CROHME data sets and by inktrace.

InkML has no notion of a character. One is taken to be a group with a one-character label, or any
group in a file of inktrace's own. Other traces that a group, or the document, holds directly may be
a word or a page, and are marked as ungrouped.
"""

from collections.abc import Iterator
from dataclasses import replace
from reprlib import repr as abbreviated

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated, Document
from inktrace.ink._types import Candidate, Character, Stroke
from inktrace.ink._validate import as_label, as_number, as_strokes, at, check_nesting, check_size
from inktrace.ink.formats._inkml_trace import Channel, parse_trace
from inktrace.ink.formats._json import FORMAT, check_version
from inktrace.ink.formats._xml import Element

MAX_VIEWS = 16
"""How often a file may show each of its points, on average, through references."""

_Format = tuple[Channel, ...]
_DEFAULT_FORMAT = (Channel("X"), Channel("Y"))
_LABELS = ("truth", "label", "transcription", "normalizedlabel", "char", "character")
_OWN_NOTES = {
    *_LABELS,
    "writer",
    "starts-line",
    "starts-word",
    "kind",
    "certainty",
    "inktrace-format",
}
_CHANNEL_NAMES = {"F": "pen pressure", "OTX": "pen tilt", "OTY": "pen tilt"}


def parse_inkml(root: Element) -> Document:
    """Read an ``<ink>`` element."""
    with at(root.place):
        check_version(as_number(_notes(root).get("inktrace-format") or str(FORMAT)))
    characters = list(_Ink(root).characters(root, None))
    if characters:
        characters[0] = replace(characters[0], starts_line=False)
    channels = {each.attributes.get("name", "").upper() for each in root.walk("channel")}
    notes = {each.attributes.get("type", "").lower() for each in root.walk("annotation")}
    ignored = {_CHANNEL_NAMES.get(name, f"channel {name}") for name in channels - {"X", "Y", "T"}}
    ignored |= {"brushes" for _ in root.walk("brush")} | {"annotations" for _ in notes - _OWN_NOTES}
    return Document.of(characters, ignored)


class _Ink:
    """One document, with its references resolved."""

    def __init__(self, root: Element) -> None:
        self._by_id = {
            each.attributes["id"]: each for each in root.walk() if "id" in each.attributes
        }
        self._by_character = "inktrace-format" in _notes(root)
        self._points: dict[Element, Stroke | None] = {}
        self._known_formats: dict[Element, _Format | None] = {}
        formats = list(root.walk("traceFormat"))
        # Careless writers define one format and never refer to it.
        lone = self._format_of(formats[0]) if len(formats) == 1 else None
        self._decode(root, lone or _DEFAULT_FORMAT)
        self._allowance = MAX_VIEWS * sum(1 for _ in root.walk()) + MAX_VIEWS * sum(
            len(points) for points in self._points.values() if points is not None
        )
        self._viewed = {
            trace
            for view in root.walk("traceView")
            if _is_view(view)
            for trace in self._shown(view)
        }

    def characters(self, group: Element, writer: str | None) -> Iterator[Character]:
        """The characters in a group or in the whole document, in order."""
        label = _label(group)
        with at(group.place):
            writer = as_label(_notes(group).get("writer"), "the writer") or writer
        whole = len(label or "") == 1 and not any(map(_label, _groups_below(group)))
        # Loose traces stay together, and take the place of the first of them.
        loose = [each for each in _members(group) if whole or not _is_group(each)]
        starts_line = _starts_line(group)
        for member in _members(group):
            found: list[Character] = []
            if loose and member is loose[0]:
                own = whole or len(loose) == len(_members(group))
                found = self._character(group if own else None, loose, writer)
            elif _is_group(member) and not whole:
                found = list(self.characters(member, writer))
            for character in found:
                yield replace(character, starts_line=True) if starts_line else character
                starts_line = False

    def _character(
        self, group: Element | None, members: list[Element], writer: str | None
    ) -> list[Character]:
        pieces: list[list[Stroke]] = []
        for trace, points in (each for member in members for each in self._traces(member)):
            if points is None or not len(points):
                continue
            if pieces and trace.attributes.get("continuation") in ("middle", "end"):
                pieces[-1].append(points)
            else:
                pieces.append([points])
        if not pieces:
            return []
        label = None if group is None else _label(group)
        ungrouped = len(label or "") != 1 and not self._by_character
        with at(f"{'ink' if ungrouped else 'character'} at {(group or members[0]).place}"):
            check_size(len(pieces), sum(len(part) for parts in pieces for part in parts), ungrouped)
            strokes = as_strokes([_join(parts) for parts in pieces], ungrouped)
            notes = {} if group is None else _notes(group)
            certainty = tuple(map(_share, notes.get("certainty", "").split()))
            candidates = () if group is None else _candidates(group)
        drawing = notes.get("kind") == "drawing" and not label
        character = Annotated(
            strokes,
            "" if drawing else label,
            candidates,
            writer,
            certainty=certainty if len(certainty) == len(strokes) else (),
            kind="drawing" if drawing else "text",
            starts_word="starts-word" in notes,
            ungrouped=ungrouped,
        )
        return [character]

    def _traces(self, member: Element) -> Iterator[tuple[Element, Stroke | None]]:
        if _is_group(member):
            for each in _members(member):
                yield from self._traces(each)
        elif _is_view(member):
            for trace in self._shown(member):
                points = self._points.get(trace)
                yield trace, None if points is None else points[_span(member)]
        elif member not in self._viewed:
            yield member, self._points.get(member)

    def _shown(self, view: Element, depth: int = 0) -> Iterator[Element]:
        """The traces that a view refers to."""
        target = self._follow(view, "traceDataRef")
        with at(view.place):
            check_nesting(depth)
            if target is None:
                raise InktraceError(f"there is no {abbreviated(view.attributes['traceDataRef'])}")
            if target.name != "trace" and _span(view) != slice(0, None):
                raise InktraceError("a view of part of a group is not supported")
        for element in target.walk():
            points = self._points.get(element)
            self._allowance -= 1 if points is None else len(points)
            if self._allowance < 0:
                raise InktraceError(f"{view.place}: the same ink is viewed too many times")
            if _is_view(element):
                yield from self._shown(element, depth + 1)
            elif element.name == "trace":
                yield element

    def _decode(self, parent: Element, current: _Format) -> None:
        """Decode every trace in the format that is in force where it stands."""
        for element in parent.children:
            if element.name in ("context", "traceFormat") and parent.name == "ink":
                current = self._format_of(element) or current
            elif element.name in ("traceGroup", "definitions"):
                self._decode(element, self._format_of(element) or current)
            elif element.name == "trace" and element.attributes.get("type") != "penUp":
                channels = self._format_of(element) or current
                with at(element.place):
                    self._points[element] = parse_trace(element.text, channels)

    def _format_of(self, element: Element, depth: int = 0) -> _Format | None:
        """The trace format that an element holds or refers to, if any."""
        if element not in self._known_formats:
            self._known_formats[element] = None  # ends a cycle of references
            with at(element.place):
                check_nesting(depth)
            sources = [] if element.name == "definitions" else self._format_sources(element)
            formats = (self._format_of(source, depth + 1) for source in sources)
            own = _channels(element) if element.name == "traceFormat" else None
            self._known_formats[element] = own or next(filter(None, formats), None)
        return self._known_formats[element]

    def _format_sources(self, element: Element) -> list[Element]:
        sources: list[Element | None] = []
        for name in ("traceFormat", "inkSource"):
            sources += [*element.named(name), self._follow(element, f"{name}Ref")]
        return [each for each in (*sources, self._follow(element, "contextRef")) if each]

    def _follow(self, element: Element, attribute: str) -> Element | None:
        reference = element.attributes.get(attribute)
        return self._by_id.get(reference.removeprefix("#")) if reference else None


def _channels(trace_format: Element) -> _Format:
    return tuple(
        Channel(
            each.attributes.get("name", "").upper(),
            each.attributes.get("units", ""),
            inverted=each.attributes.get("orientation") == "-ve",
        )
        for each in trace_format.walk("channel")
    )


def _is_view(element: Element) -> bool:
    return element.name == "traceView" and "traceDataRef" in element.attributes


def _is_group(element: Element) -> bool:
    return element.name in ("traceGroup", "traceView") and not _is_view(element)


def _members(group: Element) -> list[Element]:
    return group.named("trace", "traceGroup", "traceView")


def _groups_below(group: Element) -> Iterator[Element]:
    return (each for each in group.walk() if each is not group and _is_group(each))


def _span(view: Element) -> slice:
    """The points that a view shows; InkML counts from 1 and includes both ends."""
    first, last = view.attributes.get("from") or "1", view.attributes.get("to") or ""
    if not all(each.isdecimal() and len(each) < 10 for each in (first, last or "1")):
        raise InktraceError("a view's from and to must be point numbers")
    return slice(max(int(first) - 1, 0), int(last) if last else None)


def _join(parts: list[Stroke]) -> Stroke:
    width = min(part.shape[1] for part in parts)
    return np.concatenate([part[:, :width] for part in parts])


def _notes(group: Element) -> dict[str, str]:
    return {
        each.attributes.get("type", "").lower(): each.text for each in group.named("annotation")
    }


def _inside_notes(group: Element, name: str) -> Iterator[Element]:
    return (each for note in group.named("annotationXML") for each in note.walk(name))


def _label(group: Element) -> str | None:
    notes = _notes(group)
    labels = [notes[name] for name in _LABELS if name in notes]
    labels += [each.text for each in _inside_notes(group, "literal")]
    with at(group.place):
        return as_label(labels[0], "the label") if labels else None


def _candidates(group: Element) -> tuple[Candidate, ...]:
    """The alternatives of an EMMA annotation."""
    return tuple(
        Candidate(char, _share(each.attributes.get("confidence") or "0"))
        for each in _inside_notes(group, "interpretation")
        for literal in each.named("literal")
        if (char := as_label(literal.text, "a candidate"))
    )


def _starts_line(group: Element) -> bool:
    kinds = (each.attributes.get("type") for each in _inside_notes(group, "context"))
    return "starts-line" in _notes(group) or "line" in kinds


def _share(text: str) -> float:
    value = as_number(text)
    if not 0 <= value <= 1:
        raise InktraceError(f"a confidence must be from 0 to 1, not {abbreviated(text)}")
    return value
