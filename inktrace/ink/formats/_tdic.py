"""Tomoe's text dictionaries, ``.tdic``.

An entry is its label, a line ``:STROKES``, and for each stroke a line ``POINTS (x y) (x y) ...``.
"""

import re
from reprlib import repr as abbreviated

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character
from inktrace.ink._validate import as_label, as_number, as_strokes, at, check_size

_COUNT = re.compile(r":[ \t]*+([0-9]{1,9})")
_OPENING = re.compile(rf"^[ \t]*+{_COUNT.pattern}\s++[0-9]++[ \t]*+\(", re.MULTILINE)
_STROKE = re.compile(r"([0-9]{1,9})((?:\s*+\([^()]*+\))++)")
_POINT = re.compile(r"\(([^()]*+)\)")


def is_tdic(text: str) -> bool:
    """Whether it begins with an entry. The label cannot tell: it may be any sign."""
    opening = _OPENING.search(text)
    before = text[: opening.start()].split("\n") if opening else []
    return bool(opening) and sum(line.strip()[:1] not in ("", "#") for line in before) <= 1


def parse_tdic(text: str) -> Document:
    """Read every entry. What is written outranks the counts, which people forget to keep up."""
    lines = [(n, line) for n, each in enumerate(text.split("\n"), 1) if (line := each.strip())]
    counts = {index: int(m[1]) for index, (_, s) in enumerate(lines) if (m := _COUNT.fullmatch(s))}
    characters, warnings = [], []
    for start, following in zip(counts, [*list(counts)[1:], len(lines) + 1], strict=False):
        body = lines[start + 1 : following - 1]  # the line before the next count is its label
        rows = [(number, line) for number, line in body if not line.startswith("#")]
        place = f"line {lines[start][0]}"
        with at(place):
            check_size(len(rows), sum(line.count("(") for _, line in rows))
        if not rows:
            warnings.append(f"{place}: passed over an entry with no strokes")
            continue
        if len(rows) != counts[start]:
            warnings.append(f"{place}: says {counts[start]} strokes, but {len(rows)} follow")
        strokes = [_stroke(number, line, warnings) for number, line in rows]
        with at(place):
            label = as_label(lines[start - 1][1], "the label") if start else None
            characters.append(Character(as_strokes(strokes), label))
    return Document.of(characters, warnings=warnings)


def _stroke(number: int, line: str, warnings: list[str]) -> list[list[float]]:
    with at(f"line {number}"):
        if not (match := _STROKE.fullmatch(line)):
            raise InktraceError(f"expected a count and points (x y), not {abbreviated(line)}")
        pairs = [each.replace(",", " ").split() for each in _POINT.findall(match[2])]
        if any(len(pair) != 2 for pair in pairs):
            raise InktraceError("a point must be (x y)")
        if len(pairs) != int(match[1]):
            warnings.append(f"line {number}: says {match[1]} points, but {len(pairs)} follow")
        return [list(map(as_number, pair)) for pair in pairs]
