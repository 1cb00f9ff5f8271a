"""From the names on a command line to the ink files that they mean."""

import os
from collections.abc import Iterable
from pathlib import Path

from inktrace._errors import Failure, InktraceError
from inktrace.ink.formats import STANDARD_INPUT, is_ink_in_a_folder
from inktrace.paths._sources import find_videos, refusal_of_address


def find_ink(names: Iterable[str], *, videos: bool = False) -> list[str | Failure]:
    """A folder stands for the ink files directly in it, by name, after its `videos` if so.

    Any other name stands for itself.
    """
    found: list[str | Failure] = []
    for name in names:
        if name == STANDARD_INPUT or not os.path.isdir(name):  # noqa: PTH112
            found.append(refusal_of_address(name) or name)
            continue
        films = [each for each in find_videos([name]) if isinstance(each, str)]
        try:
            paths = ink_in(name)
        except InktraceError as error:
            found.append(Failure(name, str(error)))
            continue
        # NAME.json holds the labels of NAME.mp4, and any other NAME is what was read from it.
        stems = {Path(each).stem for each in films}
        inks = [
            str(each)
            for each in paths
            if each.stem not in stems or not (videos or each.suffix.lower() == ".json")
        ]
        wanted = "videos or ink files" if videos else "ink files"
        nothing = Failure(name, f"{name}: there are no {wanted} in this folder")
        if inks and films == [name]:  # pictures of the ink, more likely than frames
            films = []
        found += films * videos + inks or [nothing]
    return found


def ink_in(folder: str) -> list[Path]:
    """The ink files directly in a folder, by name, with the labels of its videos."""
    try:
        return sorted(filter(_is_ink, Path(folder).iterdir()))
    except OSError as error:
        raise InktraceError(f"{folder}: cannot read: {error.strerror or error}") from error


def _is_ink(path: Path) -> bool:
    return not path.name.startswith(".") and not path.is_dir() and is_ink_in_a_folder(path)
