"""Every ``-o FILE``: the ending picks the format."""

import gzip
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import check_writable, write_atomically
from inktrace.feedback import ClassResults, Feedback
from inktrace.ink import Character, Reading
from inktrace.ink.formats import format_ink
from inktrace.views._class_csv import format_class_csv
from inktrace.views._markdown import format_markdown
from inktrace.views._picture import format_png
from inktrace.views._report import format_report
from inktrace.views._report_class import TITLE, format_class_report
from inktrace.views._searchable import format_pdf
from inktrace.views._svg import format_svg

_FORMATS = {
    ".jsonl": "jsonl",
    ".json": "json",
    ".inkml": "inkml",
    ".xml": "tegaki",
    ".charcol": "charcol",
    ".tomoe": "tomoe",
    ".sexp": "zinnia",
    ".s": "zinnia",
    ".xopp": "xopp",
    ".svg": "svg",
    ".html": "html",
    ".htm": "html",
    ".pdf": "pdf",
    ".md": "markdown",
    ".png": "png",
    ".txt": "text",
}
BINARY = {"pdf": format_pdf, "png": format_png}
"""The formats that `render` cannot give as text."""


def format_of(path: Path, *, of_class: bool = False) -> str:
    """The name of the format that the file's ending stands for. Only a class has a table."""
    formats = _FORMATS | {".csv": "csv"} if of_class else _FORMATS
    if path.suffix.lower() not in formats:
        raise InktraceError(f"{path}: the ending picks the format; use one of {' '.join(formats)}")
    return formats[path.suffix.lower()]


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that could not be saved."""
    check_writable(path, inputs)
    format_of(path)


def wants_snapshots(paths: Iterable[Path]) -> bool:
    """Whether any of the formats shows the camera's picture."""
    return any(_FORMATS.get(each.suffix.lower()) in ("html", "png") for each in paths)


def save(
    path: Path,
    readings: Sequence[Reading],
    feedback: Mapping[Character, Feedback] | None = None,
    name: str | None = None,
) -> None:
    """Write the readings, atomically. The pictures also show the `feedback` on each character.

    A format's `name` outranks the ending.
    """
    name = name or format_of(path)
    binary = BINARY.get(name)
    content = binary(readings) if binary else render(name, readings, feedback).encode()
    write_atomically(path, gzip.compress(content, mtime=0) if name == "xopp" else content)


def save_class(path: Path, results: ClassResults) -> None:
    """Write the table of pupils by characters, atomically: as CSV if so named, or else as HTML."""
    as_csv = format_of(path, of_class=True) == "csv"
    write_atomically(path, format_class_csv(results) if as_csv else format_class_report(results))


def is_class_table(path: Path) -> bool:
    """Whether `save_class` wrote this file."""
    if path.suffix.lower() not in (".csv", ".html", ".htm") or not path.is_file():
        return False
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            head = file.read(1000)
    except OSError:
        return False
    return head.replace('"', "").startswith("Pupil,Right,") or f"<title>{TITLE}" in head


def render(
    name: str, readings: Sequence[Reading], feedback: Mapping[Character, Feedback] | None = None
) -> str:
    """The readings in the named format."""
    if name == "text":
        return "".join(reading.text + "\n" for reading in readings)
    if name == "markdown":
        return format_markdown(readings)
    if name == "svg":
        return format_svg(readings, feedback or {})
    if name == "html":
        return format_report(readings, feedback or {})
    return format_ink(name, readings)
