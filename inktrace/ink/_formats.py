"""Opening an ink file of any format, told apart by content."""

import logging
from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace.ink._document import Document
from inktrace.ink._json_files import parse_json
from inktrace.ink._text import decode
from inktrace.ink._types import Character
from inktrace.ink._validate import at

_log = logging.getLogger("inktrace")


def load_ink(
    path: str | PathLike[str], warn: Callable[[str], object] = _log.warning
) -> list[Character]:
    """The characters of an ink file. `warn` is told of any part that had to be passed over."""
    return load_document(path, warn).characters


def load_document(
    path: str | PathLike[str], warn: Callable[[str], object] = _log.warning
) -> Document:
    """All that an ink file holds. A reading that names no source gets the file as its source."""
    with at(path):
        try:
            document = parse_json(decode(Path(path).read_bytes()))
        except OSError as error:
            raise InktraceError(f"cannot read: {error.strerror}") from error
    for warning in document.warnings:
        warn(f"{path}: {warning}")
    readings = (replace(each, source=each.source or str(path)) for each in document.readings)
    return replace(document, readings=tuple(readings))
