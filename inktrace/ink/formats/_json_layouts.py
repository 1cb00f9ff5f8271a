"""The ways in which other programs lay out strokes in JSON, made into lists of points."""

from itertools import pairwise
from reprlib import repr as abbreviated
from statistics import median
from typing import Any, Literal, TypeAlias

from inktrace._errors import InktraceError
from inktrace.ink._validate import MAX_MAGNITUDE

Layout: TypeAlias = Literal["points", "columns"]
"""A stroke is ``[[x, y], ...]`` or ``[xs, ys]``. With two or three points, it has either shape."""

_COLUMN_FIELDS = ("drawing", "ink")
"""Quick, Draw! and Google's handwriting requests: ``[xs, ys, milliseconds]``."""
_POINT_FIELDS = ("points", "pointers")
_TIME_FIELDS = ("t", "time", "timestamp")
_LONGEST_STEP, _LONGEST_STROKE = 3, 60
"""In seconds, the usual time between points and the time of a stroke. More puts the unit in
doubt."""
_DATES = 1e11, 1e14
"""Times since 1970 are between these in milliseconds, and in no other unit."""
_PER_SECOND = {"s": 1, "ms": 1000}
_SMALL, _FAR = 0.1, 3
"""Numbers below this share of the coordinates, or this many spans beyond them, are none of them."""


def strokes_field(record: Any) -> str | None:
    """The name under which a record holds strokes, if it does."""
    if not isinstance(record, dict):
        return None
    if "strokes" in record:
        return "strokes"
    return next((name for name in _COLUMN_FIELDS if isinstance(record.get(name), list)), None)


def is_stroke(value: Any) -> bool:
    """Whether an item of a list is a stroke, and not a character or a list of strokes."""
    if isinstance(value, dict):
        return not strokes_field(value) and _inside(value) is not None
    if not isinstance(value, list):
        return False
    first = next(iter(value), None)
    if isinstance(first, dict):
        return not is_stroke(first) and not strokes_field(first)
    return not (isinstance(first, list) and first and isinstance(first[0], list | dict))


def evident_layout(record: Any) -> Layout | None:
    """What a character's strokes show of their layout. None if they could be in either."""
    field = strokes_field(record)
    if field in _COLUMN_FIELDS:
        return "columns"
    # inktrace always writes candidates, and always points.
    if not field or "candidates" in record or not isinstance(record[field], list):
        return "points"
    strokes = [each for each in record[field] if each != []]
    if not all(map(_could_be_columns, strokes)):
        return "points"
    return None if all(len(each[0]) in (2, 3) for each in strokes) else "columns"


class Layouts:
    """Reads the characters of one file, and gathers what is to be said of them."""

    def __init__(self) -> None:
        self.seen: set[Layout | None] = set()
        self.ignored: set[str] = set()
        self.lacks_unit = False
        """Whether any times were left out, since their unit is in doubt."""

    def standard(self, record: Any) -> Any:
        """The record with ``strokes`` as lists of points. What is malformed is left as it is."""
        field = strokes_field(record)
        if not field or not isinstance(record[field], list):
            return record
        given = [each for each in record[field] if each != []]
        if (evident_layout(record) or self._layout_for(given)) == "columns":
            strokes = [_points_of(each) for each in given]
        elif any(map(_has_objects, given)):
            strokes = [self._from_objects(each, n) for n, each in enumerate(given, 1)]
        else:
            return record
        if field != "strokes":
            label = {"char": record["word"]} if isinstance(record.get("word"), str) else {}
            record = label | {name: value for name, value in record.items() if name != field}
        unit = record.get("time_unit") or ("ms" if field != "strokes" else _evident_unit(strokes))
        if unit not in (*_PER_SECOND, None):
            raise InktraceError(f'"time_unit" must be "s" or "ms", not {abbreviated(unit)}')
        self.lacks_unit |= unit is None
        record = {name: value for name, value in record.items() if name != "time_unit"}
        return record | {"strokes": [_in_seconds(each, unit) for each in strokes]}

    def _layout_for(self, strokes: list[Any]) -> Layout:
        """The rest of the file decides; or else points do, if they make sense."""
        if len(known := self.seen - {None}) == 1:
            return "columns" if "columns" in known else "points"
        if _make_sense_as_points(strokes):
            return "points"
        raise InktraceError(
            "the layout is ambiguous: these strokes could be [xs, ys], or points [x, y, seconds] "
            'with odd times; write each point as {"x": 1, "y": 2}'
        )

    def _from_objects(self, stroke: Any, number: int) -> Any:
        if isinstance(stroke, dict):
            if (inside := _inside(stroke)) is None:
                return stroke
            self._ignore(stroke, _POINT_FIELDS)
            stroke = inside
        if not isinstance(stroke, list) or not all(isinstance(each, dict) for each in stroke):
            return stroke
        points = []
        for index, point in enumerate(stroke, 1):
            fields = _folded(point)
            if "x" not in fields or "y" not in fields:
                place = f"stroke {number}, point {index}"
                raise InktraceError(f'{place}: needs "x" and "y", not {abbreviated(point)}')
            self._ignore(point)
            points.append([fields["x"], fields["y"], _time(fields)])
        untimed = sum(point[2] is None for point in points)
        if 0 < untimed < len(points):
            self.ignored.add("times that only some points of a stroke have")
        return [point[:2] for point in points] if untimed else points

    def _ignore(self, fields: dict[str, Any], known: tuple[str, ...] = ()) -> None:
        known = ("x", "y", *_TIME_FIELDS, *known)
        self.ignored |= {f'the field "{name}"' for name in fields if name.lower() not in known}


