"""From the names on a command line to the videos that they mean."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from inktrace._errors import Failure
from inktrace.capture import holds_frames, without_secrets

VIDEO_ENDINGS = frozenset({
    ".3g2", ".3gp", ".asf", ".avi", ".dv", ".flv", ".gif", ".h264", ".hevc", ".m2ts", ".m4v",
    ".mjpeg", ".mjpg", ".mkv", ".mov", ".mp4", ".mpeg", ".mpg", ".mts", ".mxf", ".ogv", ".qt",
    ".ts", ".vob", ".webm", ".wmv", ".y4m",
})  # fmt: skip


def find_videos(names: Iterable[str]) -> list[str | Failure]:
    """A folder stands for the videos directly in it, by name.

    One that holds only numbered frames stands for itself, as does any other name.
    """
    found: list[str | Failure] = []
    for name in names:
        if refusal := refusal_of_address(name):
            found.append(refusal)
            continue
        if not os.path.isdir(name):  # noqa: PTH112  (Path.is_dir raises on some bad names)
            found.append(name)
            continue
        try:
            videos = sorted(str(path) for path in Path(name).iterdir() if _is_video(path))
            if not videos and holds_frames(Path(name)):
                videos = [name]
        except OSError as error:
            found.append(Failure(name, f"{name}: cannot read: {error.strerror or error}"))
        else:
            found += videos or [Failure(name, f"{name}: there are no videos in this folder")]
    return found


def refusal_of_address(name: str) -> Failure | None:
    """If the name is a stream's address. That may hold a password, which is not repeated."""
    if "://" not in name or os.path.lexists(name):
        return None
    shown = without_secrets(name)
    return Failure(shown, f"{shown}: is no file; for a stream, use `inktrace live`")


def distinct_stems(sources: Sequence[str]) -> list[str]:
    """A name for each source's own file or folder. They differ even where case does not count."""
    names: dict[str, str] = {}
    copies: Counter[str] = Counter()
    for source in sources:
        name = stem = Path(source).stem.strip(".") or "video"
        while name.casefold() in names:
            copies[stem] += 1
            name = f"{stem}-{copies[stem] + 1}"
        names[name.casefold()] = name
    return list(names.values())


def _is_video(path: Path) -> bool:
    # macOS leaves a hidden ._NAME.mp4 beside each video on a memory card.
    hidden = path.name.startswith(".")
    return path.suffix.lower() in VIDEO_ENDINGS and not hidden and not path.is_dir()
