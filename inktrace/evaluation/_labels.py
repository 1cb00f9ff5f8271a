"""The labels of a video: NAME.json beside NAME.mp4."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace.evaluation._metrics import time_span
from inktrace.ink import Character, at, composed, text_of
from inktrace.ink.formats import as_flag, load_label_record, reading_from_json

_log = logging.getLogger("inktrace")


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
    count: int | None = None
    """How many strokes were written, if the labels say."""
    blank: bool = False
    """Whether the labels say that there is no ink at all, by an empty list of characters."""
    is_own_output: bool = False
    """Whether this is what ``read`` gave, with nothing corrected."""


def is_as_read(character: Character) -> bool:
    """Whether its label is the recogniser's first guess, or it has none."""
    return not character.char or [character.char] == [e.char for e in character.candidates[:1]]


def label_path(video: str) -> Path:
    """Where the labels of a video belong."""
    path = Path(video)
    return path.parent / f"{path.stem}.json"


def load_labels(path: Path, warn: Callable[[str], object] = _log.warning) -> Labels:
    """Either of ``text`` and ``characters`` may be left out."""
    with at(path):
        record = load_label_record(path, lambda warning: warn(f"{path}: {warning}"))
        text = record.get("text") if isinstance(record, dict) else None
        if type(text) is int:  # digits, typed without quotes
            text = record["text"] = str(text)
        if text is not None and not isinstance(text, str):
            raise InktraceError('"text" must be a string')
        reading = reading_from_json(record if text is None else {"characters": []} | record)
        moving, running = (as_flag(record, name, False) for name in ("moving", "running"))
        count = record.get("count")
        if count is not None and (type(count) is not int or count < 0):
            raise InktraceError('"count" must be a whole number of strokes')
        for number, character in enumerate(reading.characters if moving else (), 1):
            with at(f"character {number}"):
                time_span(character.strokes)  # refused now, and not once the video has been read
    is_own = {"format", "source"} <= record.keys() and text == reading.text
    is_own = is_own and all(map(is_as_read, reading.characters))
    if text is None:
        text = text_of(each for each in reading.characters if each.char)
    text = composed(text).strip()
    blank = record.get("characters") == [] and not text
    return Labels(text, reading.characters, moving, running, count, blank, is_own)
