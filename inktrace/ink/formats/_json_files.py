"""JSON and JSON Lines files: any run of characters and readings, bare or in a list."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character, Reading
from inktrace.ink._validate import MAX_NESTING, at, check_nesting
from inktrace.ink.formats._json import (
    character_from_json,
    character_to_json,
    reading_from_json,
    reading_to_json,
)

# Files joined with `cat` keep their byte-order marks.
_GAP = re.compile(r"[\s\ufeff]*")
# What people leave in files that they edit or paste: comments, code fences and trailing commas.
_STRING_OR_SLIP = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|//.*|^```.*|,(?=\s*+[]}])', re.MULTILINE)
_READING_FIELDS = {"format", "source", "text", "rotation", "mirror", "notes", "characters"}
_LABELLED_LINE = {"text", "counts"}


def parse_json(text: str, lines: bool = False) -> Document:
    """Read one JSON value, or many in a row. With `lines`, any record may be as large as a page."""
    runs: list[Reading | list[Character]] = []
    warnings: list[str] = []
    ignored: set[str] = set()
    for place, record in _records(_without_slips(text), warnings):
        with at(place):
            fields = record.keys() if isinstance(record, dict) else set()
            if "strokes" not in fields and "characters" in fields:
                runs.append(reading_from_json(record))
                ignored |= {f'the field "{name}"' for name in fields - _READING_FIELDS}
            elif "strokes" not in fields and fields >= {"source", "error"}:
                warnings.append(f"{place}: passed over a video that could not be read")
            else:
                character = character_from_json(record, page=lines or fields >= _LABELLED_LINE)
                if not (runs and isinstance(run := runs[-1], list)):
                    runs.append(run := [])
                run.append(character)
    readings = (run if isinstance(run, Reading) else _reading_of(run) for run in runs)
    return Document(tuple(readings), tuple(warnings), frozenset(ignored))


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


def _reading_of(characters: list[Character]) -> Reading:
    turns = {character.rotation for character in characters}
    return Reading("", tuple(characters), turns.pop() if len(turns) == 1 else 0)


def _without_slips(text: str) -> str:
    """Blanks take their place, so that messages still give the right line and column."""
    return _STRING_OR_SLIP.sub(lambda match: match[1] or " " * len(match[0]), text)


def _records(text: str, warnings: list[str]) -> Iterator[tuple[str, Any]]:
    """Each top-level value, or each item of a top-level list, with its place in the file."""
    decoder = json.JSONDecoder()
    line, counted, end = 1, 0, 0
    while (start := _skip_gap(text, end)) < len(text):
        line += text.count("\n", counted, start)
        counted = start
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            if end and text[start] == "{" and "\n" not in text[start:]:
                warnings.append(f"line {line}: passed over the last line, which is cut short")
                return
            raise InktraceError(_explain(error, start, line)) from None
        except RecursionError:
            with at(f"line {line}"):
                check_nesting(MAX_NESTING + 1)
        except ValueError:
            raise InktraceError(f"line {line}: a number has too many digits") from None
        if isinstance(value, list):
            yield from ((f"line {line}, item {n}", item) for n, item in enumerate(value, 1))
        else:
            yield f"line {line}", value


def _skip_gap(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def _explain(error: json.JSONDecodeError, start: int, line: int) -> str:
    text = error.doc
    line_end = text.find("\n", start)
    # The decoder runs on past an unfinished line of JSON Lines, and would blame the next one.
    if text[start] == "{" and 0 <= line_end <= error.pos:
        following = _skip_gap(text, line_end)
        if following == len(text) or text.startswith("\n{", following - 1):
            return f"line {line}: broken JSON: the line ends in the middle of an object"
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"line {error.lineno}, column {error.colno}: broken JSON: {cause[0].lower()}{cause[1:]}"
