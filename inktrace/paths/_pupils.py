"""From the names given to ``check`` to each pupil's files. No file in a folder is passed over."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from inktrace._errors import Failure
from inktrace.ink.formats import STANDARD_INPUT
from inktrace.paths._ink_sources import find_ink
from inktrace.views import is_class_table

_OF_THE_SYSTEM = ("thumbs.db", "desktop.ini", "__macosx", "icon\r")
_DEEPEST = 8
"""Folders within a pupil's own. A link may lead round in a circle."""


@dataclass(frozen=True)
class Work:
    """What one pupil handed in: a file, or a folder, whose `source` then ends in a slash."""

    source: str
    files: tuple[str | Failure, ...]


def find_work(names: Sequence[str], outputs: Sequence[Path] = ()) -> list[Work]:
    """A folder stands for each file and each folder in it, but for `outputs` and earlier tables.

    Any other name stands for itself.
    """
    found = []
    for entry in (each for name in names for each in _entries(name, outputs)):
        if isinstance(entry, Failure):
            found.append(Work(entry.source, (entry,)))
        elif os.path.isdir(entry) and entry not in names:  # noqa: PTH112
            found.append(Work(entry + os.sep, tuple(_files(entry, outputs, _DEEPEST))))
        else:
            found.append(Work(entry, (entry,)))
    return found


def _files(folder: str, outputs: Sequence[Path], depth: int) -> Iterable[str | Failure]:
    for entry in _entries(folder, outputs):
        if isinstance(entry, str) and entry != folder and depth and os.path.isdir(entry):  # noqa: PTH112
            yield from _files(entry, outputs, depth - 1)
        else:
            yield entry


def _entries(name: str, outputs: Sequence[Path]) -> list[str | Failure]:
    """The videos and ink of a folder, then all else that is in it."""
    found = find_ink([name], videos=True)
    try:
        paths = sorted(Path(name).iterdir()) if name != STANDARD_INPUT else []
    except (OSError, ValueError):  # no folder, or one whose failure is among those found
        return found
    if found == [name] and not any(map(_is_folder, paths)):  # numbered frames
        return found
    usable = [each for each in found if isinstance(each, str) and each != name]
    # Another file of a pupil's name is their labels, what was read, or a picture of it.
    stems = {Path(each).stem for each in usable}
    others = [
        str(each)
        for each in paths
        if _is_folder(each) or (each.stem not in stems and _is_handed_in(each, outputs))
    ]
    return [*usable, *others] or found


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path) and _is_visible(path)  # noqa: PTH112


def _is_visible(path: Path) -> bool:
    return not path.name.startswith((".", "~$")) and path.name.lower() not in _OF_THE_SYSTEM


def _is_handed_in(path: Path, outputs: Sequence[Path]) -> bool:
    is_output = os.path.realpath(path) in map(os.path.realpath, outputs)
    return _is_visible(path) and not is_output and not is_class_table(path)
