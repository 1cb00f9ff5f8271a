"""Which files a folder or a pattern of numbered frames means."""

import os
import re
from collections import defaultdict
from pathlib import Path

from inktrace._errors import InktraceError

_ENDINGS = frozenset(
    {".bmp", ".jpeg", ".jpg", ".pgm", ".png", ".pnm", ".ppm", ".tif", ".tiff", ".webp"}
)
_WILDCARD = re.compile(r"%[0-9]{0,2}d|\*+|\?+")
_LAST_NUMBER = re.compile(r"(.*?)([0-9]+)([^0-9]*)", re.DOTALL)


def is_picture(name: str | Path) -> bool:
    """Whether the name is that of a still image."""
    return Path(name).suffix.lower() in _ENDINGS


def is_numbered(path: Path) -> bool:
    """Whether it stands for numbered frames: a folder, or a pattern."""
    return os.path.isdir(path) or is_pattern(path)  # noqa: PTH112


def is_pattern(path: Path) -> bool:
    """Whether it is like ``frame%04d.png`` or ``*.jpg``. A file of that very name comes first."""
    return is_picture(path) and bool(_WILDCARD.search(path.name)) and not os.path.lexists(path)


def holds_frames(folder: Path) -> bool:
    """Whether two pictures in it differ only in their numbers. Raises `OSError`."""
    return any(len(series) > 1 for series in _series(folder, None).values())


def numbered_frames(path: Path) -> list[tuple[int, Path]]:
    """The numbers and files that a folder or a pattern means, in order. There are at least two."""
    folder, pattern = (path.parent, path.name) if is_pattern(path) else (path, None)
    try:
        found = {name: each for name, each in _series(folder, pattern).items() if len(each) > 1}
    except OSError as error:
        raise InktraceError(f"{path}: cannot read the folder: {error.strerror}") from error
    if not found:
        cause = "fewer than two numbered frames match" if pattern else "holds no numbered frames"
        raise InktraceError(f"{path}: {cause}")
    if len(found) > 1:
        first, second, *_ = sorted(found)
        raise InktraceError(
            f"{path}: holds {len(found)} series of frames; name one by a pattern, such as "
            f"{str(folder / first)!r} or {str(folder / second)!r}"
        )
    return sorted(*found.values())


def _series(folder: Path, pattern: str | None) -> dict[str, list[tuple[int, Path]]]:
    """The pictures, under a pattern for each set of names that differ only in a number."""
    found = defaultdict(list)
    for path in folder.iterdir():
        if is_picture(path) and not path.name.startswith("."):
            parts = _split(path.name, pattern)
            if parts:
                before, number, after = parts
                found[f"{before}%d{after}"].append((int(number), path))
    return found


def _split(name: str, pattern: str | None) -> tuple[str, ...] | None:
    """What is before the number, the number, and what is after it."""
    if pattern is None:
        match = _LAST_NUMBER.fullmatch(name)
        return match.groups() if match else None
    wildcards = [*_WILDCARD.finditer(pattern)]
    # Only one is taken as a wildcard: the last, unless another asks for a number.
    wildcard = max(reversed(wildcards), key=lambda each: each[0].startswith("%"))
    before, after = pattern[: wildcard.start()], pattern[wildcard.end() :]
    # Cameras write .JPG, and people type .jpg.
    if not (name.startswith(before) and name.lower().endswith(after.lower())):
        return None
    middle = name[len(before) : len(name) - len(after)]
    match = _LAST_NUMBER.fullmatch(middle)
    if not match or (wildcard[0].startswith("%") and match[2] != middle):
        return None
    return before + match[1], match[2], match[3] + after
