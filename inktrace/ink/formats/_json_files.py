"""JSON and JSON Lines files: any run of characters and readings, bare or in a list.

They are read as JSON5, since people type and edit them, and written as plain JSON.
"""

import io
import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

import pyjson5

from inktrace._errors import Failure, InktraceError
from inktrace.ink._document import Document, Stated
from inktrace.ink._types import Character, Reading
from inktrace.ink._validate import MAX_NESTING, at, check_nesting
from inktrace.ink.formats._json import (
    character_from_json,
    character_to_json,
    reading_from_json,
    reading_to_json,
)
from inktrace.ink.formats._json_layouts import Layouts, evident_layout, is_stroke, strokes_field

# Files joined with `cat` keep their byte-order marks, and lines cut from a list their commas.
_GAP = re.compile(r"[\s\ufeff,]*")
_READING_FIELDS = {"format", "source", "text", "rotation", "mirror", "notes", "characters"}
_LABELLED_LINE = {"text", "counts"}
_MAIN_FIELDS = {"strokes", "characters", "text"}
_UNKNOWN_UNIT = (
    "passed over times that seem too large for seconds; "
    'give each record "time_unit": "ms" or "s" to keep them'
)
# A byte of a file name that is not UTF-8, as `json_line` escapes it. JSON5 has no such escape.
_STRAY_BYTE = re.compile(r"(\\\\|\\u[dD][89abAB]..\\u....)|(\\udc[89a-f].)")
_TYPED_SIGNS = "“”‘’＂｛｝［］：，"


def parse_json(text: str, lines: bool = False, as_results: bool = False) -> Document:
    """Read one JSON value, or many in a row. The options are those of `load_document`."""
    warnings: list[str] = []
    layouts = Layouts()
    found: dict[int, Reading | Character] = {}
    undecided, failures = [], []

    def take(number: int, place: str, record: Any) -> None:
        with at(place):
            record = _standard(record, layouts)
            fields = record.keys() if isinstance(record, dict) else set()
            if as_results and "strokes" not in fields and "text" in fields:
                found[number] = _stated(record)
            elif _holds_characters(record):
                found[number] = reading_from_json(record)
                layouts.ignored |= {f'the field "{name}"' for name in fields - _READING_FIELDS}
            elif "strokes" not in fields and fields >= {"source", "error"}:
                if not as_results:
                    warnings.append(f"{place}: passed over a video that could not be read")
                failures.append(Failure(str(record["source"]), str(record["error"])))
            else:
                found[number] = character_from_json(record, page=lines or fields >= _LABELLED_LINE)

    for number, (place, record) in enumerate(_records(text, warnings)):
        if _shows_its_layout(record, layouts):
            take(number, place, record)
        else:  # the rest of the file may show it
            undecided.append((number, place, record))
    for each in undecided:
        take(*each)
    readings: list[Reading] = []
    for kind, run in groupby((found[number] for number in sorted(found)), type):
        items: list[Any] = list(run)
        readings += items if issubclass(kind, Reading) else [_reading_of(items)]
    warnings += [_UNKNOWN_UNIT] * layouts.lacks_unit
    return Document(tuple(readings), tuple(warnings), frozenset(layouts.ignored), tuple(failures))


def parse_labels(text: str, warn: Callable[[str], object]) -> Any:
    """The one record of a label file. A run of characters is gathered into one."""
    warnings: list[str] = []
    records = [record for _, record in _records(text, warnings)]
    if not records:
        raise InktraceError("holds no labels")
    if all(strokes_field(each) and "text" not in each for each in records):
        records = [{"characters": records}]
    if len(records) > 1:
        raise InktraceError(f"holds {len(records)} records; the labels of a video are one")
    layouts = Layouts()
    _shows_its_layout(records[0], layouts)
    record = _standard(records[0], layouts)
    for warning in warnings + [_UNKNOWN_UNIT] * layouts.lacks_unit:
        warn(warning)
    return record


def format_json(readings: Sequence[Reading]) -> str:
    """One reading as an object, or several as a list."""
    records = [reading_to_json(reading) for reading in readings]
    return json_line(records[0] if len(records) == 1 else records)


def format_json_lines(characters: Sequence[Character]) -> str:
    """One character a line."""
    return "".join(json_line(character_to_json(character)) for character in characters)


