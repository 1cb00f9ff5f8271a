"""Reading W3C InkML, as written by Office, by the CROHME data sets and by inktrace.

InkML has no notion of a character. One is taken to be a group with a one-character label, or any
group in a file of inktrace's own. Other traces that a group, or the document, holds directly may be
a word or a page, and are marked as ungrouped.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from reprlib import repr as abbreviated

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated, Document
from inktrace.ink._types import Candidate, Character, Stroke
from inktrace.ink._validate import (
    as_homography,
    as_kind,
    as_label,
    as_number,
    as_strokes,
    at,
    check_size,
)
from inktrace.ink.formats._inkml_context import Contexts
from inktrace.ink.formats._inkml_points import Traces
from inktrace.ink.formats._inkml_views import Part, Views, is_view, members
from inktrace.ink.formats._json import FORMAT, check_version
from inktrace.ink.formats._xml import Element

_LABELS = ("truth", "label", "transcription", "normalizedlabel", "char", "character")
_OWN_NOTES = {
    *_LABELS,
    "writer",
    "starts-line",
    "starts-word",
    "kind",
    "page",
    "on-page",
    "precedes",
    "erased",
    "ungrouped",
    "certainty",
    "inktrace-format",
}
_CHANNEL_NAMES = {"F": "pen pressure", "OTX": "pen tilt", "OTY": "pen tilt"}


def parse_inkml(root: Element) -> Document:
    """Read an ``<ink>`` element."""
    with at(root.place):
        check_version(as_number(_notes(root).get("inktrace-format") or str(FORMAT)))
    _check_sizes(root)
    ink = _Ink(root)
    characters = list(ink.characters(root, None))
    if characters:
        characters[0] = replace(characters[0], starts_line=False)
    channels = {each.attributes.get("name", "").upper() for each in root.walk("channel")}
    notes = {each.attributes.get("type", "").lower() for each in root.walk("annotation")}
    ignored = {_CHANNEL_NAMES.get(name, f"channel {name}") for name in channels - {"X", "Y", "T"}}
    ignored |= {"brushes" for _ in root.walk("brush")} | {"annotations" for _ in notes - _OWN_NOTES}
    return Document.of(characters, ignored | ink.ignored, ink.warnings())


def _check_sizes(root: Element) -> None:
    """Refuse more than a page before the slow work of decoding it. Views may still divide it."""
    if not any(root.walk("traceView")):
        for group in root.walk("ink", "traceGroup"):
            traces = [
                each for each in group.named("trace") if each.attributes.get("type") != "penUp"
            ]
            strokes = sum(
                each.attributes.get("continuation", "begin") == "begin" for each in traces
            )
            with at(f"ink at {group.place}"):
                check_size(strokes, sum(each.content.count(",") for each in traces), page=True)


class _Ink:
    """One document, with its references resolved."""

    def __init__(self, root: Element) -> None:
        self._by_character = "inktrace-format" in _notes(root)
        self._warnings: dict[str, list[int]] = {}
        contexts = Contexts(root, self._warn)
        traces = Traces(root, contexts, self._warn)
        self._traces, self.ignored = traces.found, traces.ignored
        sizes = {element: len(trace.points) for element, trace in self._traces.items()}
        self._shown = Views(root, contexts.find, sizes).shown
        self._viewed = {trace for parts in self._shown.values() for trace, _ in parts}
        self._sequels = self._find_sequels(root)
        self._moved = {each for sequels in self._sequels.values() for each in sequels}
        _group_labelled_views(root, contexts)
        for definitions in root.named("definitions"):
            for trace in definitions.walk("trace"):
                if trace not in self._viewed:
                    self._warn(trace, "passed over a trace that is defined and never shown")

    def warnings(self) -> list[str]:
        """Each kind once, at its first place."""
        return [
            f"line {lines[0]}: {message}" + f" (and {len(lines) - 1} more)" * (len(lines) > 1)
            for message, lines in self._warnings.items()
        ]

    def characters(self, group: Element, writer: str | None) -> Iterator[Character]:
        """The characters in a group or in the whole document, in order."""
        label = _label(group)
        with at(group.place):
            writer = as_label(_notes(group).get("writer"), "the writer") or writer
        inside = members(group)
        whole = len(label or "") == 1 and not any(map(_label, _groups_below(group)))
        # Loose traces stay together, and take the place of the first of them.
        loose = [each for each in inside if whole or not _is_group(each)]
        starts_line = _starts_line(group)
        for member in inside:
            found: list[Character] = []
            if loose and member is loose[0]:
                own = whole or len(loose) == len(inside)
                found = self._character(group if own else None, loose, writer)
            elif _is_group(member) and not whole:
                found = list(self.characters(member, writer))
            for character in found:
                yield replace(character, starts_line=True) if starts_line else character
                starts_line = False

    def _character(
        self, group: Element | None, loose: list[Element], writer: str | None
    ) -> list[Character]:
        pieces = self._pieces([part for member in loose for part in self._parts(member)])
        if not pieces:
            return []
        label = None if group is None else _label(group)
        notes = {} if group is None else _notes(group)
        ungrouped = len(label or "") != 1 and (not self._by_character or "ungrouped" in notes)
        with at(f"{'ink' if ungrouped else 'character'} at {(group or loose[0]).place}"):
            check_size(len(pieces), sum(len(part) for parts in pieces for part in parts), ungrouped)
            strokes = as_strokes([_join(parts) for parts in pieces], ungrouped)
            certainty = tuple(map(_share, notes.get("certainty", "").split()))
            on_page = as_homography([*map(as_number, notes.get("on-page", "").split())])
            candidates = () if group is None else _candidates(group)
        kind = as_kind(notes.get("kind"), label)
        character = Annotated(
            strokes,
            label or ("" if kind in ("drawing", "deleted") else None),
            candidates,
            writer,
            certainty=certainty if len(certainty) == len(strokes) else (),
            kind=kind,
            starts_word="starts-word" in notes,
            page=_count(notes.get("page", "")) or 1,
            on_page=on_page,
            precedes=_count(notes.get("precedes", "")),
            erased="erased" in notes,
            ungrouped=ungrouped,
        )
        return [character]

    def _warn(self, element: Element, message: str) -> None:
        self._warnings.setdefault(message, []).append(element.sourceline)

    def _find_sequels(self, root: Element) -> dict[Element, list[Element]]:
        """The traces that continue each trace, unless a view or a label puts them elsewhere."""
        parents = {each: group for group in root.walk() for each in group.named("trace")}
        labelled = {group for group in set(parents.values()) if group is not root and _label(group)}
        heads: dict[Element, Element] = {}
        sequels: dict[Element, list[Element]] = {}
        for element, trace in self._traces.items():
            if trace.prior is None or element in self._viewed or parents[element] in labelled:
                continue
            head = heads[element] = heads.get(trace.prior, trace.prior)
            sequels.setdefault(head, []).append(element)
        return sequels

    def _parts(self, member: Element) -> Iterator[Part]:
        if _is_group(member):
            for each in members(member):
                yield from self._parts(each)
        elif is_view(member):
            yield from self._shown[member]
        elif member in self._traces and member not in self._viewed and member not in self._moved:
            yield member, range(len(self._traces[member].points))

    def _pieces(self, parts: list[Part]) -> list[list[Stroke]]:
        """The pieces of each stroke, with the strokes in the order of writing."""
        strokes: list[tuple[float | None, list[Stroke]]] = []
        stroke_of: dict[Element | None, list[Stroke]] = {}
        for element, span in parts:
            if not span:
                continue
            trace = self._traces[element]
            if (pieces := stroke_of.get(trace.prior)) is None:
                strokes.append((trace.start, pieces := []))
            pieces.append(trace.points[span.start : span.stop])
            stroke_of[element] = pieces
            for sequel in self._sequels.pop(element, ()) if span.stop == len(trace.points) else ():
                pieces.append(self._traces[sequel].points)
                stroke_of[sequel] = pieces
        if all(start is not None for start, _ in strokes):  # Office lists them from left to right
            strokes.sort(key=lambda each: each[0] or 0)
        return [pieces for _, pieces in strokes]


def _group_labelled_views(root: Element, contexts: Contexts) -> None:
    """A view that has a label, or shows all of a group that has one, becomes such a group."""
    for parent in list(root.walk("ink", "traceGroup", "traceView")):
        if len(_label(parent) or "") == 1:
            continue
        for view in filter(is_view, list(parent)):
            whole = not view.attributes.keys() & {"from", "to"}
            target = contexts.find(view.attributes["traceDataRef"]) if whole else None
            if named := next((each for each in (view, target) if each and _label(each)), None):
                group = parent.makeelement("traceGroup")
                group.sourceline = view.sourceline
                view.addprevious(group)
                group.extend([*map(deepcopy, named.named("annotation", "annotationXML")), view])


def _is_group(element: Element) -> bool:
    return element.name in ("traceGroup", "traceView") and not is_view(element)


def _groups_below(group: Element) -> Iterator[Element]:
    return (each for each in group.walk() if each is not group and _is_group(each))


def _join(parts: list[Stroke]) -> Stroke:
    width = min(part.shape[1] for part in parts)
    return np.concatenate([part[:, :width] for part in parts])


def _notes(group: Element) -> dict[str, str]:
    return {
        each.attributes.get("type", "").lower(): each.content for each in group.named("annotation")
    }


def _inside_notes(group: Element, name: str) -> Iterator[Element]:
    return (each for note in group.named("annotationXML") for each in note.walk(name))


def _label(group: Element) -> str | None:
    notes = _notes(group)
    labels = [notes[name] for name in _LABELS if name in notes]
    labels += [each.content for each in _inside_notes(group, "literal")]
    with at(group.place):
        return as_label(labels[0], "the label") if labels else None


def _candidates(group: Element) -> tuple[Candidate, ...]:
    """The alternatives of an EMMA annotation."""
    return tuple(
        Candidate(char, _share(each.attributes.get("confidence") or "0"))
        for each in _inside_notes(group, "interpretation")
        for literal in each.named("literal")
        if (char := as_label(literal.content, "a candidate"))
    )


def _starts_line(group: Element) -> bool:
    kinds = (each.attributes.get("type") for each in _inside_notes(group, "context"))
    return "starts-line" in _notes(group) or "line" in kinds


def _count(text: str) -> int:
    """Other programs name pages in their own ways, which are passed over."""
    return int(text) if re.fullmatch("[1-9][0-9]{0,8}", text.strip()) else 0


def _share(text: str) -> float:
    value = as_number(text)
    if not 0 <= value <= 1:
        raise InktraceError(f"a confidence must be from 0 to 1, not {abbreviated(text)}")
    return value
