"""From the components and segments of one UNIPEN set to characters and ungrouped ink."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from reprlib import repr as abbreviated

import numpy as np
from numpy.typing import NDArray

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated
from inktrace.ink._types import Character, Stroke
from inktrace.ink._validate import MAX_VIEWS, as_strokes, at

_CHARACTERS = re.compile("CHAR|LETTER|DIGIT|SYMBOL|KANJI|HANZI|KANA")
_PARTS = re.compile("STROKE|RADICAL|COMPONENT|SUB")
_LINES = re.compile("LINE|SENTENCE|PARAGRAPH|PAGE|TEXT|DOCUMENT")
_END = r"([0-9]{1,9})(?::([0-9]{1,9}))?"
_SPAN = re.compile(f"{_END}(?:-{_END})?")

_Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Component:
    """The points after one ``.PEN_DOWN`` or ``.PEN_UP``."""

    points: Stroke
    down: bool
    line: int
    writer: str | None
    box: int


@dataclass(frozen=True)
class Segment:
    """One ``.SEGMENT``."""

    level: str
    spans: str
    """Such as ``0-2,5:10-5:40``. If empty, it holds what follows, up to the next of its level."""
    label: str | None
    line: int
    position: int
    """How many components came before it."""

    @property
    def is_character(self) -> bool:
        """Levels are named freely, so the label may have to tell."""
        return bool(_CHARACTERS.search(self.level)) or len(self.label or "") == 1


def characters_of(
    components: Sequence[Component], segments: Sequence[Segment], warnings: list[str]
) -> list[Character]:
    """Each piece of ink goes to the smallest segment that holds it, and the rest is ungrouped."""
    ink = _Ink(components)
    held = list(ink.resolve([each for each in segments if not _PARTS.search(each.level)]))
    held.sort(key=lambda each: (not each[0].is_character, len(each[1])))
    taken = np.zeros(len(ink.owner), bool)
    found: list[tuple[_Indices, Segment | None]] = []
    for segment, points in held:
        if not taken[points].any() or (segment.is_character and not taken[points].all()):
            found.append((points, segment))  # joined letters may share their link
        elif len(rest := ink.untouched(points, taken)):
            found.append((rest, None))
        taken[found[-1][0]] = True
    loose = ink.untouched(np.flatnonzero(ink.down), taken)
    boxes = groupby(loose.tolist(), key=lambda each: components[int(ink.owner[each])].box)
    found += [(np.array(list(points)), None) for _, points in boxes]
    if between := int((ink.down & ~taken).sum()) - len(loose):
        warnings.append(f"passed over {between} points that lie between the segments of a stroke")

    lines = {points[0] for each, points in held if _LINES.search(each.level)}
    # Chinese and Japanese have words too, but no spaces between them.
    words = {p[0] for each, p in held if "WORD" in each.level and (each.label or "一").isascii()}
    characters: list[Character] = []
    for points, named in sorted(found, key=lambda each: each[0][0]):
        first = components[ink.owner[points[0]]]
        ungrouped = not (named and named.is_character)
        with at(f"line {named.line if named else first.line}"):
            strokes = as_strokes(ink.strokes(points), ungrouped)
        character = Annotated(
            strokes,
            named.label if named else None,
            writer=first.writer,
            starts_line=points[0] in lines,
            starts_word=points[0] in words and points[0] not in lines,
            ungrouped=ungrouped,
        )
        characters.append(character)
    return characters


class _Ink:
    """The points of all components, numbered in one row."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        sizes = [len(each.points) for each in components]
        self._starts: list[int] = np.cumsum([0, *sizes]).tolist()
        self._numbered = [index for index, size in enumerate(sizes) if size]
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        self.down = np.repeat(np.array([each.down for each in components], bool), sizes)

    def resolve(self, segments: Sequence[Segment]) -> Iterator[tuple[Segment, _Indices]]:
        """The segments that hold any ink, each with its pen-down points."""
        numbers = (re.findall(r"(?<![:0-9])[0-9]{1,9}", each.spans) for each in segments)
        highest = max((int(number) for each in numbers for number in each), default=0)
        if highest >= len(
            self._numbered
        ):  # the standard skips empty components; not all programs do
            self._numbered = list(range(len(self._components)))
        positions: dict[str, list[int]] = {}
        for segment in segments:
            positions.setdefault(segment.level, []).append(segment.position)
        allowance = MAX_VIEWS * (len(self.owner) + len(segments))
        for segment in segments:
            with at(f"line {segment.line}"):
                if segment.spans:
                    ranges = [self._range(each) for each in segment.spans.split(",")]
                else:
                    others = positions[segment.level]
                    after = bisect_right(others, segment.position)
                    end = others[after] if after < len(others) else len(self._components)
                    ranges = [(self._starts[segment.position], self._starts[end])]
                allowance -= sum(stop - start for start, stop in ranges)
                if allowance < 0:
                    raise InktraceError("the same ink is in too many segments")
            points = np.concatenate([np.arange(*each) for each in ranges])
            if len(points := points[self.down[points]]):
                yield segment, points

    def untouched(self, points: _Indices, taken: NDArray[np.bool_]) -> _Indices:
        """Those of the points whose strokes have none taken."""
        owners = self.owner[points]
        return points[~np.isin(owners, owners[taken[points]])]

    def strokes(self, points: _Indices) -> list[Stroke]:
        """A stroke for each unbroken run of the points."""
        breaks = np.flatnonzero((np.diff(points) != 1) | (np.diff(self.owner[points]) != 0)) + 1
        runs = ((self.owner[run[0]], run) for run in np.split(points, breaks))
        return [self._components[owner].points[run - self._starts[owner]] for owner, run in runs]

    def _range(self, span: str) -> tuple[int, int]:
        """Both ends of a span are included, and its points count from 0."""
        if not (match := _SPAN.fullmatch(span)):
            raise InktraceError(f"{abbreviated(span)} is not a span of components, such as 0-3")
        first, start, last, end = match.groups()
        if last is None:
            last, end = first, start
        if not int(first) <= int(last) < len(self._numbered):
            raise InktraceError(f"the segment names {span}, of {len(self._numbered)} components")
        low, high = self._numbered[int(first)], self._numbered[int(last)]
        stop = self._starts[high + 1]
        if end is not None:
            stop = min(self._starts[high] + int(end) + 1, stop)
        return min(self._starts[low] + int(start or 0), self._starts[low + 1], stop), stop
