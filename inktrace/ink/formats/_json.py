"""Characters and readings to and from JSON objects."""

import json
from collections.abc import Mapping
from dataclasses import replace
from reprlib import repr as abbreviated
from typing import Any

import numpy as np

from inktrace._errors import InktraceError
from inktrace.ink._document import Annotated
from inktrace.ink._types import Candidate, Character, Reading, Stroke, in_page_order
from inktrace.ink._validate import (
    as_homography,
    as_kind,
    as_label,
    as_strokes,
    at,
    check_nesting,
    check_size,
    composed,
)

FORMAT = 1

_OPTIONAL = {
    "writer": None,
    "rotation": 0,
    "mirror": False,
    "starts_line": False,
    "starts_word": False,
}
_KNOWN = {"format", "char", "candidates", "strokes", "certainty", "rectification", *_OPTIONAL}


def character_to_json(character: Character) -> dict[str, Any]:
    """``char``, ``candidates`` and ``strokes`` always; other fields unless they are the default."""
    record: dict[str, Any] = {
        "char": character.char,
        "candidates": [
            {"char": each.char, "score": _round(each.score)} for each in character.candidates
        ],
    }
    for name, default in _OPTIONAL.items():
        if getattr(character, name) != default:
            record[name] = getattr(character, name)
    if character.kind != "text":
        record["kind"] = character.kind
    if character.certainty:
        record["certainty"] = [_round(each) for each in character.certainty]
    if character.rectification:
        record["rectification"] = list(character.rectification)
    if isinstance(character, Annotated):
        record |= character.extras
    if character.page > 1:
        record["page"] = character.page
    if character.on_page:
        record["on_page"] = list(character.on_page)
    if character.precedes:
        record["precedes"] = character.precedes
    if character.erased:
        record["erased"] = True
    if character.flights:
        record["flights"] = [flight.tolist() for flight in character.flights]
    return record | {"strokes": [stroke.tolist() for stroke in character.strokes]}


def reading_to_json(reading: Reading) -> dict[str, Any]:
    """One line of ``read --json``, which is also the layout of a label file."""
    characters = [character_to_json(each) for each in reading.characters]
    if reading.rotation:  # a character that names no turn would inherit the reading's
        for character in characters:
            character.setdefault("rotation", 0)
    return {
        "format": FORMAT,
        "source": reading.source,
        "text": reading.text,
        "rotation": reading.rotation,
        **({"notes": list(reading.notes)} if reading.notes else {}),
        "characters": characters,
    }


def character_from_json(
    record: Any, rotation: int = 0, mirror: bool = False, page: bool = False
) -> Character:
    """Check and load a character, or a `page`. Its own `rotation` and `mirror` outrank these."""
    _check_object(record, "strokes")
    strokes = _strokes(record["strokes"], page)
    kind = as_kind(record.get("kind"), record.get("char"))
    label = as_label(record.get("char"), '"char"') if kind != "drawing" else None
    certainty = tuple(_share(each, "certainty") for each in _list(record, "certainty"))
    if certainty and len(certainty) != len(strokes):
        raise InktraceError(f'"certainty" has {len(certainty)} values for {len(strokes)} strokes')
    flights = _flights(record.get("flights"), len(strokes))
    # A user's own field may have one of these names. It passes through if its value is not ours.
    ours = {
        "kind": kind != "text",
        "page": type(record.get("page")) is int and record["page"] > 1,
        "on_page": isinstance(record.get("on_page"), list),
        "precedes": type(record.get("precedes")) is int and record["precedes"] > 0,
        "erased": record.get("erased") is True,
        "flights": bool(flights),
    }
    return Annotated(
        strokes,
        char=label or ("" if kind in ("drawing", "deleted") else None),
        candidates=tuple(_candidate(each) for each in _list(record, "candidates")),
        writer=as_label(record.get("writer"), '"writer"'),
        rotation=_rotation(record, rotation),
        mirror=as_flag(record, "mirror", mirror),
        starts_line=as_flag(record, "starts_line", False),
        certainty=certainty,
        rectification=_rectification(record),
        kind=kind,
        starts_word=as_flag(record, "starts_word", False),
        page=record["page"] if ours["page"] else 1,
        on_page=as_homography(record["on_page"] if ours["on_page"] else []),
        precedes=record["precedes"] if ours["precedes"] else 0,
        erased=ours["erased"],
        flights=flights,
        extras=_extras(record, _KNOWN | {name for name in ours if ours[name]}),
    )


def reading_from_json(record: Any) -> Reading:
    """Check and load a reading or a label file."""
    _check_object(record, "characters")
    rotation, mirror = _rotation(record, 0), as_flag(record, "mirror", False)
    characters = []
    for number, each in enumerate(_list(record, "characters"), 1):
        with at(f"character {number}"):
            characters.append(character_from_json(each, rotation, mirror))
    if isinstance(record.get("text"), str):
        characters = _follow_text(characters, composed(record["text"]))
    source = record.get("source")
    notes = tuple(note for note in _list(record, "notes") if isinstance(note, str))
    return Reading(source if isinstance(source, str) else "", tuple(characters), rotation, notes)


