"""Opening an ink file of any format, told apart by content."""

import logging
import re
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._types import Character
from inktrace.ink._validate import MAX_FILE_BYTES, at, check_size
from inktrace.ink.formats import _tegaki
from inktrace.ink.formats._inkml import parse_inkml
from inktrace.ink.formats._json_files import parse_json
from inktrace.ink.formats._pot import is_pot, parse_pot
from inktrace.ink.formats._text import decode, encoding_of
from inktrace.ink.formats._xml import parse_xml
from inktrace.ink.formats._zinnia import parse_zinnia

_log = logging.getLogger("inktrace")

_HEAD_BYTES = 2**16  # holds the longest first sample of a .pot file
_CONTROL_CODES = re.compile("[\x00-\x08\x0e-\x19]")
_ENDINGS = {".json", ".jsonl", ".ndjson", ".inkml", ".xml", ".charcol", ".tomoe", ".sexp", ".pot"}
_KNOWN = "JSON, JSON Lines, InkML, Tegaki or Tomoe XML, zinnia S-expressions or CASIA .pot"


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
    path: str | PathLike[str], warn: Callable[[str], object] = _log.warning, lines: bool = False
) -> Document:
    """All that an ink file holds. A reading that names no source gets the file as its source.

    Ungrouped ink may be as large as a page, and with `lines`, so may any record of JSON.
    """
    with at(path):
        document = parse_ink(_read(Path(path)), lines)
    for warning in document.warnings:
        warn(f"{path}: {warning}")
    readings = (replace(each, source=each.source or str(path)) for each in document.readings)
    return replace(document, readings=tuple(readings))


def is_ink(path: Path) -> bool:
    """Whether to open a file as ink and not as video, in a command that takes both.

    The content decides. If it is neither, the ending picks the reader that will say what is wrong.
    """
    try:
        if path.is_fifo():  # a pipe cannot be looked into and then read again
            return True
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:
        head = b""
    try:
        opening = _opening(head)
    except InktraceError:  # an XML declaration with an unknown encoding
        return True
    return is_pot(head) or opening in _PARSERS or path.suffix.lower() in _ENDINGS


def parse_ink(data: bytes, lines: bool = False) -> Document:
    """Read the bytes of an ink file."""
    if is_pot(data):
        return parse_pot(data)
    if _opening(data[:_HEAD_BYTES]) is None:
        raise InktraceError(f"is not an ink file ({_KNOWN}); for a video, use `inktrace read`")
    text = decode(data)
    body = text.lstrip()
    if not body:
        raise InktraceError("the file is empty")
    if body[0] not in _PARSERS:
        line = text.count("\n", 0, len(text) - len(body)) + 1
        raise InktraceError(f"line {line}: {body[:20]!r} does not begin an ink file ({_KNOWN})")
    parser = _PARSERS[body[0]]
    return parse_json(text, lines) if parser is parse_json else parser(text)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
            if not is_pot(head) and _opening(head) is None:
                return head  # enough to refuse a long video without loading it
            if path.stat().st_size <= MAX_FILE_BYTES:
                data = head + file.read(MAX_FILE_BYTES)
                if len(data) <= MAX_FILE_BYTES:
                    return data
    except OSError as error:
        raise InktraceError(f"cannot read: {error.strerror or error}") from error
    raise InktraceError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB; split it")


def _opening(head: bytes) -> str | None:
    """The first visible character, or none if the text is blank; None if it is not text."""
    text = head.decode(encoding_of(head), errors="replace").removeprefix("\ufeff").lstrip()
    # The three zeros that open an MP4 look like UTF-32, but what follows does not decode.
    return None if "\ufffd" in text[:2] or _CONTROL_CODES.search(text[:32]) else text[:1]


def _parse_any_xml(text: str) -> Document:
    root = parse_xml(text)
    if root.name in _tegaki.ROOTS:
        return _tegaki.parse_tegaki(root)
    if root.name != "ink":
        raise InktraceError(f"{root.place}: <{root.name[:40]}> is not InkML, Tegaki or Tomoe XML")
    return parse_inkml(root)


_PARSERS: dict[str | None, Callable[[str], Document]] = {
    "{": parse_json,
    "[": parse_json,
    "/": parse_json,
    "`": parse_json,
    "<": _parse_any_xml,
    "(": parse_zinnia,
    ";": parse_zinnia,
}
