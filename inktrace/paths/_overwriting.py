"""Recordings and their labels cannot be made again by a command, so no output replaces them."""

import os
from collections.abc import Iterable
from pathlib import Path

from inktrace._errors import InktraceError
from inktrace._files import holds_data
from inktrace.evaluation import is_as_read
from inktrace.ink.formats import format_ink, is_ink, load_document
from inktrace.paths._sources import VIDEO_ENDINGS

_ADVICE = "choose another name, or delete it first"


def check_replaceable(output: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that is a video, or a video's labels."""
    if not holds_data(output):
        return
    inputs = list(inputs)
    for path in (output, output.resolve()):
        if path.suffix.lower() in VIDEO_ENDINGS:
            raise InktraceError(f"{output}: would replace a recording; {_ADVICE}")
        videos = _labelled_by(path, inputs)
        if videos and not _is_untouched_reading(path):
            raise InktraceError(f"{output}: would replace the labels of {videos[0]}; {_ADVICE}")


def check_simulation(video: Path, labels: Path) -> None:
    """Refuse to replace either file, unless it is just as an earlier simulation left it."""
    from inktrace.evaluation.simulator import untouched

    own = untouched(video, labels)
    if video not in own:
        check_replaceable(video)
    others = [each for each in _labelled_by(labels, []) if each.name != video.name]
    if holds_data(labels) and (others or labels not in own):
        what = f"the labels of {others[0]}" if others else "labels"
        raise InktraceError(f"{labels}: would replace {what}; {_ADVICE}")


def _labelled_by(labels: Path, inputs: list[Path]) -> list[Path]:
    """The videos whose labels belong in this file. An input may be a video of any ending."""
    if labels.suffix.lower() != ".json":
        return []
    try:
        beside = [each for each in labels.parent.iterdir() if each.suffix.lower() in VIDEO_ENDINGS]
    except OSError:
        beside = []
    return [
        each
        for each in (*inputs, *beside)
        if each.stem.casefold() == labels.stem.casefold()
        and os.path.lexists(twin := each.with_suffix(labels.suffix))
        and os.path.realpath(twin).casefold() == os.path.realpath(labels).casefold()
        and (each in beside or not is_ink(each))
    ]


def _is_untouched_reading(path: Path) -> bool:
    """Whether it is what ``read -o`` wrote. People make labels by correcting such a file."""
    try:
        document = load_document(path, lambda _: None)
        saved = path.read_bytes()
    except (InktraceError, OSError):
        return False
    return saved == format_ink("json", document.readings).encode() and all(
        map(is_as_read, document.characters)
    )
