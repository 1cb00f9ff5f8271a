"""What the public functions take: files, readings and characters, alone or several."""

import os
from collections.abc import Iterable
from itertools import groupby
from reprlib import repr as abbreviated
from typing import TypeAlias

from inktrace._errors import InktraceError
from inktrace.ink import Character, Reading

FileName: TypeAlias = str | os.PathLike[str]
Ink: TypeAlias = Reading | Character
Inputs: TypeAlias = FileName | Ink | Iterable[FileName | Ink]


def inputs_of(given: Inputs) -> list[str | Reading]:
    """Names and readings, in the order given. Characters that follow each other are one reading."""
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    found: list[str | Reading] = []
    for is_character, run in groupby(items, lambda each: isinstance(each, Character)):
        group = list(run)
        if is_character:
            found.append(Reading("", tuple(each for each in group if isinstance(each, Character))))
        else:
            found += (each if isinstance(each, Reading) else name_of(each) for each in group)
    return found


def name_of(path: object) -> str:
    """The name of a file, as a command would have it."""
    if not isinstance(path, str | os.PathLike):
        raise InktraceError(f"{abbreviated(path)} is not the name of a file")
    return os.fspath(path)
