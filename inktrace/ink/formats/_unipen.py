"""UNIPEN 1.0: keywords that begin with a dot, each followed by its arguments or points.

The runs of points, pen down or up, are components, numbered from 0 in each set. A ``.SEGMENT``
names some of them as a character, a word or a line. y grows upwards.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from reprlib import repr as abbreviated

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Stroke
from inktrace.ink._validate import as_label, as_number, at, check_size
from inktrace.ink.formats._unipen_segments import Component, Segment, characters_of

_KEYWORD = re.compile(r"^[ \t]*+\.([A-Z][A-Z_0-9]*+)(?!\S)", re.MULTILINE)
_COLUMN_NAMES = {"P": "pen pressure", "THETA": "pen tilt", "PHI": "pen tilt"}
_SEGMENT = re.compile(r'(\S++)\s*+([-0-9:,?\s]*+)([^"]*+)(?:"(.*)"|"(.*))?', re.DOTALL)
_RESOLUTION = re.compile("([XY])_POINTS_PER_(INCH|MM)")
_COUNT = re.compile(r"\s*+([0-9]{1,9}\.?[0-9]{0,9})")
_QUALITIES = ("OK", "GOOD", "BAD", "?")
_ESCAPE = re.compile(r"\\(.)")


def is_unipen(text: str) -> bool:
    """Whether it begins with a keyword."""
    return bool(_KEYWORD.match(text.lstrip()))


def parse_unipen(text: str) -> Document:
    """Read every set. A file named by ``.INCLUDE`` is never opened."""
    file = _File()
    for line, keyword, arguments in _statements(text):
        file.take(line, keyword, arguments)
    components = [each for each_set in file.sets for each in each_set.components]
    if drawn := [each.points for each in components if each.down and len(each.points)]:
        # Turned over within its own box, so that positive coordinates stay so.
        middle = min(each[:, 1].min() for each in drawn) + max(each[:, 1].max() for each in drawn)
        for points in drawn:
            points[:, 1] = middle - points[:, 1]
    if any(len(each.points) and not each.down for each in components):
        file.ignored.add("the path of the lifted pen")
    characters = [
        character
        for each in file.sets
        for character in characters_of(each.components, each.segments, file.warnings)
    ]
    if characters:
        characters[0] = replace(characters[0], starts_line=False, starts_word=False)
    return Document.of(characters, file.ignored, file.warnings)


@dataclass
class _Set:
    components: list[Component] = field(default_factory=list)
    segments: list[Segment] = field(default_factory=list)


class _File:
    """What the statements so far have declared and drawn."""

    def __init__(self) -> None:
        self.sets = [_Set()]
        self.warnings: list[str] = []
        self.ignored: set[str] = set()
        self._columns: list[str] = []
        self._per_inch: dict[str, float] = {}
        self._writer: str | None = None
        self._box = 0

    def take(self, line: int, keyword: str, arguments: str) -> None:
        current = self.sets[-1]
        if keyword in ("PEN_DOWN", "PEN_UP"):
            points = self._points(line, arguments)
            component = Component(points, keyword == "PEN_DOWN", line, self._writer, self._box)
            current.components.append(component)
            return
        with at(f"line {line}"):
            if keyword == "SEGMENT":
                current.segments.append(_segment(line, arguments, len(current.components)))
            elif keyword == "COORD":
                self._columns = arguments.upper().split()
                if not {"X", "Y"} <= set(self._columns):
                    raise InktraceError(".COORD names no X and Y")
                others = set(self._columns) - {"X", "Y", "T"}
                self.ignored |= {_COLUMN_NAMES.get(each, f"column {each}") for each in others}
            elif keyword == "WRITER_ID":
                self._writer = as_label(" ".join(arguments.split()).strip('"?'), "the writer")
            elif keyword == "START_SET":
                self.sets.append(_Set())
            elif keyword == "START_BOX":
                self._box += 1
            elif (size := _RESOLUTION.fullmatch(keyword)) and (count := _COUNT.match(arguments)):
                self._per_inch[size[1]] = float(count[1]) * (25.4 if size[2] == "MM" else 1)

    def _points(self, line: int, text: str) -> Stroke:
        with at(f"line {line}"):
            check_size(1, text.strip().count("\n"), page=True)
        rows = [(n, row) for n, each in enumerate(text.split("\n"), line) if (row := each.split())]
        if not rows:
            return np.empty((0, 2))
        columns = self._columns or ["X", "Y", *["?"] * (len(rows[0][1]) - 2)]
        if not self._columns and len(columns) > 2:
            self.ignored.add("columns that no .COORD names")
        values: list[float] = []
        for number, row in rows:
            try:
                # Line breaks mean nothing in this format, but a short row would shift all others.
                if len(row) % len(columns):
                    shown = abbreviated(" ".join(row))
                    raise InktraceError(f"expected {' '.join(columns)[:40]}, not {shown}")
                values += map(_coordinate, row)
            except InktraceError as error:
                raise InktraceError(f"line {number}: {error}") from None
        wanted = [columns.index(name) for name in "XYT" if name in columns]
        points = np.reshape(values, (-1, len(columns)))[:, wanted]
        points[:, 2:] /= 1000
        across, down = self._per_inch.get("X"), self._per_inch.get("Y")
        if across and down:
            points[:, 1] *= across / down
        return points


def _coordinate(text: str) -> float:
    if not abs(value := as_number(text)) < 1e50:  # leaves room to scale and turn it over
        raise InktraceError(f"{abbreviated(text)} is not a usable number")
    return value


def _statements(text: str) -> Iterator[tuple[int, str, str]]:
    """Each keyword, with its line and all that follows it up to the next one."""
    parts = _KEYWORD.split(text)
    line = 1 + parts[0].count("\n")
    for keyword, arguments in zip(parts[1::2], parts[2::2], strict=True):
        yield line, keyword, arguments
        line += arguments.count("\n")


def _segment(line: int, arguments: str, position: int) -> Segment:
    """``LEVEL DELINEATION QUALITY "LABEL"``, of which all but the level may be left out."""
    if not (match := _SEGMENT.match(arguments.strip())):
        raise InktraceError(".SEGMENT names no level, such as CHARACTER")
    # A delineation may have spaces about its signs, and an unknown quality looks like a part of it.
    spans, *rest = re.sub(r" ?([-,:]) ?", r"\1", " ".join(match[2].split())).split() or [""]
    rest += match[3].split()
    label = match[4] or match[5]
    if label is None and match[4] is None:
        label = " ".join(rest[1:] if rest and rest[0].upper() in _QUALITIES else rest)
    label = _ESCAPE.sub(lambda each: {"n": "\n", "t": "\t"}.get(each[1], each[1]), label or "")
    return Segment(
        match[1].upper(), spans.strip("?,"), as_label(label, "the label"), line, position
    )
