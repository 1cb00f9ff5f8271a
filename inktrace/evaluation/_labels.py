"""The labels of a video: NAME.json beside NAME.mp4."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from inktrace._errors import InktraceError
from inktrace.evaluation._metrics import time_span
from inktrace.ink import Annotated, Character, Stroke, at, composed, text_of
from inktrace.ink.formats import as_flag, load_label_record, reading_from_json

_log = logging.getLogger("inktrace")

_PAST_THE_EDGE = 0.1
"""How far a point may lie outside the frame, as a share of its longer side. Higher is lenient."""
_PAST_THE_END = 0.5
"""The same for a time outside the video, in seconds."""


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
    record: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """The file's JSON without its characters, which includes any fields of the user's own."""

    @property
    def unconfirmed(self) -> int:
        """How many strokes ``inktrace label`` saved that are still only the tracer's."""
        return sum(confirmations(each).count(False) for each in self.characters)


def confirmations(character: Character) -> list[bool]:
    """For each stroke, whether it was confirmed. Empty if the labels do not say."""
    said = character.extras.get("confirmed") if isinstance(character, Annotated) else None
    # A user's own field may have this name.
    if isinstance(said, list) and [*map(type, said)] == [bool] * len(character.strokes):
        return said
    return []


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
    is_own = is_own and all(is_as_read(e) and not confirmations(e) for e in reading.characters)
    if text is None:
        text = text_of(each for each in reading.characters if each.char)
    text = composed(text).strip()
    blank = record.get("characters") == [] and not text
    others = {name: value for name, value in record.items() if name != "characters"}
    return Labels(text, reading.characters, moving, running, count, blank, is_own, others)


def check_fit(labels: Labels, size: tuple[int, int], seconds: float) -> None:
    """Refuse labels that cannot be those of a video of this width, height and length."""
    for number, character in enumerate(labels.characters, 1):
        for turn, stroke in enumerate(character.strokes, 1):
            # A camera that moves may have left a stroke behind when its character is finished.
            if misfit := _misfit(stroke, None if labels.moving else size, seconds):
                raise InktraceError(f"character {number}: stroke {turn}, {misfit}")


def _misfit(stroke: Stroke, size: tuple[int, int] | None, seconds: float) -> str | None:
    if size:
        half = np.divide(size, 2)
        outside = np.abs(stroke[:, :2] - half) > half + _PAST_THE_EDGE * max(size)
        for index in np.flatnonzero(outside.any(axis=1))[:1]:
            (x, y), (width, height) = stroke[index, :2], size
            return f"point {index + 1}: ({x:g}, {y:g}) is outside the {width}×{height} video"
    for index in np.flatnonzero(np.abs(stroke[:, 2:] - seconds / 2) > seconds / 2 + _PAST_THE_END):
        return f"point {index + 1}: {stroke[index, 2]:g} s is outside the video's {seconds:.1f} s"
    return None
