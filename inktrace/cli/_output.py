"""What every command does about ``-o``: before it begins to work, and at the end."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from inktrace._errors import InktraceError, all_or_tell
from inktrace._files import check_writable
from inktrace.cli._console import say
from inktrace.cli._streams import outlive_standard_output


def distinct(outputs: Iterable[Path] | None) -> list[Path]:
    """Each file once, however often it was named."""
    return list({os.path.realpath(each): each for each in outputs or ()}.values())


def reserve(
    outputs: Sequence[Path], inputs: Iterable[str | Path | None], *, any_ending: bool = False
) -> None:
    """Refuse an output that cannot be saved or would destroy something, or see that it is saved."""
    if not outputs:
        return
    from inktrace.ink.formats import STANDARD_INPUT
    from inktrace.paths import check_replaceable
    from inktrace.views import format_of

    # Standard input may be redirected from the very file that is to be written.
    paths = [Path("/dev/stdin" if each == STANDARD_INPUT else each) for each in inputs if each]
    for output in outputs:
        check_writable(output, paths)
        if not any_ending:
            format_of(output)
        check_replaceable(output, paths)
    outlive_standard_output()


def check_endings(outputs: Iterable[Path], endings: Sequence[str]) -> None:
    """For a command that has formats of its own."""
    for path in outputs:
        if path.suffix.lower() not in endings:
            names = " ".join(endings)
            raise InktraceError(f"{path}: the ending picks the format; use one of {names}")


def check_outputs(outputs: Sequence[Path], record: Path | None, inputs: list[Path]) -> None:
    """For a camera. A refusal after the writing is done would lose it."""

    from inktrace.capture import check_video_name
    from inktrace.paths import check_replaceable
    from inktrace.views import check_output

    for output in outputs:
        check_output(output, inputs)
    if record:
        check_writable(record, inputs)
        check_video_name(record)
    for path in filter(None, (*outputs, record)):
        check_replaceable(path, inputs)


def save_each(outputs: Iterable[Path], save: Callable[[Path], object]) -> None:
    """One that fails does not cost the others."""
    all_or_tell([partial(save, each) for each in outputs], say)
