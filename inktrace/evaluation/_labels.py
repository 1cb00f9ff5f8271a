"""The labels of a video: NAME.json beside NAME.mp4."""

import json
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace.evaluation._metrics import time_span
from inktrace.ink import MAX_FILE_BYTES, Character, at, text_of
from inktrace.ink.formats import as_flag, decode, reading_from_json


@dataclass(frozen=True)
class Labels:
    """What was really written."""

    text: str
    characters: tuple[Character, ...]
    """Empty if only the text is known."""
    moving: bool = False
    """Whether the camera or the sheet moves."""
    running: bool = False
    """Whether this is running text, with small marks among the characters."""


def label_path(video: str) -> Path:
    """Where the labels of a video belong."""
    path = Path(video)
    return path.parent / f"{path.stem}.json"


def load_labels(path: Path) -> Labels:
    """Either of ``text`` and ``characters`` may be left out."""
    with at(path):
        try:
            if path.stat().st_size > MAX_FILE_BYTES:
                raise InktraceError(f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
            record = json.loads(decode(path.read_bytes()))
        except OSError as error:
            raise InktraceError(f"cannot read the labels: {error.strerror or error}") from error
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InktraceError(f"{place}: broken JSON: {error.msg.lower()}") from None
        except (ValueError, RecursionError):
            raise InktraceError("broken JSON: a number is too long, or nesting too deep") from None
        text = record.get("text") if isinstance(record, dict) else None
        if text is not None and not isinstance(text, str):
            raise InktraceError('"text" must be a string')
        reading = reading_from_json(record if text is None else {"characters": []} | record)
        moving, running = (as_flag(record, name, False) for name in ("moving", "running"))
        for number, character in enumerate(reading.characters if moving else (), 1):
            with at(f"character {number}"):
                time_span(character.strokes)  # refused now, and not once the video has been read
    if text is None:
        text = text_of(each for each in reading.characters if each.char)
    return Labels(text, reading.characters, moving, running)
