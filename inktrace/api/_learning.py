"""From a user's video or ink file to labelled samples for a profile."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from inktrace._errors import Failure, InktraceError
from inktrace.batch import Job
from inktrace.capture import is_pattern
from inktrace.feedback import best_turn
from inktrace.ink import Character
from inktrace.ink.formats import is_ink
from inktrace.reading import Options, load_characters
from inktrace.recognition import Sample


def learn_from(
    source: str,
    expect: str | None,
    options: Options,
    warn: Callable[[str], None],
    progress: Callable[[float], None],
    fps: float | None = None,
) -> list[Sample]:
    """The samples in one input, labelled by the text to `expect` or else by the file itself."""
    if is_ink(source):
        repeated = len(_letters(expect or "")) == 1
        characters = load_characters(source, warn, options, repeated)
    else:
        characters = _film(source, expect, options, warn, progress, fps)
    if not characters:
        raise InktraceError(f"{source}: no writing was found")
    labels = _labels(source, characters, expect) if expect else [each.char for each in characters]
    if not any(labels):
        raise InktraceError(f"{source}: has no labels; say what is written with --expect")
    if unlabelled := labels.count(None):
        warn(f"{source}: passed over {unlabelled} without a label")
    samples = []
    for done, (label, character) in enumerate(zip(labels, characters, strict=True), 1):
        if label:
            samples.append(Sample.of(label, character.upright()))
        progress(done / len(labels))
    return samples


def _film(
    source: str,
    expect: str | None,
    options: Options,
    warn: Callable[[str], None],
    progress: Callable[[float], None],
    fps: float | None,
) -> list[Character]:
    if not expect:
        # Learning what the recogniser reads would only harden its mistakes.
        exists = Path(source).exists() or is_pattern(Path(source))
        cause = "say what is written with --expect" if exists else "no such file"
        raise InktraceError(f"{source}: {cause}")
    reading = Job(source, replace(options, context=False), fps=fps).run(progress)
    if isinstance(reading, Failure):
        raise InktraceError(reading.error)
    for note in reading.notes:
        warn(f"{source}: {note}")
    if options.rotate != "auto" or not reading.characters:
        return list(reading.characters)
    turn = best_turn(reading.characters, expect, options.lang)
    return [replace(each, rotation=turn) for each in reading.characters]


def _letters(text: str) -> list[str]:
    labels: list[str] = []
    for each in unicodedata.normalize("NFC", "".join(text.split())):
        if labels and unicodedata.category(each).startswith("M"):  # such as a variation selector
            labels[-1] += each
        else:
            labels.append(each)
    return labels


def _labels(source: str, characters: Sequence[Character], text: str) -> list[str | None]:
    """A label for each character. A miscount is refused: it would shift every later label."""
    labels = _letters(text)
    if len(labels) not in (1, len(characters)):
        raise InktraceError(
            f"{source}: holds {len(characters)} characters, but --expect names {len(labels)}"
        )
    return [*labels] * (len(characters) // len(labels))
