"""Faults of stroke order, for a program."""

from dataclasses import dataclass
from typing import Any

from inktrace._errors import Failure, InktraceError
from inktrace.api._caller import Caller
from inktrace.api._checker import Checker
from inktrace.api._inputs import Inputs, inputs_of
from inktrace.feedback import Feedback, letters_of
from inktrace.ink import Character, Reading
from inktrace.paths import find_work
from inktrace.reading import Options


@dataclass(frozen=True)
class Checked:
    """One character that was written, and the verdict on it."""

    source: str
    character: Character
    feedback: Feedback


def check(
    inputs: Inputs, expect: str | None = None, *, fps: float | None = None, **options: Any
) -> list[Checked]:
    """Judge the strokes of videos, ink files, folders, readings or characters.

    `expect` is the text that was meant in each input, and the options are those of `Reader`. Notes,
    such as what was expected and not written, are logged as warnings of the logger ``inktrace``.
    """
    if expect is not None and not letters_of(expect):
        raise InktraceError("expect must hold at least one character")
    caller, checker = Caller(), Checker(Options(**options), expect, fps)
    checked: list[Checked] = []
    for given in inputs_of(inputs):
        rows: list[Reading | Failure] = []
        if isinstance(given, Reading):
            rows.append(checker.take(given))
        else:
            for loaded, _ in checker.load_all(find_work([given]), caller.warn, caller.run):
                rows += loaded
        for row in rows:
            if isinstance(row, Failure):
                raise InktraceError(row.error)
            for note in row.notes:
                caller.warn(f"{row.source}: {note}".removeprefix(": "))
            checked += (Checked(row.source, *each) for each in checker.judge(row))
    return checked