def _rectification(record: Mapping[str, Any]) -> tuple[float, ...]:
    numbers = _list(record, "rectification")
    usable = all(type(each) in (int, float) and abs(each) < 100 for each in numbers)
    if not usable or len(numbers) not in (0, 4):
        raise InktraceError(
            f'"rectification" must be four small numbers, not {abbreviated(numbers)}'
        )
    return tuple(map(float, numbers))


def _flights(raw: Any, strokes: int) -> tuple[Stroke, ...]:
    """Empty, unless there is a list of timed points for each stroke."""
    if not isinstance(raw, list) or len(raw) != strokes:
        return ()
    try:
        flights = [as_strokes([each])[0] if each != [] else np.empty((0, 3)) for each in raw]
    except InktraceError:
        return ()
    return tuple(flights) if all(each.shape[1] == 3 for each in flights) else ()


def check_version(version: Any) -> None:
    """Refuse a file that a later inktrace wrote in a way this one may misread."""
    if type(version) not in (int, float) or not version >= 1:
        raise InktraceError(f'"format" must be a version number, not {abbreviated(version)}')
    if version > FORMAT:
        raise InktraceError(
            f"format {abbreviated(version).removesuffix('.0')} is newer than the format {FORMAT} "
            "that this version reads; upgrade inktrace"
        )


def _follow_text(characters: list[Character], text: str) -> list[Character]:
    """Take line breaks and missing labels from the text, where it fits the characters."""
    letters = [
        (letter, row > 0 and column == 0)
        for row, line in enumerate(text.strip().splitlines())
        for column, letter in enumerate("".join(line.split()))
    ]
    written = [each for each in in_page_order(characters) if each.is_text]
    if len(letters) != len(written):
        return characters
    labelled = {
        character: replace(
            character,
            char=character.char or as_label(letter.strip("\ufffd"), '"text"'),
            starts_line=character.starts_line or starts_line,
        )
        for character, (letter, starts_line) in zip(written, letters, strict=True)
    }
    return [labelled.get(each, each) for each in characters]


def _check_object(record: Any, required: str) -> None:
    if not isinstance(record, dict):
        raise InktraceError(f'expected an object with "{required}", not {abbreviated(record)}')
    check_version(_unquoted(record.get("format", FORMAT)))
    if required not in record:
        raise InktraceError(f'there is no "{required}" field')


def _strokes(raw: Any, page: bool) -> tuple[Stroke, ...]:
    if isinstance(raw, list):  # some tablets record a touch that left no point, and so no ink
        raw = [each for each in raw if each != []]
        check_size(len(raw), sum(len(each) for each in raw if isinstance(each, list)), page)
    try:
        return as_strokes(raw, page)
    except InktraceError:
        return as_strokes(_unquoted(raw, depth=3), page)


def _unquoted(value: Any, depth: int = 0) -> Any:
    """Numbers in quotes, as spreadsheets and converters from XML leave them, become numbers."""
    if depth and isinstance(value, list):
        return [_unquoted(each, depth - 1) for each in value]
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _list(record: Mapping[str, Any], name: str) -> list[Any]:
    value = record.get(name)
    if value is not None and not isinstance(value, list):
        raise InktraceError(f'"{name}" must be a list, not {abbreviated(value)}')
    return value or []


def as_flag(record: Mapping[str, Any], name: str, default: bool) -> bool:
    """A field that is true, false or left out."""
    value = record.get(name)
    if isinstance(value, str):  # as a spreadsheet leaves it
        value = {"true": True, "false": False}.get(value.strip().lower(), value)
    if value not in (None, True, False):
        raise InktraceError(f'"{name}" must be true or false, not {abbreviated(value)}')
    return default if value is None else bool(value)


def _rotation(record: Mapping[str, Any], default: int) -> int:
    value = _unquoted(record.get("rotation"))
    if value not in (None, 0, 90, 180, 270):
        raise InktraceError(f'"rotation" must be 0, 90, 180 or 270, not {abbreviated(value)}')
    return default if value is None else int(value)


def _share(value: Any, name: str) -> float:
    value = _unquoted(value)
    if type(value) not in (int, float) or not 0 <= value <= 1:
        raise InktraceError(f'"{name}" must be from 0 to 1, not {abbreviated(value)}')
    return float(value)


def _round(share: float) -> float:
    """Four significant digits, which keeps the order of even the faintest candidates."""
    return float(f"{share:.4g}")


def _candidate(record: Any) -> Candidate:
    char = as_label(record.get("char"), "a candidate") if isinstance(record, dict) else None
    if char is None:
        raise InktraceError(f'a candidate needs "char" and "score", not {abbreviated(record)}')
    return Candidate(char, _share(record.get("score"), "score"))


def _extras(record: Mapping[str, Any], known: set[str]) -> dict[str, Any]:
    extras = {name: value for name, value in record.items() if name not in known}
    if not extras:
        return extras
    _check_depth(extras, 1)
    # Data frames export a missing value as NaN, which JSON does not allow.
    cleaned: dict[str, Any] = json.loads(json.dumps(extras), parse_constant=lambda _: None)
    return cleaned


def _check_depth(value: Any, depth: int) -> None:
    if isinstance(value, dict | list):
        check_nesting(depth)
        for each in value.values() if isinstance(value, dict) else value:
            _check_depth(each, depth + 1)
