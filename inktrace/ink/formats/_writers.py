"""The ink formats that can be written, and what each of them cannot hold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from inktrace.ink._document import Annotated
from inktrace.ink._types import Character, Reading, in_page_order
from inktrace.ink.formats._canvas import lay_on_sheets, on_canvas, stand_upright
from inktrace.ink.formats._inkml_writer import format_inkml
from inktrace.ink.formats._json_files import format_json, format_json_lines
from inktrace.ink.formats._tegaki import format_collection, format_tegaki, format_tomoe
from inktrace.ink.formats._xournal import format_xournal, is_moved
from inktrace.ink.formats._zinnia import as_atom, format_zinnia

_HAS: dict[str, Callable[[Character], object]] = {
    "labels": lambda each: each.char,
    "times": lambda each: any(stroke.shape[1] == 3 for stroke in each.strokes),
    "candidates": lambda each: each.candidates,
    "writers": lambda each: each.writer,
    "line breaks": lambda each: each.starts_line,
    "spaces": lambda each: each.starts_word,
    "which ink is a drawing": lambda each: each.kind == "drawing",
    "which ink was deleted": lambda each: each.kind == "deleted",
    "places on the page": lambda each: each.page > 1 or each.on_page,
    "the order of the text": lambda each: each.precedes,
    "certainty": lambda each: each.certainty,
    "the pen in the air": lambda each: any(map(len, each.flights)),
    "further JSON fields": lambda each: isinstance(each, Annotated) and each.extras,
    "brackets or spaces in labels": lambda each: each.char and as_atom(each.char) != each.char,
}
_BARE = (
    "candidates",
    "writers",
    "line breaks",
    "spaces",
    "which ink is a drawing",
    "which ink was deleted",
    "places on the page",
    "the order of the text",
    "certainty",
    "the pen in the air",
    "further JSON fields",
)
_NOT_IN_A_NOTEBOOK = tuple(each for each in _BARE if each != "places on the page")


@dataclass(frozen=True)
class _Writer:
    format: Callable[[Sequence[Character]], str]
    lacks: tuple[str, ...]
    """Keys of `_HAS`."""
    boxed: bool = True
    """Whether coordinates are whole numbers inside a box."""


_UPRIGHT_WRITERS = {
    "inkml": _Writer(format_inkml, ("the pen in the air", "further JSON fields"), boxed=False),
    "tegaki": _Writer(format_tegaki, _BARE),
    "charcol": _Writer(format_collection, _BARE),
    "tomoe": _Writer(format_tomoe, ("times", *_BARE)),
    "xopp": _Writer(format_xournal, ("labels", "times", *_NOT_IN_A_NOTEBOOK), boxed=False),
    "zinnia": _Writer(format_zinnia, ("times", *_BARE, "brackets or spaces in labels")),
}


def format_ink(name: str, readings: Sequence[Reading]) -> str:
    """The readings in the named format. Only JSON can say that ink is turned."""
    if name == "json":
        return format_json(readings)
    if name == "jsonl":
        return format_json_lines(in_a_row([reading.characters for reading in readings]))
    return _UPRIGHT_WRITERS[name].format(_upright_row(name, readings))


def losses(name: str, readings: Sequence[Reading]) -> list[str]:
    """What these readings hold and the named ink format will not."""
    writer = _UPRIGHT_WRITERS.get(name)
    if writer is None:
        return []
    characters = [character for reading in readings for character in reading.characters]
    lost = [what for what in writer.lacks if any(map(_HAS[what], characters))]
    if any(each.rotation or each.mirror or each.rectification for each in characters):
        lost.append("the camera's turn (the ink is stood upright)")
    if writer.boxed and any(_is_refitted(each, standard=name == "tomoe") for each in characters):
        lost.append("place and size (the ink is fitted to a box)")
    if name == "xopp" and is_moved(_upright_row(name, readings)):
        lost.append("place and size (the ink is fitted to a page)")
    return lost


def _is_refitted(character: Character, *, standard: bool) -> bool:
    placed, _ = on_canvas(character, standard=standard)
    return not all(map(np.array_equal, placed, character.strokes))


def _upright_row(name: str, readings: Sequence[Reading]) -> list[Character]:
    upright = lay_on_sheets if name == "xopp" else stand_upright
    return in_a_row([upright(reading.characters) for reading in readings])


def in_a_row(runs: Sequence[Sequence[Character]]) -> list[Character]:
    """The characters of several sources, each source on a new line."""
    row: list[Character] = []
    for run in filter(None, runs):
        first = next((each for each in in_page_order(run) if each.is_text), None) if row else None
        row += [replace(each, starts_line=True) if each is first else each for each in run]
    return row