def _folded(fields: dict[str, Any]) -> dict[str, Any]:
    return {name.lower(): value for name, value in fields.items()}


def _time(fields: dict[str, Any]) -> Any:
    return next((fields[name] for name in _TIME_FIELDS if name in fields), None)


def _has_objects(stroke: Any) -> bool:
    return isinstance(stroke[0] if isinstance(stroke, list) else stroke, dict)


def _inside(stroke: dict[str, Any]) -> Any:
    """The points of ``{"points": [...]}`` or of ``{"x": [...], "y": [...]}``, or None."""
    fields = _folded(stroke)
    if isinstance(fields.get("x"), list) and isinstance(fields.get("y"), list):
        return _points_of([fields["x"], fields["y"], _time(fields) or []])
    return next((fields[name] for name in _POINT_FIELDS if name in fields), None)


def _columns(stroke: list[Any]) -> list[Any]:
    return stroke[:2] if stroke[2:] == [[]] else stroke


def _could_be_columns(stroke: Any) -> bool:
    if not isinstance(stroke, list) or len(stroke) not in (2, 3):
        return False
    return all(isinstance(each, list) and len(each) == len(stroke[0]) for each in _columns(stroke))


def _points_of(stroke: Any) -> list[list[Any]]:
    if not _could_be_columns(stroke):
        raise InktraceError(
            f"a stroke must have as many x as y, and times, not {abbreviated(stroke)}"
        )
    return [list(point) for point in zip(*_columns(stroke), strict=True)]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= MAX_MAGNITUDE


def _times(stroke: Any) -> list[float]:
    points = stroke if isinstance(stroke, list) else ()
    timed = (each for each in points if isinstance(each, list) and len(each) == 3)
    return [point[2] for point in timed if _is_number(point[2])]


def _make_sense_as_points(strokes: list[Any]) -> bool:
    """Whether the third numbers, if there are any, are more like times than coordinates."""
    rows = [row for stroke in strokes for row in stroke]
    if not all(_is_number(value) for row in rows for value in row):
        return True  # and are then refused, or unquoted, as points
    times = [each for each in map(_times, strokes) if each]
    thirds, others = [t for each in times for t in each], [v for row in rows for v in row[:2]]
    if not thirds or max(thirds) < _SMALL * max(others):
        return True
    if max(thirds) > max(others) + _FAR * (max(others) - min(others)):
        return True
    # Some programs start the clock anew with each stroke.
    clocks = times if all(each[0] == 0 for each in times) else [thirds]
    return thirds[0] <= _LONGEST_STEP and all(clock == sorted(clock) for clock in clocks)


def _evident_unit(strokes: list[Any]) -> str | None:
    """Seconds, as everywhere, unless the times are dates or are too large for that."""
    times = [each for each in map(_times, strokes) if each]
    if times and all(_DATES[0] < each[0] < _DATES[1] for each in times):
        return "ms"
    steps = [after - before for each in times for before, after in pairwise(each) if after > before]
    slow = bool(steps) and median(steps) > _LONGEST_STEP
    long = any(each[0] > _DATES[0] or each[-1] - each[0] > _LONGEST_STROKE for each in times)
    return None if slow or long else "s"


def _in_seconds(stroke: Any, unit: str | None) -> Any:
    """Without its times, if they have no unit."""
    if not isinstance(stroke, list) or len(_times(stroke)) < len(stroke):
        return stroke
    return [[x, y, time / _PER_SECOND[unit]] if unit else [x, y] for x, y, time in stroke]
