"""What counts as usable ink, and the limits past which it is refused at once."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from reprlib import repr as abbreviated
from typing import Any

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._types import Kind, Stroke

MAX_STROKES = 500
"""Per character. The most intricate character on record has 84."""
MAX_POINTS = 100_000
"""Per character: a tablet at 200 Hz takes eight minutes to give as many."""
MAX_PAGE_STROKES, MAX_PAGE_POINTS = 20_000, 2_000_000
"""In ink that is not grouped by character. A sheet full of small hanzi has about 8,000 strokes."""
MAX_MAGNITUDE = 1e100
"""Of a coordinate or a time. Sums of their squares must stay finite."""
MAX_FILE_BYTES = 512 * 2**20
"""An ink file is read whole."""
MAX_NESTING = 64
"""Levels of brackets or elements in a file."""
MAX_VIEWS = 16
"""How often a file may show each of its points, on average, through references."""
MAX_LABEL = 1_000
"""Code points in a label or a writer's name."""

_MARKED = re.compile(".[\u0300-\u036f\u3099\u309a]{1,4}")
_SEQUENCES = (list, tuple, np.ndarray)


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` before the message of any error raised inside, so that errors say where."""
    try:
        yield
    except InktraceError as error:
        raise InktraceError(f"{place}: {error}") from error


def as_strokes(raw: Any, page: bool = False) -> tuple[Stroke, ...]:
    """Check lists or arrays of points, and copy them to arrays of shape (points, 2 or 3).

    They are one character, or else a `page`, which may be larger, and blank.
    """
    if not _is_sequence(raw):
        raise InktraceError(f"strokes must be a list of lists of points, not {abbreviated(raw)}")
    if len(raw) == 0 and not page:
        raise InktraceError("the character has no strokes")
    check_size(len(raw), sum(len(stroke) for stroke in raw if _is_sequence(stroke)), page)
    return tuple(_as_stroke(stroke, number) for number, stroke in enumerate(raw, 1))


def check_size(strokes: int, points: int, page: bool = False) -> None:
    """Refuse a character, or a page, that is past the limits."""
    whole = "one page" if page else "one character"
    limits = (MAX_PAGE_STROKES, MAX_PAGE_POINTS) if page else (MAX_STROKES, MAX_POINTS)
    for count, limit, name in zip((strokes, points), limits, ("strokes", "points"), strict=True):
        if count > limit:
            raise InktraceError(f"{count:,} {name} in {whole}; the limit is {limit:,}")


def check_nesting(depth: int) -> None:
    """Refuse a file that nests past the limit."""
    if depth > MAX_NESTING:
        raise InktraceError(f"nested too deeply; the limit is {MAX_NESTING} levels")


def as_label(raw: object, name: str) -> str | None:
    """A label or a name without its padding, or None if it is blank. Digits may be numbers."""
    if raw is None:
        return None
    if type(raw) not in (str, int):
        raise InktraceError(f"{name} must be text, not {abbreviated(raw)}")
    label = str(raw).replace("\0", "").replace("\xa0", " ").strip()
    if len(label) > MAX_LABEL:
        raise InktraceError(f"{name} is {len(label):,} characters long; the limit is {MAX_LABEL:,}")
    if any("\ud800" <= each <= "\udfff" for each in label):
        raise InktraceError(f"{name} holds half of a surrogate pair: {abbreviated(label)}")
    # Lone code points stay: NFC would merge variant ideographs.
    return (unicodedata.normalize("NFC", label) if len(label) > 1 else label) or None


def as_kind(raw: object, label: object) -> Kind:
    """The kind that a file names. Any other value, or one that the label belies, means text."""
    kinds: tuple[Kind, ...] = ("word", "deleted") if label else ("word", "deleted", "drawing")
    return next((each for each in kinds if each == raw), "text")


def composed(text: str) -> str:
    """Text with its marks joined to their letters: macOS stores が as か and a mark."""
    return _MARKED.sub(lambda each: unicodedata.normalize("NFC", each[0]), text)


def as_number(text: str) -> float:
    """A number written as text. Whether it is finite is left to `as_strokes`."""
    try:
        return float(text)
    except ValueError:
        raise InktraceError(f"{abbreviated(text)} is not a number") from None


def as_homography(numbers: list[Any]) -> tuple[float, ...]:
    """The nine numbers of a character's `on_page`, or none."""
    usable = all(type(each) in (int, float) and abs(each) <= MAX_MAGNITUDE for each in numbers)
    if not usable or len(numbers) not in (0, 9):
        raise InktraceError(f'"on_page" must be nine finite numbers, not {abbreviated(numbers)}')
    return tuple(map(float, numbers))


def _is_sequence(raw: object) -> bool:
    return isinstance(raw, _SEQUENCES) and getattr(raw, "ndim", 1) > 0


def _as_stroke(raw: Any, number: int) -> Stroke:
    if not _is_sequence(raw):
        raise InktraceError(f"stroke {number} must be a list of points, not {abbreviated(raw)}")
    if len(raw) == 0:
        raise InktraceError(f"stroke {number} has no points")
    try:
        points = np.array(raw)
    except ValueError:  # ragged
        points = np.empty(0)
    well_formed = points.dtype.kind in "iuf" and points.shape[1:] in ((2,), (3,))
    if not (well_formed and np.abs(points, dtype=np.float64).max() <= MAX_MAGNITUDE):
        for index, point in enumerate(raw, 1):
            with at(f"stroke {number}, point {index}"):
                _check_point(point, raw[0])
    return np.ascontiguousarray(points, dtype=np.float64)


def _check_point(point: Any, first: Any) -> None:
    if not _is_sequence(point) or len(point) not in (2, 3):
        raise InktraceError(f"must be [x, y] or [x, y, seconds], not {abbreviated(point)}")
    if len(point) != len(first):
        raise InktraceError(f"has {len(point)} numbers, but the first point has {len(first)}")
    for value in point.tolist() if isinstance(point, np.ndarray) else point:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None:
            raise InktraceError("a number is missing")
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InktraceError(f"{abbreviated(value)} is not a number")
        if value != value:
            raise InktraceError("NaN is not a finite number")
        if abs(value) > MAX_MAGNITUDE:
            raise InktraceError(f"{abbreviated(value)} is past the limit of ±{MAX_MAGNITUDE:g}")