def json_line(record: object) -> str:
    """One line of JSON Lines. A file name that is not valid Unicode is escaped, not refused."""
    line = json.dumps(record, ensure_ascii=False, separators=(",", ":"))
    return line.encode(errors="backslashreplace").decode() + "\n"


def _stated(record: dict[str, Any]) -> Reading:
    reading = reading_from_json({"characters": []} | record)
    if type(text := record["text"]) not in (str, int, type(None)):
        raise InktraceError('"text" must be a string')
    return reading if text is None else Stated(**vars(reading), stated=str(text))


def _reading_of(characters: list[Character]) -> Reading:
    turns = {character.rotation for character in characters}
    return Reading("", tuple(characters), turns.pop() if len(turns) == 1 else 0)


def _holds_characters(record: Any) -> bool:
    return isinstance(record, dict) and "characters" in record and "strokes" not in record


def _characters_in(record: Any) -> list[Any]:
    """A reading's characters, or else the record itself."""
    if not _holds_characters(record):
        return [record]
    return [*map(_record, record["characters"])] if isinstance(record["characters"], list) else []


def _shows_its_layout(record: Any, layouts: Layouts) -> bool:
    found = {evident_layout(each) for each in _characters_in(record) if strokes_field(each)}
    layouts.seen |= found
    return None not in found


def _standard(record: Any, layouts: Layouts) -> Any:
    if not (_holds_characters(record) and isinstance(record["characters"], list)):
        return layouts.standard(record)
    characters = []
    for number, each in enumerate(_characters_in(record), 1):
        with at(f"character {number}"):
            characters.append(layouts.standard(each))
    return record | {"characters": characters}


def _records(text: str, warnings: list[str]) -> Iterator[tuple[str, Any]]:
    """Each top-level value, or each item of a top-level list, with its place in the file."""
    text = _STRAY_BYTE.sub(lambda match: match[1] or "\\" + match[2], text)
    stream = io.StringIO(text)
    line, counted = 1, 0
    while (start := stream.seek(_skip_gap(text, end := stream.tell()))) < len(text):
        line += text.count("\n", counted, start)
        counted = start
        try:
            value = pyjson5.decode_io(stream, MAX_NESTING, some=True)  # type: ignore[arg-type]
        except pyjson5.Json5NestingTooDeep:
            with at(f"line {line}"):
                check_nesting(MAX_NESTING + 1)
        except pyjson5.Json5DecoderException as error:
            if str(error.message).startswith("No JSON data"):  # only comments are left
                return
            is_last = end and text[start] == "{" and "\n" not in text[start:]
            if is_last and stream.tell() == len(text):
                warnings.append(f"line {line}: passed over the last line, which is cut short")
                return
            raise InktraceError(_explain(error, text, start, stream.tell() - 1)) from None
        if isinstance(value, list) and not (value and all(map(is_stroke, value))):
            yield from ((f"line {line}, item {n}", _record(e)) for n, e in enumerate(value, 1))
        else:
            yield f"line {line}", _record(value)


def _record(value: Any) -> Any:
    """A bare list is the strokes of a character. Some languages capitalise every field."""
    if isinstance(value, list):
        return {"strokes": value}
    if not isinstance(value, dict) or value.keys() & _MAIN_FIELDS:
        return value
    folded = {name.strip().lower(): each for name, each in value.items()}
    return folded if folded.keys() & _MAIN_FIELDS else value


def _skip_gap(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def _explain(error: pyjson5.Json5DecoderException, text: str, start: int, stop: int) -> str:
    """Of the value from `start`, in which the decoder got as far as `stop`."""
    line_end = text.find("\n", start)
    # The decoder runs on past an unfinished line of JSON Lines, and would blame the next one.
    if text[start] == "{" and 0 <= line_end <= stop:
        following = _skip_gap(text, line_end)
        if following == len(text) or text.startswith("\n{", following - 1):
            line = text.count("\n", 0, start) + 1
            return f"line {line}: broken JSON: the line ends in the middle of an object"
    if not isinstance(error, pyjson5.Json5EOF):
        cause = f"{text[stop]!r} cannot stand here"
        cause += "; type quotes and punctuation in ASCII" * (text[stop] in _TYPED_SIGNS)
    elif "Numeric" in str(error.message):
        cause = "a number is malformed or too large"
    else:
        cause = "a quote, a bracket or a comment is not closed"
    line, column = text.count("\n", 0, stop) + 1, stop - text.rfind("\n", 0, stop)
    return f"line {line}, column {column}: broken JSON: {cause}"
