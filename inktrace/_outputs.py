"""Every ``-o FILE``: the ending picks the format."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import check_writable, write_atomically
from inktrace.ink._json_files import format_json, format_json_lines
from inktrace.ink._types import Reading

ENDINGS = (".json", ".jsonl", ".txt")


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that could not be saved."""
    check_writable(path, inputs)
    if path.suffix.lower() not in ENDINGS:
        raise InktraceError(f"{path}: the ending picks the format; use one of {' '.join(ENDINGS)}")


def wants_snapshots(path: Path | None) -> bool:
    """Whether the format shows the camera's picture."""
    return path is not None and path.suffix.lower() in (".html", ".htm")


def save(path: Path, readings: Sequence[Reading]) -> None:
    """Write the readings, atomically."""
    ending = path.suffix.lower()
    if ending == ".json":
        text = format_json(readings)
    elif ending == ".jsonl":
        text = format_json_lines([each for reading in readings for each in reading.characters])
    else:
        text = "".join(reading.text + "\n" for reading in readings)
    write_atomically(path, text)
