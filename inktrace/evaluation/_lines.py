"""How well labelled lines of ink are read."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from inktrace._errors import InktraceError
from inktrace.evaluation._metrics import character_errors
from inktrace.ink import Annotated, Character, at, text_of


@dataclass(frozen=True)
class Misread:
    """A line that was read wrongly."""

    number: int
    """Among the labelled lines, from 1."""
    ink: Character
    text: str
    """As it was read."""
    edits: int


@dataclass(frozen=True)
class LineScore:
    """The totals of one file."""

    lines: int
    edits: int
    length: int
    grouped: int
    """Characters whose strokes came out as exactly one character."""
    counted: int
    """Characters whose strokes the labels give."""
    seconds: float
    """Processor time per character, once the models are loaded."""
    misread: tuple[Misread, ...] = ()


def line_label(ink: Character) -> str:
    """The text of a labelled line or word; empty for any other record."""
    if not isinstance(ink, Annotated):
        return ""
    text = ink.char if ink.ungrouped else None if ink.char else ink.extras.get("text")
    return text.strip() if isinstance(text, str) else ""


def score_lines(
    lines: Sequence[Character],
    read: Callable[[Character], Sequence[Character]],
    progress: Callable[[float], None],
) -> LineScore:
    """Read records that have a `line_label`. `progress` takes the share done."""
    groups = []
    for number, ink in enumerate(lines, 1):
        with at(f"labelled line {number}"):
            groups.append(_true_groups(ink))
    read(Character(lines[0].strokes[:8]))  # loading and compiling are not timed
    edits = length = grouped = 0
    seconds = 0.0
    misread = []
    for done, (ink, true) in enumerate(zip(lines, groups, strict=True), 1):
        began = time.process_time()
        found = read(ink)
        seconds += time.process_time() - began
        wrong, letters = character_errors(line_label(ink), text_of(found))
        edits, length = edits + wrong, length + letters
        misread += [Misread(done, ink, text_of(found), wrong)] * bool(wrong)
        grouped += len(true & {tuple(map(id, each.strokes)) for each in found})
        progress(done / len(lines))
    counted = sum(map(len, groups))
    seconds /= max(length, 1)
    return LineScore(len(lines), edits, length, grouped, counted, seconds, tuple(misread))


def _true_groups(ink: Character) -> set[tuple[int, ...]]:
    counts = ink.extras.get("counts") if isinstance(ink, Annotated) else None
    if counts is None:
        return set()
    whole = isinstance(counts, list) and all(type(each) is int and each >= 0 for each in counts)
    if not whole or sum(counts) != len(ink.strokes):
        raise InktraceError(f'"counts" must be whole numbers that add up to {len(ink.strokes)}')
    cuts = pairwise(accumulate(counts, initial=0))
    return {tuple(map(id, ink.strokes[start:stop])) for start, stop in cuts if stop > start}
