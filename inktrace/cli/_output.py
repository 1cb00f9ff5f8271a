"""What every command does about ``-o`` before it begins to work."""

from collections.abc import Iterable
from pathlib import Path

from inktrace._files import check_writable
from inktrace.cli._streams import outlive_standard_output


def reserve(output: Path, inputs: Iterable[str | Path | None], *, any_ending: bool = False) -> None:
    """Refuse an output that cannot be saved or would destroy something, or see that it is saved."""
    from inktrace.batch import check_replaceable
    from inktrace.ink.formats import STANDARD_INPUT
    from inktrace.views import format_of

    # Standard input may be redirected from the very file that is to be written.
    paths = [Path("/dev/stdin" if each == STANDARD_INPUT else each) for each in inputs if each]
    check_writable(output, paths)
    if not any_ending:
        format_of(output)
    check_replaceable(output, paths)
    outlive_standard_output()


def check_outputs(output: Path | None, record: Path | None, inputs: list[Path]) -> None:
    """For a camera. A refusal after the writing is done would lose it."""

    from inktrace.batch import check_replaceable
    from inktrace.capture import check_video_name
    from inktrace.views import check_output

    if output:
        check_output(output, inputs)
    if record:
        check_writable(record, inputs)
        check_video_name(record)
    for path in filter(None, (output, record)):
        check_replaceable(path, inputs)
