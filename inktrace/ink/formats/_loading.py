"""Opening an ink file of any format, told apart by content."""

import logging
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character
from inktrace.ink._validate import MAX_FILE_BYTES, at, check_size
from inktrace.ink.formats import _tegaki
from inktrace.ink.formats._inkml import parse_inkml
from inktrace.ink.formats._json_files import parse_json, parse_labels
from inktrace.ink.formats._packing import is_packed, unpack
from inktrace.ink.formats._pot import is_pot, parse_pot
from inktrace.ink.formats._report import is_report, parse_report
from inktrace.ink.formats._tdic import is_tdic, parse_tdic
from inktrace.ink.formats._text import decode
from inktrace.ink.formats._unipen import is_unipen, parse_unipen
from inktrace.ink.formats._xml import parse_xml
from inktrace.ink.formats._xournal import parse_xournal
from inktrace.ink.formats._zinnia import parse_zinnia

STANDARD_INPUT = "-"
"""Only as a string: a `Path` of this name is a file."""

_log = logging.getLogger("inktrace")

_HEAD_BYTES = 2**16  # holds the longest first sample of a .pot file
_MOST_WARNINGS = 10
_CONTROL_CODES = re.compile("[\x00-\x08\x0e-\x19]")
_ENDINGS = frozenset({
    ".json", ".jsonl", ".ndjson", ".inkml", ".ink", ".xml", ".charcol", ".tomoe", ".tdic", ".sexp",
    ".s", ".pot", ".unp", ".unipen", ".xopp", ".xoj",
})  # fmt: skip
_KNOWN = "JSON, InkML, Tegaki, Tomoe, UNIPEN, Xournal++, zinnia or CASIA .pot"


def load_ink(
    path: str | PathLike[str], warn: Callable[[str], object] = _log.warning
) -> list[Character]:
    """The characters of an ink file. `warn` is told of any part that had to be passed over."""
    characters = load_document(path, warn).characters
    with at(path):
        for character in characters:
            check_size(len(character.strokes), sum(map(len, character.strokes)))
    return characters


def load_document(
    path: str | PathLike[str],
    warn: Callable[[str], object] = _log.warning,
    lines: bool = False,
    as_results: bool = False,
) -> Document:
    """All that an ink file holds. A reading that names no source gets the file as its source.

    Ungrouped ink may be as large as a page, and with `lines`, so may any record of JSON.
    If read `as_results`, a reading has the text that it states, and needs no characters.
    """
    name = "standard input" if path == STANDARD_INPUT else path
    with at(name):
        document = parse_ink(_read(path), lines, as_results)
    for warning in document.warnings[:_MOST_WARNINGS]:
        warn(f"{name}: {warning}")
    if more := document.warnings[_MOST_WARNINGS:]:
        warn(f"{name}: and {len(more)} more warnings")
    readings = (replace(each, source=each.source or str(path)) for each in document.readings)
    return replace(document, readings=tuple(readings))


def load_label_record(path: Path, warn: Callable[[str], object]) -> Any:
    """The JSON of a label file, read as ink is. Messages do not name the file."""
    return parse_labels(decode(unpack(_read(path, "the labels"))), warn)


def is_ink(path: str | Path) -> bool:
    """Whether to open a file as ink and not as video, in a command that takes both.

    The content decides. If it is neither, the ending picks the reader that will say what is wrong.
    """
    try:
        # A pipe cannot be looked into and then read again.
        if path == STANDARD_INPUT or Path(path).is_fifo():
            return True
        head = _head(Path(path))
        opening = _opening(head) or ""
        known = is_pot(head) or is_packed(head) or _is_xml(opening) or bool(_parser_for(opening))
    except OSError:
        known = False
    return known or _has_ink_ending(Path(path))


def is_ink_in_a_folder(path: Path) -> bool:
    """Whether a file that nobody named is ink: by its ending, since any text may begin like JSON.

    UNIPEN has no ending of its own, so there the content decides.
    """
    if _has_ink_ending(path):
        return True
    try:
        return path.suffix.lower() in (".dat", ".txt") and is_unipen(_opening(_head(path)) or "")
    except OSError:
        return False


def parse_ink(data: bytes, lines: bool = False, as_results: bool = False) -> Document:
    """Read the bytes of an ink file."""
    data = unpack(data)
    if is_pot(data):
        return parse_pot(data)
    if (opening := _opening(data[:_HEAD_BYTES])) is None:
        raise InktraceError(f"is not an ink file ({_KNOWN}); for a video, use `inktrace read`")
    if _is_xml(opening):
        return _parse_any_xml(data)
    text = decode(data)
    body = text.lstrip()
    if not body:
        raise InktraceError("the file is empty")
    if not (parser := _parser_for(body[:_HEAD_BYTES])):
        line = text.count("\n", 0, len(text) - len(body)) + 1
        if body.startswith("```"):
            raise InktraceError(f"line {line}: a Markdown code fence; delete the lines with ```")
        raise InktraceError(f"line {line}: {body[:20]!r} does not begin an ink file ({_KNOWN})")
    return parse_json(text, lines, as_results) if parser is parse_json else parser(text)


def _has_ink_ending(path: Path) -> bool:
    unpacked = Path(path.stem) if path.suffix.lower() in (".gz", ".bz2") else path
    return unpacked.suffix.lower() in _ENDINGS


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def _read(path: str | PathLike[str], what: str = "") -> bytes:
    try:
        if path == STANDARD_INPUT:
            return _read_from(sys.stdin.buffer, 0) if sys.stdin else b""
        with Path(path).open("rb") as file:
            return _read_from(file, Path(path).stat().st_size)
    except OSError as error:
        raise InktraceError(
            f"cannot read {what}".strip() + f": {error.strerror or error}"
        ) from error


def _read_from(file: BinaryIO, size: int) -> bytes:
    head = file.read(_HEAD_BYTES)
    if len(head) < _HEAD_BYTES or not (
        is_pot(head) or is_packed(head) or _opening(head) is not None
    ):
        return head  # all there is, or enough to refuse a long video without loading it
    if size <= MAX_FILE_BYTES and len(data := head + file.read(MAX_FILE_BYTES)) <= MAX_FILE_BYTES:
        return data
    raise InktraceError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB; split it")


def _opening(head: bytes) -> str | None:
    """The text from its first visible character, well enough to tell its format; None if binary."""
    text = decode(head, "replace").lstrip()
    # The three zeros that open an MP4 look like UTF-32, but what follows does not decode.
    binary = "\ufffd" in text[:2] or _CONTROL_CODES.search(text[:32])
    return None if binary and not is_tdic(text) else text


def _is_xml(opening: str) -> bool:
    return opening.startswith("<") and not _parser_for(opening)


def _parser_for(opening: str) -> Callable[[str], Document] | None:
    if is_report(opening):
        return parse_report
    if is_tdic(opening):
        return parse_tdic
    return parse_unipen if is_unipen(opening) else _PARSERS.get(opening[:1])


def _parse_any_xml(data: bytes) -> Document:
    root = parse_xml(data)
    if root.name in _tegaki.ROOTS:
        return _tegaki.parse_tegaki(root)
    if root.name == "xournal":
        return parse_xournal(root)
    if root.name == "ink":
        return parse_inkml(root)
    raise InktraceError(
        f"{root.place}: <{root.name[:40]}> is not InkML, Tegaki, Tomoe or Xournal++"
    )


_PARSERS: dict[str, Callable[[str], Document]] = {
    **dict.fromkeys("{[/", parse_json),
    **dict.fromkeys("(;", parse_zinnia),
}
